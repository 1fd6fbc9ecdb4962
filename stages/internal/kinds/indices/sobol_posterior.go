package indices

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// posteriorSobol gives the indices of a Bayesian fit.
func (x *indices) posteriorSobol(ctx context.Context, s *subject, fit surrogate.Analyser) error {
	region, err := x.region(ctx, s)
	if err != nil {
		return err
	}
	a, err := fit.Sobol(ctx, region)
	if err != nil {
		return surrogate.Unsuited(ctx, "over", err)
	}
	layout := x.writeSobol(s, a.Decomposition)
	if s.law.Tail != nil {
		s.result.Set("tail_points", tree.Integer(a.Points))
		s.result.Set("tail_q2", layout.value(a.Q2))
	}
	remedy := s.posteriorRemedy(a)
	// A total may be off by two or three times the share of the variance that is missed.
	const roughQ2 = 0.98
	switch {
	case layout.undefined:
	case s.law.Tail != nil && a.Q2 < surrogate.PoorQ2:
		s.Warn("The fit of %s is poor inside this tail (Q² = %.2g there), so these indices may be wrong. %s", s.output, a.Q2, remedy)
	case s.law.Tail == nil && a.Q2 < roughQ2:
		s.Warn("The fit of %s misses about %.0f%% of the variance, which may belong to any input, so totals may be too low. %s",
			s.output, 100*(1-a.Q2), remedy)
	}
	x.writeSobolIntervals(s, layout, a.Indices, a.Doubt, remedy)
	return nil
}

// posteriorRemedy says what would make an analysis surer.
func (s *subject) posteriorRemedy(a bayes.Analysis) string {
	const closeQ2 = 0.99
	switch {
	case a.Q2 >= closeQ2 && s.law.Rows != nil:
		return "The fit is good, but the points are few or their outputs have a long tail. Give more points, or a larger fraction."
	case 2*a.Noise > 1-a.Q2:
		return "Add runs, as by a larger budget. That helps little if the model has noise, jumps or short waves, which is what its error looks like."
	}
	return "Add runs, as by a larger budget."
}

// region describes the subject's law. Where over is a filter, x.source is the
// table that it was taken from.
func (x *indices) region(ctx context.Context, s *subject) (r bayes.Region, err error) {
	r = bayes.Region{Law: s.law, Points: s.points}
	if r.Points == nil {
		r.Points, err = s.law.Points(ctx, law.IntegrationPoints)
	}
	if s.law.Tail == nil || s.law.Tail.Output != s.output {
		return r, err
	}
	r.Tail = s.law.Tail
	if x.source == nil {
		return r, err
	}
	// Only a tail that this fit chose would move with its draws.
	predicted, err := s.from.Fit(s.output).Eval(ctx, r.Points)
	if slices.Equal(predicted, s.Read(x.Over).Table.Output(s.output)) {
		pool := s.Read(x.source)
		r.Pool, r.PoolY, r.PoolLaw = pool.Table.X, pool.Table.Output(s.output), pool.Law
	}
	return r, err
}
