package tables

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// A gradientFamily is the columns that hold one output's derivatives.
type gradientFamily struct {
	// of is nil until the output is known.
	of *member
	// along has the column of the derivative along each input.
	along map[*member]*member
}

// derivativeMark matches what is left of a name without its input, written as @, and without its output.
var derivativeMark = regexp.MustCompile(`^(d|del|partial)?(grad|gradient|deriv|derivative|partial|sens|sensitivity|jac|jacobian|adj|adjoint)?(of)?(d|del|partial|wrt|by)?x?@(grad|gradient|deriv|derivative|sens|sensitivity)?$`)

// findGradientsByName groups columns whose names are an input's name, or its number, in one frame:
// dLift/dx1, dlift01, grad_x1, dx1, x1_sens.
func (c *cast) findGradientsByName() {
	variables := filter(c.members, func(m *member) bool { return m.role != noRole && m.labels == nil })
	var frames []string
	byFrame := map[string]map[*member]*member{}
	keys := make([][]string, len(variables))
	for k, x := range variables {
		keys[k] = slices.Compact([]string{lettersAndDigits(x.Header), plainName(x.Header), tabular.Suffix(plainName(x.Header))})
	}
	for _, g := range c.members {
		if g.chosen || g.IsText() || g.role != "" && g.reason != "constant" {
			continue
		}
		for _, name := range slices.Compact([]string{lettersAndDigits(g.Header), plainName(g.Header)}) {
			for k, x := range variables {
				for _, key := range keys[k] {
					frame := frameOf(name, key)
					if frame == "" || x == g || x.role == outputRole || x.stem() != "" && x.stem() == g.stem() {
						continue
					}
					if byFrame[frame] == nil {
						frames, byFrame[frame] = append(frames, frame), map[*member]*member{}
					}
					if !hasValue(byFrame[frame], g) && byFrame[frame][x] == nil {
						byFrame[frame][x] = g
					}
				}
			}
		}
	}
	slices.SortStableFunc(frames, func(a, b string) int { return len(byFrame[b]) - len(byFrame[a]) })
	for _, frame := range frames {
		c.takeFamily(frame, byFrame[frame], variables)
	}
}

func hasValue(along map[*member]*member, g *member) bool {
	for _, other := range along {
		if other == g {
			return true
		}
	}
	return false
}

// frameOf returns name with @ in place of key, or "". Part of a number is no match.
func frameOf(name, key string) string {
	at := strings.LastIndex(name, key)
	if key == "" || at < 0 || name == key {
		return ""
	}
	before, after := name[:at], name[at+len(key):]
	if tabular.Suffix(key) == key && (tabular.Suffix(before) != "" || after != "") || after != "" && tabular.Suffix(after[:1]) != "" {
		return ""
	}
	return before + "@" + after
}

// takeFamily asks for more than the name where that is as plain as d1 or dT, which may be a diameter or a difference.
func (c *cast) takeFamily(frame string, along map[*member]*member, variables []*member) {
	sources := filter(variables, func(x *member) bool { return along[x] != nil })
	columns := filter(c.members, func(g *member) bool { return hasValue(along, g) })
	if slices.ContainsFunc(slices.Concat(sources, columns), func(m *member) bool { return m.role == gradientRole }) {
		return
	}
	family := &gradientFamily{along: along}
	isMarked := func(rest string) bool { return derivativeMark.MatchString(rest) }
	others := filter(variables, func(m *member) bool { return along[m] == nil && !hasValue(along, m) && m.role != gradientRole })
	for _, y := range others {
		if before, after, found := strings.Cut(frame, plainName(y.Header)); found && y.role != inputRole {
			// In dd_dx, the output d is the second letter.
			if isMarked(before+after) && before+after != "@" && frame != "d@" {
				family.of = y
			}
		}
	}
	switch spelt := isMarked(frame) && len(frame) > len("dx@"); {
	case family.of != nil && (len(sources) > 1 || strings.HasSuffix(frame, "d@") && frame[0] == 'd'), spelt && len(sources) > 1:
	case len(sources) < 2 || frame[0] != 'd' && !isMarked(frame) || !c.looksComputed(sources, columns, others):
		return
	}
	for _, g := range columns {
		g.set(gradientRole, "named as one")
	}
	if family.of != nil && family.of.role == "" {
		family.of.set(outputRole, "has gradients")
	}
	for _, x := range sources {
		if x.role == "" {
			x.set(inputRole, "has a gradient along it")
		}
	}
	c.families = append(c.families, family)
}

// looksComputed reports whether most columns depend on the sources, or else end the table behind an output.
func (c *cast) looksComputed(sources, columns, others []*member) bool {
	if len(others) == 0 || columns[0].position < sources[len(sources)-1].position {
		return false
	}
	tried := columns[:min(len(columns), 6)]
	dependent := filter(tried, func(g *member) bool { return g.IsConstant() || c.fit(g, sources).Share > 0.5 })
	if 2*len(dependent) > len(tried) {
		return true
	}
	between := filter(others, func(m *member) bool {
		return m.position > sources[len(sources)-1].position && m.position < columns[0].position
	})
	after := filter(others, func(m *member) bool {
		return m.position > columns[0].position && !strings.HasPrefix(plainName(m.Header), "d")
	})
	return len(between) > 0 && len(after) == 0 && (len(columns) >= longRun || 2*len(filter(columns, c.isEven)) <= len(columns))
}

// findGradientsByValue finds runs of supposed outputs that are the slopes of another, and the outputs of unclaimed families.
func (c *cast) findGradientsByValue() {
	const sure, likely = 0.95, 0.7
	inputs := filter(c.with(inputRole), func(m *member) bool { return m.labels == nil })
	rest := filter(c.members, func(m *member) bool {
		return m.place >= 0 && !m.chosen && (m.role == outputRole || m.reason == "constant")
	})
	for at := 0; len(inputs) > 1 && at+len(inputs) <= len(rest); at++ {
		family := &gradientFamily{along: map[*member]*member{}}
		for k, x := range inputs {
			family.along[x] = rest[at+k]
		}
		if y, correlation, ratio := c.bestOutput(family); correlation > sure && ratio > 0.8 && ratio < 1.25 {
			for _, g := range family.along {
				g.set(gradientRole, "matches the slopes")
			}
			family.of, c.families, at = y, append(c.families, family), at+len(inputs)-1
		}
	}
	for _, family := range c.families {
		if outputs := c.with(outputRole); family.of == nil {
			if y, correlation, _ := c.bestOutput(family); correlation > likely {
				family.of = y
			} else if len(outputs) == 1 && len(c.families) == 1 {
				family.of = outputs[0]
			}
		}
		for _, g := range family.along {
			if family.of != nil {
				g.reason = "of " + family.of.name + ": " + g.reason
			}
		}
	}
}

// slopes is [roles.Table.Slopes], and known is false where a column is not in the sample.
func (c *cast) slopes(y *member, family *gradientFamily) (correlation, ratio float64, known bool) {
	var x, gradient []int
	for _, m := range c.members {
		if g := family.along[m]; g != nil {
			x, gradient = append(x, m.place), append(gradient, g.place)
		}
	}
	if y.place < 0 || slices.Min(x) < 0 || slices.Min(gradient) < 0 {
		return 0, 0, false
	}
	correlation, ratio = c.sample.Slopes(y.place, x, gradient)
	return correlation, ratio, true
}

func (c *cast) bestOutput(family *gradientFamily) (best *member, correlation, ratio float64) {
	const enough = 20
	outputs := filter(c.with(outputRole), func(y *member) bool {
		return !hasValue(family.along, y) && !slices.ContainsFunc(c.families, func(f *gradientFamily) bool { return f.of == y })
	})
	for _, y := range outputs[:min(len(outputs), enough)] {
		if r, size, _ := c.slopes(y, family); r > correlation {
			best, correlation, ratio = y, r, size
		}
	}
	return best, correlation, ratio
}

// gradients returns the table's attribute, for the families that are whole and would cost no row.
func (c *cast) gradients() gradientNames {
	var found gradientNames
	inputs := c.with(inputRole)
	for _, family := range c.families {
		var columns []*member
		for _, x := range inputs {
			if g := family.along[x]; g != nil {
				columns = append(columns, g)
			}
		}
		switch y := family.of; {
		case len(columns) == 0 || y != nil && y.role != outputRole:
		case y == nil:
			c.doubt("It is not clear whose derivatives are in %s. To use them, add gradients to the table.", c.list(columns))
		case len(columns) < len(inputs) || slices.ContainsFunc(columns, func(g *member) bool { _, err := g.Numbers(); return err != nil || g.present() < y.present() }):
			c.doubt("The gradients of %q are not used, since some inputs or rows have none.", y.name)
		default:
			if correlation, ratio, known := c.slopes(y, family); known && (correlation < 0.5 || ratio < 0.5 || ratio > 2) {
				c.doubt("The gradients of %q do not match its changes from row to row (correlation %.2f, size ratio %.2g). They may be for scaled inputs: check before using them in a subspace.", y.name, correlation, ratio)
			}
			if found == nil {
				found = gradientNames{}
			}
			found[strings.ReplaceAll(y.name, ",", ";")] = asPattern(c.names(columns), c.names(inputs))
		}
	}
	return found
}

// asPattern returns one pattern that expands to the names, or else the names.
func asPattern(names, inputs []string) []string {
	for _, form := range [][2]string{{tabular.WithoutUnit(inputs[0]), "%s"}, {tabular.Suffix(inputs[0]), "%d"}} {
		if at := strings.LastIndex(names[0], form[0]); at >= 0 {
			pattern := []string{names[0][:at] + form[1] + names[0][at+len(form[0]):]}
			if slices.Equal(expandPattern(pattern, inputs), names) {
				return pattern
			}
		}
	}
	return names
}
