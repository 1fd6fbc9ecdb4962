package stage

import (
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// A FixedInput is given to every model at one value. It is in no law, table or index.
type FixedInput struct {
	// Value is 0 beside a Label.
	NamedValue
	Unit, Description string
}

// Text returns the number in full, or the label in quotes.
func (f FixedInput) Text() string {
	if f.Label != "" {
		return strconv.Quote(f.Label)
	}
	return phrase.Exact(f.Value)
}

// Fix holds some of a program's inputs at their values, so that its points need only the others.
// A run has the key that it would have if those values had been drawn. Formulas hold them as numbers.
//
// Deprecated: Only package hclspec needs it.
func (m *Model) Fix(inputs []FixedInput) {
	if m == nil || m.program == nil {
		return
	}
	m.program.fixed = inputs
	m.inputs = slices.DeleteFunc(m.inputs, func(name string) bool { return isFixed(inputs, name) })
}

func isFixed(inputs []FixedInput, name string) bool {
	return slices.ContainsFunc(inputs, func(f FixedInput) bool { return f.Name == name })
}

func (p *Program) fixedLines() (lines []KeyLine) {
	texts := map[string]string{}
	for _, f := range p.fixed {
		texts[f.Name] = f.Text()
	}
	for _, name := range SortedKeys(texts) {
		lines = append(lines, KeyLine{Label: "fixed." + name, Value: texts[name]})
	}
	return lines
}

// columns returns one for each of the program's inputs, from the named columns x and the fixed values.
func (p *Program) columns(x [][]float64, names []string) [][]float64 {
	x, names = slices.Clone(x), slices.Clone(names)
	for _, f := range p.fixed {
		column := slices.Repeat([]float64{f.Value}, len(x[0]))
		x, names = slices.Insert(x, 0, column), slices.Insert(names, 0, f.Name)
	}
	return dataset.PickColumns(x, names, p.Inputs())
}
