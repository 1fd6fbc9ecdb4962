package stage

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/formula"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

// Formulas are the lets and the outputs of a model block that formulas give.
type Formulas struct {
	Lets, Outputs map[string]*formula.Expr
	// Steps has the formulas of each output that is a series. Axes has those of any program's series too.
	Steps map[string][]*formula.Expr
	Axes  []series.Axis
}

// A formulaRunner has a program without the series, as they cost much memory and most stages need none.
type formulaRunner struct {
	scalars, all *formula.Program
	lines        []KeyLine
	source       Formulas
}

func (f Formulas) compile() (r formulaRunner, err error) {
	r.source = f
	scalars, outputs := SortedKeys(f.Outputs), map[string]*formula.Expr{}
	maps.Copy(outputs, f.Outputs)
	wanted := slices.Clone(scalars)
	for _, name := range scalars {
		r.lines = append(r.lines, KeyLine{Label: "output." + name, Value: f.Outputs[name].String()})
	}
	for _, name := range SortedKeys(f.Steps) {
		axis, text := series.Find(f.Axes, name), sha256.New()
		for step, e := range f.Steps[name] {
			outputs[axis.Column(step)], wanted = e, append(wanted, axis.Column(step))
			fmt.Fprintln(text, e)
		}
		last := f.Steps[name][len(axis.Values)-1]
		r.lines = append(r.lines, KeyLine{Label: "output." + name, Value: fmt.Sprintf("[..., %s] (%x), at %s", last, text.Sum(nil)[:16], axis)})
	}
	if r.all, err = formula.CompileSome(f.Lets, outputs, f.Axes, wanted); err != nil {
		return r, err
	}
	for _, let := range r.all.Lets {
		r.lines = append(r.lines, KeyLine{Label: "let." + let, Value: f.Lets[let].String()})
	}
	if r.scalars = r.all; len(f.Steps) > 0 {
		r.scalars, err = formula.CompileSome(f.Lets, outputs, f.Axes, scalars)
	}
	return r, err
}

// Model makes a model of the formulas. Every name in them that is not a let or an output is an input.
func (f Formulas) Model(name string) (*Model, error) {
	r, err := f.compile()
	if err != nil {
		return nil, err
	}
	m := NewModel(name, r.all.Inputs, r.scalars.Outputs, r)
	m.series = series.Sorted(f.Axes)
	return m, nil
}

// NewFormula makes a model of formulas that has no series.
func NewFormula(name string, lets, outputs map[string]*formula.Expr) (*Model, error) {
	return Formulas{Lets: lets, Outputs: outputs}.Model(name)
}

func (r formulaRunner) KeyLines() []KeyLine { return r.lines }

func (r formulaRunner) Run(ctx context.Context, job ModelJob) ([][]float64, error) {
	p := r.scalars
	if job.Series {
		p = r.all
	}
	return p.Run(ctx, dataset.PickColumns(job.Inputs, r.all.Inputs, p.Inputs), job.Rows, job.Stream, job.Progress)
}

func (r formulaRunner) Draws() bool { return r.all.Draws() }
