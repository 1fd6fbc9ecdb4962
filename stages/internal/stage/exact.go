package stage

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// exactStage lets a model of formulas stand where a fit does. The stage that it
// returns is in no graph and has no artifact: Job.Read makes up its body, and the
// key of a stage that refers to it has the formulas and the law.
func (c *Checker) exactStage(attribute string, m *Model) *Stage {
	if m.runner == nil || m.runner.Draws() {
		why := "is a program, whose runs are too dear"
		if m.runner != nil {
			why = "has noise, which would pass for the effect of the inputs"
		}
		c.Refuse(attribute, "This model needs a fit", "%s %s to be used in place of a fit.\nEvaluate it on a sample, fit that, and refer to the fit.", m.describe(), why)
		return nil
	}
	s := &Stage{kind: Kind{Name: "model"}, address: m.describe(), exact: &exactModel{model: m}}
	s.exact.law, s.shape = c.InputLaw()
	s.shape.Outputs, s.shape.Series = m.outputs, m.series
	return s
}

// An exactModel is a model of formulas under the declared law.
type exactModel struct {
	model *Model
	law   *law.Law
}

// KeyLines implements keyer.
func (e *exactModel) KeyLines() []KeyLine {
	return append(e.model.runner.KeyLines(), LawLines(e.law)...)
}

func (e *exactModel) body() *Body {
	b := &Body{Law: e.law}
	for k, output := range e.model.outputs {
		b.Fits = append(b.Fits, &surrogate.Fit{Output: output, Surrogate: surrogate.Exact(func(ctx context.Context, x [][]float64) ([]float64, error) {
			y, err := e.model.runner.Run(ctx, ModelJob{Inputs: dataset.PickColumns(x, e.law.Inputs, e.model.inputs), Rows: len(x[0])})
			if err != nil {
				return nil, err
			}
			if failed := dataset.NonFiniteRows(y[k : k+1]); failed != nil && !e.law.Allows(x, failed[0]) {
				return nil, problem.New("", "The formula has no value outside the constraint", "%s is %v at %s.\n"+
					"Sobol' indices mix the inputs' values, and some mixes break the constraint. Give an extremum a budget, or fit some runs: "+
					"the model then runs only where the constraint holds.", output, y[k][failed[0]], dataset.DescribePoint(e.law, x, failed[0]))
			} else if failed != nil {
				return nil, problem.New("", "The model gives NaN or Inf", "%s is %v at %s.\n"+
					"Indices need a value at every mix of the inputs' values. Correct the formula, or run it with on_failure = \"drop\" and fit the runs that work.",
					output, y[k][failed[0]], dataset.DescribePoint(e.law, x, failed[0]))
			}
			return y[k], nil
		})})
	}
	first := len(e.model.outputs)
	for _, axis := range e.model.series {
		b.Series, first = append(b.Series, e.exactSeries(axis, first)), first+len(axis.Values)
	}
	return b
}

// IsFormula reports whether the predictor is a model of formulas without noise.
func (p Predictor) IsFormula() bool { return p.Runner() != nil && !p.Runner().Draws() }
