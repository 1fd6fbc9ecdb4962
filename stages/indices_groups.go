package stages

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A grouping is the inputs' groups, in order of their first members. An input
// with no group stands for itself. It is empty where no input has a group.
type grouping struct {
	names   []string
	members sensitivity.Groups
}

// grouping returns the declared groups of inputs, which are sorted names.
func (c *checker) grouping(inputs []string) grouping {
	declared := map[string]string{}
	for _, input := range c.scope.Inputs {
		declared[input.Name] = input.Group
	}
	var g grouping
	if !slices.ContainsFunc(inputs, func(name string) bool { return declared[name] != "" }) {
		return g
	}
	for j, input := range inputs {
		name := cmp.Or(declared[input], input)
		k := slices.Index(g.names, name)
		if k < 0 {
			k, g.names, g.members = len(g.names), append(g.names, name), append(g.members, nil)
		}
		g.members[k] = append(g.members[k], j)
	}
	for k, name := range g.names {
		if len(g.members[k]) > 1 && slices.Contains(inputs, name) && declared[name] == "" {
			c.refuse("", "A group has an input's name", "The input %s has no group, so it stands for itself, but a group is called %[1]q too.\n"+
				"Rename the group, or put the input in it.", name)
		}
	}
	return g
}

// joint returns the groups of two or more inputs.
func (g grouping) joint() (groups [][]int) {
	for _, group := range g.members {
		if len(group) > 1 {
			groups = append(groups, group)
		}
	}
	return groups
}

func (g grouping) keyLines(inputs []string) (lines []KeyLine) {
	for k, group := range g.members {
		for _, j := range group {
			lines = append(lines, KeyLine{Label: "group." + inputs[j], Value: strconv.Quote(g.names[k])})
		}
	}
	return lines
}

// jointLines name groups by their members alone, so that renaming one changes no design.
func jointLines(groups [][]int, inputs []string) (lines []KeyLine) {
	for _, group := range groups {
		var others []string
		for _, j := range group[1:] {
			others = append(others, inputs[j])
		}
		lines = append(lines, KeyLine{Label: "grouped_with." + inputs[group[0]], Value: strings.Join(others, ", ")})
	}
	return lines
}

// write adds "groups" to r, if there are any: first and total, times factor.
func (g grouping) write(r *tree.Result, l shareLayout, first, total []float64, factor float64) {
	if g.names == nil {
		return
	}
	firsts, totals, groups := tree.Object(), tree.Object(), tree.Object()
	for k, name := range g.names {
		firsts.Set(name, l.value(factor*first[k]))
		totals.Set(name, l.value(factor*total[k]))
	}
	groups.Set("first", firsts)
	groups.Set("total", totals)
	r.Set("groups", groups)
}

// writeSums is write for shares that list every set.
func (g grouping) writeSums(r *tree.Result, l shareLayout, shares sensitivity.Shares) {
	if g.names != nil {
		first, total := g.members.Sum(shares)
		g.write(r, l, first, total, 1)
	}
}
