package indices

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

func (x *indices) checkShapley(c *stage.Checker) {
	s, attribute := x.lawStage(), "method"
	if x.Over != nil {
		attribute = "over"
	}
	switch rows := stage.ShapeOf(s).LawFrom; {
	case rows != nil && stage.ShapeOf(rows).IsItsRows:
		c.Refuse(attribute, "This law has no conditionals", "Shapley effects draw some inputs anew given the others, "+
			"but the law here is just the rows of %s.\nAdd a kde stage with from = %[1]s, and name it in over.", rows.Address())
	case stage.ShapeOf(s).Dependent && len(stage.ShapeOf(s).Inputs) > sensitivity.MaxCopulaInputs:
		c.Refuse(attribute, "Too many inputs", "Shapley effects of dependent inputs are limited to %d inputs, and %s has %d.\n"+
			`Use method = "sobol".`, sensitivity.MaxCopulaInputs, s.Address(), len(stage.ShapeOf(s).Inputs))
	}
}

func (*indices) shapley(ctx context.Context, s *subject) error {
	if !s.law.Independent() {
		return s.copulaShapley(ctx)
	}
	d := sensitivity.Sobol(s.poly)
	layout := s.writeSpread(d.Mean, d.SD, 1)
	s.result.Set("shapley", layout.each(d.Indices.Shapley(len(s.law.Inputs))))
	return nil
}

func (s *subject) copulaShapley(ctx context.Context) error {
	f := s.from.Fit(s.output)
	y, err := f.Eval(ctx, s.points)
	if err != nil {
		return err
	}
	scaled := pce.Scale(y)
	mean, variance := stat.PopMeanVariance(scaled.Values, nil)
	layout := s.writeSpread(scaled.Shift+scaled.Scale*mean, scaled.Scale*math.Sqrt(variance), 1)
	found := make([]sensitivity.Estimate, len(s.law.Inputs))
	if !layout.undefined {
		copula := sensitivity.Copula{Correlation: s.law.Copula}
		if copula.Marginals, err = s.law.Dists(); err != nil {
			return err
		}
		if found, err = copula.Shapley(ctx, blockModels(ctx, f, scaled.Scale), random.Fixed("shapley")); err != nil {
			return err
		}
	}
	values, intervals := layout.estimates(s.law.Inputs, found)
	s.result.Set("shapley", values)
	s.writeIntervals("shapley", intervals)
	return nil
}

// blockModels returns a maker of evaluators of a fit, in units of scale.
func blockModels(ctx context.Context, f *surrogate.Fit, scale float64) func() sensitivity.Model {
	if _, ok := f.Surrogate.(*surrogate.Ridge); ok { // far cheaper than its lift
		return func() sensitivity.Model {
			return func(y []float64, x [][]float64) {
				// It fails only once ctx is done, which the caller reports.
				values, _ := f.Eval(ctx, x)
				for i, v := range values {
					y[i] = v / scale
				}
			}
		}
	}
	p := f.Polynomial()
	coef := make([]float64, len(p.Coef))
	for i := 1; i < len(coef); i++ {
		coef[i] = p.Coef[i] / scale
	}
	nested := pce.Nest(p.Terms, coef)
	return func() sensitivity.Model {
		values, work := p.NewValues(pce.BlockSize), &pce.Work{}
		return func(y []float64, x [][]float64) {
			values.Fill(x, 0, len(y))
			nested.Eval(y, values, work)
		}
	}
}
