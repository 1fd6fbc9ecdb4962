package indices

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// checkSobol lets a Bayesian fit read the pool, in which each of its draws has a tail of its own.
func (x *indices) checkSobol(c *stage.Checker) {
	if _, ok := stage.ShapeOf(x.From).Solver.New().(surrogate.Analyser); !ok || x.Over == nil {
		return
	}
	if x.source = stage.ShapeOf(x.Over).Filtered; x.source != nil {
		c.DependOn(x.source)
	}
}

func (x *indices) sobol(ctx context.Context, s *subject) error {
	if fit, ok := s.from.Fit(s.output).Surrogate.(surrogate.Analyser); ok {
		return x.posteriorSobol(ctx, s, fit)
	}
	d := sensitivity.Sobol(s.poly)
	if !s.law.Independent() {
		var err error
		if d, err = sensitivity.Covariance(ctx, s.poly, s.points); err != nil {
			return err
		}
	}
	layout := x.writeSobol(s, d)
	var doubt sensitivity.Doubt
	if !layout.undefined {
		var err error
		if doubt, err = x.uncertainty(ctx, s, d.SD); err != nil {
			return err
		}
	}
	x.writeSobolIntervals(s, layout, d.Indices, doubt, s.remedy())
	return nil
}

// writeSobol adds the indices, without their intervals.
func (x *indices) writeSobol(s *subject, d sensitivity.Decomposition) writer {
	layout := s.writeSpread(d.Mean, d.SD, x.Order)
	layout.write(&s.result, d.Indices)
	layout.writeGroupSums(&s.result, x.groups, d.Indices)
	if !s.law.Independent() {
		correlative := d.Structural.Scaled(-1)
		for i := range correlative {
			correlative[i].Value += d.Indices[i].Value
		}
		part := func(key string, shares sensitivity.Shares) {
			r := layout.result(shares)
			layout.writeGroupSums(&r, x.groups, shares)
			s.result.Set(key, r)
		}
		part("structural", d.Structural)
		part("correlative", correlative)
	}
	return layout
}
