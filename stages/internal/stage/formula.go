package stage

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/formula"
)

// NewFormula makes a model of formulas. Every name in them that is not a let
// is an input.
func NewFormula(name string, lets, outputs map[string]*formula.Expr) (*Model, error) {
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
	return NewModel(name, program.Inputs, program.Outputs, r), nil
}

type formulaRunner struct {
	program *formula.Program
	lines   []KeyLine
}

func (r formulaRunner) KeyLines() []KeyLine { return r.lines }

func (r formulaRunner) Run(ctx context.Context, job ModelJob) ([][]float64, error) {
	return r.program.Run(ctx, job.Inputs, job.Rows, job.Stream, job.Progress)
}

func (r formulaRunner) Draws() bool { return r.program.Draws() }
