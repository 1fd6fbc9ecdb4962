package simulator

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// A Placeholder is a place where a program is handed a number.
type Placeholder struct {
	// Input is an input's name, or else a formula as it was written.
	Input string
	// Format is "" for the shortest text that is exact.
	Format string
	// Attribute is "templates", "command" or "env". A template has the Target that it fills, and a Line.
	Attribute, Target string
	Line              int

	calculation *calculation
}

// Calculated reports whether the placeholder holds a formula or a constant, not a bare input.
func (p Placeholder) Calculated() bool { return p.calculation != nil }

// Values returns the placeholder's number in each of some rows, from a column for each input that it reads.
func (p Placeholder) Values(rows int, column func(input string) []float64) []float64 {
	if p.calculation == nil {
		return column(p.Input)
	}
	values, _ := p.calculation.over(rows, column) // Load has compiled it.
	return values
}

// Same reports whether two placeholders differ at most in their lines.
func (p Placeholder) Same(q Placeholder) bool {
	q.Line, q.calculation = p.Line, p.calculation
	return p == q
}

// Placeholders returns those of the templates, the command and env, in that order.
func (p *Program) Placeholders() (all []Placeholder) {
	m := &p.manifest
	add := func(t template, attribute, target string) {
		for _, part := range slices.Concat(t.Parts, t.constants) {
			if part.Input != "" && m.Spec.Labels[part.Input] == nil && (part.Calculation == nil || part.Calculation.Choices == nil) {
				all = append(all, Placeholder{part.Input, part.Format, attribute, target, part.line, part.Calculation})
			}
		}
	}
	for _, target := range slices.Sorted(maps.Keys(m.Templates)) {
		add(m.Templates[target], "templates", target)
	}
	for _, argument := range m.Command {
		add(argument, "command", "")
	}
	for _, name := range slices.Sorted(maps.Keys(m.Env)) {
		add(m.Env[name], "env", "")
	}
	return all
}

// A NumberFormat is a placeholder's format in parts. The zero value is no format.
type NumberFormat struct {
	Flags string
	// Width is 0 for none, and Precision -1.
	Width, Precision int
	Verb             byte
}

// NumberFormat returns the parts of the placeholder's format.
func (p Placeholder) NumberFormat() NumberFormat {
	m := numberFormat.FindStringSubmatch(p.Format)
	if m == nil {
		return NumberFormat{}
	}
	f := NumberFormat{Flags: m[1], Precision: -1, Verb: m[4][0]}
	f.Width, _ = strconv.Atoi(m[2])
	if m[3] != "" {
		f.Precision, _ = strconv.Atoi(m[3])
	}
	return f
}

func (f NumberFormat) String() string {
	text := "%" + f.Flags
	if f.Width > 0 {
		text += strconv.Itoa(f.Width)
	}
	if f.Precision >= 0 {
		text += "." + strconv.Itoa(f.Precision)
	}
	return text + string(f.Verb)
}

// Shortest reports whether the format writes as many digits as a value needs to be exact.
func (f NumberFormat) Shortest() bool {
	return f.Verb == 0 || f.Precision < 0 && (f.Verb == 'g' || f.Verb == 'G')
}

// Text returns what the format makes of a value, with no padding. %d rounds nothing:
// it refuses a value that is not whole.
func (f NumberFormat) Text(v float64) string {
	if f.Verb == 0 || f.Verb == 'd' {
		return numberValue(v).String()
	}
	f.Width = 0
	return fmt.Sprintf(f.String(), v)
}
