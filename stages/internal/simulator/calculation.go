package simulator

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/formula"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Term is one piece of what a placeholder stands for: fixed text, or a value.
type Term struct {
	// Text is written as it is, where Value is nil.
	Text string
	// Value is a formula of the inputs, and Source is how the user wrote it.
	Value  *formula.Expr
	Source string
	// Choices, if any, are the texts among which Value picks, from 0.
	Choices []string
	Format  string
}

// A calculation is a formula in a template. A kit holds its tree, which each machine compiles.
type calculation struct {
	Formula *formula.Expr
	Choices []string `json:",omitempty"`
	// Labels holds those of the inputs that the formula reads, since it knows a label only by its place.
	Labels map[string][]string `json:",omitempty"`

	once    sync.Once
	program *formula.Program
	err     error
}

func (c *calculation) compile() (*formula.Program, error) {
	c.once.Do(func() { c.program, c.err = formula.Compile(nil, map[string]*formula.Expr{"placeholder": c.Formula}) })
	return c.program, c.err
}

// String differs for calculations that can give different texts. Run keys depend on it.
func (c *calculation) String() string {
	if c.Choices == nil && c.Labels == nil {
		return c.Formula.String()
	}
	return fmt.Sprintf("%s %q %q", c.Formula, c.Choices, c.Labels)
}

// over gives the formula's value in each of some rows, from a column for each input.
func (c *calculation) over(rows int, column func(input string) []float64) ([]float64, error) {
	program, err := c.compile()
	if err != nil {
		return nil, err
	}
	columns := make([][]float64, len(program.Inputs))
	for i, name := range program.Inputs {
		columns[i] = column(name)
	}
	results, err := program.Run(context.Background(), columns, rows, random.Stream{}, nil)
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

// at gives the value at one point. Its error continues a sentence that starts with the formula.
func (c *calculation) at(values map[string]value) (value, error) {
	results, err := c.over(1, func(input string) []float64 {
		if number, ok := values[input].(numberValue); ok {
			return []float64{float64(number)}
		}
		return []float64{float64(slices.Index(c.Labels[input], values[input].String()))}
	})
	if err != nil {
		return nil, fmt.Errorf("cannot be worked out: %w", err)
	}
	switch x := results[0]; {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return nil, fmt.Errorf("is %v, which no program can be given; change the formula, or narrow the inputs' distributions", x)
	case c.Choices != nil:
		return labelValue(c.Choices[int(x)]), nil
	default:
		return numberValue(x), nil
	}
}

// addTerm returns what is wrong with a term, or "".
func (t *template) addTerm(term Term, line int, spec *Spec) string {
	switch {
	case term.Value == nil:
		t.addText(term.Text)
		return ""
	case term.Value.Name != "" && term.Choices == nil:
		return t.addInput(term.Value.Name, term.Format, term.Format != "", line, spec)
	}
	if detail := checkFormat(term.Format, abridge(term.Source), term.Choices != nil); term.Format != "" && detail != "" {
		return detail
	}
	c := &calculation{Formula: term.Value, Choices: term.Choices}
	program, err := c.compile()
	if err != nil {
		return fmt.Sprintf("%s cannot be worked out: %v.", abridge(term.Source), err)
	}
	if program.Draws() {
		return "A program's run is cached under its point, so it cannot be handed noise. Declare an input for the noise."
	}
	if _, err := json.Marshal(term.Value); err != nil {
		return fmt.Sprintf("%s holds a number that is not finite.", abridge(term.Source))
	}
	for _, name := range program.Inputs {
		if !slices.Contains(spec.Inputs, name) {
			return noSuchInput(name, spec)
		}
		if labels := spec.Labels[name]; labels != nil {
			if c.Labels == nil {
				c.Labels = map[string][]string{}
			}
			c.Labels[name] = labels
		}
	}
	p := part{Input: term.Source, Format: term.Format, Calculation: c, line: line}
	if len(program.Inputs) > 0 {
		t.Parts = append(t.Parts, p)
		return ""
	}
	// A constant goes into the key as its text, so moving a number into a variable reruns nothing.
	text, err := p.text(nil)
	if err != nil {
		return err.Error() + "."
	}
	t.addText(text)
	t.constants = append(t.constants, p)
	return ""
}
