package tables

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/roles"
	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

const inputRole, outputRole, gradientRole, noRole = "input", "output", "gradient", "left out"

// A cast gives each column of a file its role. The user's word comes first, then
// what cannot be a variable, then the conventions of names, and last the values.
type cast struct {
	members []*member
	given   ColumnChoices
	// sample holds the values of those members that have a place.
	sample   *roles.Table
	families []*gradientFamily
	doubts   []string
}

// A member is a column with its role, which is "" while open.
type member struct {
	*tabular.Column
	position int
	// name is the user's spelling, or else the header.
	name, role, reason string
	// chosen is set where the user gave the role.
	chosen bool
	// labels are those of a column of categories, and values its numbers or its labels' places.
	labels []string
	values []float64
	// place is its column in the sample, or -1.
	place int
}

func (m *member) label() string { return cmp.Or(m.name, m.String()) }

func (m *member) set(role, reason string) { m.role, m.reason = role, reason }

// castColumns disregards the names unless named is set.
func castColumns(file *tabular.Table, given ColumnChoices, named bool) (*cast, error) {
	c := &cast{given: given}
	for j, column := range file.Columns {
		c.members = append(c.members, &member{Column: column, position: j, place: -1, name: column.Header})
	}
	if err := c.takeChoices(file); err != nil {
		return nil, err
	}
	if err := c.leaveOutByContent(); err != nil {
		return nil, err
	}
	c.drawSample()
	if named {
		c.findGradientsByName()
		c.findOutputsByName()
	}
	c.findOutputsByValue(named)
	c.findGradientsByValue()
	c.keepToChoices()
	return c, c.check()
}

func (c *cast) with(role string) []*member {
	return filter(c.members, func(m *member) bool { return m.role == role })
}

func filter(members []*member, keep func(*member) bool) []*member {
	return slices.DeleteFunc(slices.Clone(members), func(m *member) bool { return !keep(m) })
}

func (c *cast) names(members []*member) (names []string) {
	for _, m := range members {
		names = append(names, m.label())
	}
	return names
}

func (c *cast) list(members []*member) string { return tabular.NameList(c.names(members)) }

func (c *cast) doubt(format string, args ...any) {
	c.doubts = append(c.doubts, fmt.Sprintf(format, args...))
}

func (c *cast) takeChoices(file *tabular.Table) error {
	flags := map[*member]string{}
	for _, choice := range []struct {
		flag, role string
		names      []string
	}{{"--output", outputRole, c.given.Outputs}, {"--input", inputRole, c.given.Inputs}, {"--ignore", noRole, c.given.Ignored}} {
		for _, name := range choice.names {
			found, err := c.find(file, name)
			if err != nil {
				return err
			}
			for _, m := range found {
				if other := flags[m]; other != "" && other != choice.flag {
					return problem.New("file", "Column used twice", "%s is named by both %s and %s. Remove one of them.", m.Column, other, choice.flag)
				}
				m.set(choice.role, "named by "+choice.flag)
				m.chosen, flags[m] = true, choice.flag
			}
		}
	}
	return nil
}

// find tries a name as it stands before it looks for commas or a star in it.
func (c *cast) find(file *tabular.Table, name string) (found []*member, err error) {
	column, err := file.Find(name)
	switch {
	case err == nil:
		m := c.members[slices.Index(file.Columns, column)]
		m.name = name
		return []*member{m}, nil
	case strings.Contains(name, ","):
		for part := range strings.SplitSeq(name, ",") {
			some, err := c.find(file, strings.TrimSpace(part))
			if err != nil {
				return nil, err
			}
			found = append(found, some...)
		}
	case strings.Contains(name, "*"):
		if pattern, err := regexp.Compile("(?i)^" + strings.ReplaceAll(regexp.QuoteMeta(name), `\*`, ".*") + "$"); err == nil {
			found = filter(c.members, func(m *member) bool { return m.Header != "" && pattern.MatchString(m.Header) })
		}
	}
	if found == nil {
		return nil, err
	}
	return found, nil
}

// keepToChoices leaves out what was found beyond the lists that the user gave.
func (c *cast) keepToChoices() {
	for _, m := range c.members {
		switch {
		case m.chosen:
		case m.role == outputRole && c.given.Outputs != nil:
			m.set(noRole, "an output not asked for: "+m.reason)
		case m.role == inputRole && c.given.Inputs != nil:
			m.set(noRole, "not named by --input")
		}
	}
}

func (c *cast) check() error {
	for _, m := range slices.Concat(c.with(outputRole), c.with(inputRole)) {
		if err := m.checkCells(); err != nil {
			return err
		}
	}
	var left []string
	for _, m := range c.with(noRole) {
		left = append(left, fmt.Sprintf("%s (%s)", m.label(), m.reason))
	}
	leftOut := ""
	if left != nil {
		leftOut = "\nLeft out: " + strings.Join(left[:min(len(left), 12)], "; ") + "."
	}
	switch {
	case len(c.with(outputRole)) == 0:
		return problem.New("file", "No outputs", "No column of numbers that vary is left to be an output. Name one with --output.%s", leftOut)
	case len(c.with(inputRole)) == 0:
		return problem.New("file", "No inputs", "No column is left to be an input of %s. Name the inputs with --input.%s", c.list(c.with(outputRole)), leftOut)
	}
	return nil
}
