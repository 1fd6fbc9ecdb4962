package stages

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// checkSobol lets a Bayesian fit read the pool, in which each of its draws has a tail of its own.
func (x *indices) checkSobol(c *checker) {
	if f, ok := x.From.config.(*fit); !ok || f.Solver != "bayes" || x.Over == nil {
		return
	}
	if over, ok := x.Over.config.(*filter); ok {
		x.source = over.From
		c.dependOn(x.source)
	}
}

func (x *indices) sobol(ctx context.Context, s *subject) error {
	if s.from.fit(s.output).Posterior != nil {
		return x.posteriorSobol(ctx, s)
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
		if doubt, err = x.doubt(ctx, s, d.SD); err != nil {
			return err
		}
	}
	x.writeSobolIntervals(s, layout, d.Indices, doubt, s.remedy())
	return nil
}

// writeSobol adds the indices, without their intervals.
func (x *indices) writeSobol(s *subject, d sensitivity.Decomposition) shareLayout {
	layout := s.writeSpread(d.Mean, d.SD, x.Order)
	layout.write(&s.result, d.Indices)
	x.groups.writeSums(&s.result, layout, d.Indices)
	if !s.law.Independent() {
		correlative := d.Structural.Scaled(-1)
		for i := range correlative {
			correlative[i].Value += d.Indices[i].Value
		}
		part := func(key string, shares sensitivity.Shares) {
			r := layout.result(shares)
			x.groups.writeSums(&r, layout, shares)
			s.result.Set(key, r)
		}
		part("structural", d.Structural)
		part("correlative", correlative)
	}
	return layout
}
