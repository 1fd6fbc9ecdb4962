package stages

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
)

// posteriorSobol gives the indices of a Bayesian fit.
func (x *indices) posteriorSobol(ctx context.Context, s *subject) error {
	region, err := x.region(ctx, s)
	if err != nil {
		return err
	}
	a, err := s.from.fit(s.output).Posterior.Sobol(ctx, region)
	if err != nil {
		return bayesProblem(ctx, "over", err)
	}
	layout := x.writeSobol(s, a.Decomposition)
	remedy := "Add runs, as by a larger budget."
	switch {
	case a.Q2 >= 0.99 && s.law.Rows != nil:
		remedy = "The fit is good, but the points are few or their outputs have a long tail. Give more points, or widen the tail."
	case 2*a.Noise > 1-a.Q2:
		remedy = "Most of the error looks like noise, jumps or short waves. If the model has those, widen the tail or smooth the output; if not, add runs."
	}
	if s.law.Tail != nil {
		s.result.set("tail_points", integer(a.Points))
		s.result.set("tail_q2", layout.value(a.Q2))
		if a.Q2 < poorQ2 && !layout.undefined {
			s.warn("The fit of %s is poor inside this tail (Q² = %.2g there), so these indices may be wrong. %s", s.output, a.Q2, remedy)
		}
	}
	x.writeSobolIntervals(s, layout, a.Indices, a.Doubt, remedy)
	return nil
}

// region describes the subject's law. Where over is a filter, x.source is the
// table that it was taken from.
func (x *indices) region(ctx context.Context, s *subject) (r bayes.Region, err error) {
	r = bayes.Region{Law: s.law, Points: s.points}
	if r.Points == nil {
		r.Points, err = lawPoints(ctx, s.law, integrationPoints)
	}
	if s.law.Tail == nil || s.law.Tail.Output != s.output {
		return r, err
	}
	r.Tail = s.law.Tail
	if x.source == nil {
		return r, err
	}
	// Only a tail that this fit chose would move with its draws.
	predicted, err := s.from.fit(s.output).eval(ctx, r.Points)
	if slices.Equal(predicted, s.read(x.Over).Table.output(s.output)) {
		pool := s.read(x.source)
		r.Pool, r.PoolY, r.PoolLaw = pool.Table.X, pool.Table.output(s.output), pool.Law
	}
	return r, err
}
