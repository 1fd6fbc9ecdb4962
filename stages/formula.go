package stages

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/formula"
)

// Expr is a node of a formula: a number (Value), an input or let (Name), or an
// operator or function (Op) applied to Args.
type Expr = formula.Expr

// Arity is the least and the greatest number of arguments a function takes.
type Arity = formula.Arity

// FormulaFunctions gives the functions that a formula may call, by name.
func FormulaFunctions() map[string]Arity { return formula.Functions() }

// Constant gives the value of an expression that has no names in it.
func Constant(e *Expr) (float64, error) { return formula.Constant(e) }

// NewFormula makes a model of formulas. Every name in them that is not a let
// is an input.
func NewFormula(name string, lets, outputs map[string]*Expr) (*Model, error) {
	program, err := formula.Compile(lets, outputs)
	if err != nil {
		return nil, err
	}
	r := formulaRunner{program: program}
	for _, output := range program.Outputs {
		r.lines = append(r.lines, KeyLine{Label: "output." + output, Value: outputs[output].String()})
	}
	for _, let := range program.Lets {
		r.lines = append(r.lines, KeyLine{Label: "let." + let, Value: lets[let].String()})
	}
	model := newModel(name, program.Inputs, program.Outputs, r)
	model.draws = program.Draws()
	return model, nil
}

type formulaRunner struct {
	program *formula.Program
	lines   []KeyLine
}

func (r formulaRunner) keyLines() []KeyLine { return slices.Clone(r.lines) }

func (r formulaRunner) run(ctx context.Context, job modelJob) ([][]float64, error) {
	return r.program.Run(ctx, job.inputs, job.rows, job.stream, job.progress)
}
