package indices

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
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
	case c.Constrained():
		c.Refuse("method", "No Shapley effects under a constraint", "They draw some inputs anew given the others, which takes no account of a constraint.\n"+
			`Use method = "sobol" or "hsic".`)
	case rows != nil && stage.ShapeOf(rows).IsItsRows && !stage.ShapeOf(rows).File.HasSmooth:
		c.Refuse(attribute, "This distribution has no conditionals", "Shapley effects draw some inputs anew given the others, "+
			"but the distribution here is just the rows of %s.\nAdd a kde stage with from = %[1]s, and name it in over.", rows.Address())
	case (stage.ShapeOf(s).Dependent || !x.fitHas(surrogate.IsPolynomial)) && len(stage.ShapeOf(s).Inputs) > sensitivity.MaxCopulaInputs:
		c.Refuse(attribute, "Too many inputs", "Shapley effects of dependent inputs, or of a fit that is no polynomial, are limited to %d inputs, and %s has %d.\n"+
			`Use method = "sobol".`, sensitivity.MaxCopulaInputs, s.Address(), len(stage.ShapeOf(s).Inputs))
	}
}

func (*indices) shapley(ctx context.Context, s *subject) error {
	if !s.law.Independent() || s.from.Fit(s.output).Polynomial() == nil {
		return s.sampledShapley(ctx)
	}
	d := sensitivity.Sobol(s.poly)
	layout := s.writeSpread(d.Mean, d.SD, 1)
	s.result.Set("shapley", layout.each(d.Indices.Shapley(len(s.law.Inputs))))
	return nil
}

func (s *subject) sampledShapley(ctx context.Context) error {
	if s.law.Rows != nil {
		s.law = s.Smoothed(s.law)
	}
	f := s.from.Fit(s.output)
	points, err := s.law.Points(ctx, law.IntegrationPoints)
	if err != nil {
		return err
	}
	y, err := f.Eval(ctx, points)
	if err != nil {
		return err
	}
	scaled := pce.Scale(y)
	mean, variance := stat.PopMeanVariance(scaled.Values, nil)
	layout := s.writeSpread(scaled.Shift+scaled.Scale*mean, scaled.Scale*math.Sqrt(variance), 1)
	found := make([]sensitivity.Estimate, len(s.law.Inputs))
	if !layout.undefined {
		copula := sensitivity.Copula{Correlation: s.law.Copula}
		if d := len(s.law.Inputs); copula.Correlation == nil {
			copula.Correlation = make([]float64, d*d)
			for j := range d {
				copula.Correlation[j*d+j] = 1
			}
		}
		if copula.Marginals, err = s.law.Dists(); err != nil {
			return err
		}
		if found, err = copula.Shapley(ctx, blockModels(ctx, f, scaled.Scale), random.Fixed("shapley")); err != nil {
			return err
		}
		if math.IsNaN(found[0].Value) {
			return problem.New("from", "The model gives NaN or Inf", "%s has no finite value at some points of this distribution. Correct the formula, or fit it to runs.", s.output)
		}
		if f.Polynomial() == nil {
			s.allowForFit(found, scaled.Scale*math.Sqrt(variance))
		}
	}
	values, intervals := layout.estimates(s.law.Inputs, found)
	s.result.Set("shapley", values)
	s.writeIntervals("shapley", intervals)
	return nil
}

// blockModels returns a maker of evaluators of a fit, in units of scale.
func blockModels(ctx context.Context, f *surrogate.Fit, scale float64) func() sensitivity.Model {
	p, isPlain := f.Surrogate.(*surrogate.Polynomial)
	if !isPlain {
		return func() sensitivity.Model {
			return func(y []float64, x [][]float64) {
				values, err := f.Eval(ctx, dataset.RowRange(x, 0, len(y)))
				if err != nil {
					y[0] = math.NaN() // The caller reports it.
				}
				for i, v := range values {
					y[i] = v / scale
				}
			}
		}
	}
	coef := make([]float64, len(p.Coef))
	for i := 1; i < len(coef); i++ {
		coef[i] = p.Coef[i] / scale
	}
	return func() sensitivity.Model { return pce.Poly{Basis: p.Basis, Coef: coef}.Evaluator(pce.BlockSize) }
}

// allowForFit widens intervals for the share of the variance that the fit misses, which may belong to any input.
func (s *subject) allowForFit(found []sensitivity.Estimate, sd float64) {
	missed := s.checkOnRuns(sd).missed
	for j, e := range found {
		found[j].Lo, found[j].Hi = e.Lo-missed*max(e.Value, 0), e.Hi+missed*(1-e.Value)
	}
	if 1-missed < surrogate.PoorQ2 {
		s.Warn("The fit of %s is poor under this distribution (Q² = %.2g there), so these effects may be wrong. %s", s.output, 1-missed, s.law.Advice("Add runs.", law.PoorFitOfTable))
	}
}
