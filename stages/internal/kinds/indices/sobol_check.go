package indices

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// A runCheck is how a fit did on the held-out runs in and near a region.
type runCheck struct {
	// missed is the mean square error, as a share of that plus the fit's variance in the
	// region. typical is the same for the mean absolute error, which a few runs
	// beside a jump sway less.
	missed, typical float64
	dependent       bool
}

// runsNear returns the outputs and held-out errors of the runs that lie in the subject's
// own tail or were predicted to, with the nearest others if those are few; or else of all.
func (s *subject) runsNear() (y, errs []float64) {
	const enough = 15
	y, errs = s.from.Fit(s.output).HeldOut()
	tail := s.law.Tail
	if y == nil || tail == nil || tail.Output != s.output {
		return y, errs
	}
	distances, inside := make([]float64, len(y)), 0
	for i, v := range y {
		if distances[i] = min(tail.Distance(v), tail.Distance(v-errs[i])); distances[i] == 0 {
			inside++
		}
	}
	rows, _, _ := rank.Extremes(distances, min(len(y), max(inside, enough)), false)
	return dataset.Pick(y, rows), dataset.Pick(errs, rows)
}

// runsAreConstant reports whether the runs show the output to be constant in its tail,
// as at a limit that it saturates at. A fit only comes close to that.
func (s *subject) runsAreConstant(r *anova.Region) bool {
	const least = 8
	y, _ := s.from.Fit(s.output).HeldOut()
	tail := s.law.Tail
	if y == nil || tail == nil || tail.Output != s.output || tail.Side() == "band" {
		return false
	}
	end := slices.MaxFunc(y, func(a, b float64) int { return cmp.Compare(tail.Depth(a), tail.Depth(b)) })
	atEnd, deeper := 0, 0
	for _, v := range y {
		if v == end {
			atEnd++
		}
	}
	// The tail is all at that limit if the fit reaches it, within its error, on nearly every row.
	_, errs := s.runsNear()
	slack := linalg.Norm(errs) / math.Sqrt(float64(len(errs)))
	for _, v := range r.Y {
		if tail.Depth(v) >= tail.Depth(end)-slack {
			deeper++
		}
	}
	if atEnd < least || float64(deeper) < 0.98*float64(len(r.Y)) {
		return false
	}
	r.Mean = end
	return true
}

func (s *subject) checkOnRuns(sd float64) runCheck {
	c := runCheck{dependent: !s.law.Independent()}
	if _, errs := s.runsNear(); errs != nil && sd > 0 {
		share := func(size float64) float64 { return 1 - 1/(1+(size/sd)*(size/sd)) }
		n := float64(len(errs))
		c.missed, c.typical = share(linalg.Norm(errs)/math.Sqrt(n)), share(floats.Norm(errs, 1)/n)
	}
	return c
}

// interval returns the 95% interval of an index S. It spans Student's multiple of the
// error from sampling and from the fit. A missed share m of the variance may belong to
// any input, which puts a total between (1 − m)S and (1 − m)S + m, so those ends are added.
func (c runCheck) interval(i *anova.Index) sensitivity.Estimate {
	const rounding = 1e-6
	half, share := anova.Student*math.Hypot(math.Hypot(i.SamplingError, i.LawError), anova.PerRivalGap*i.FitError)+rounding, min(max(i.Value, 0), 1)
	e := sensitivity.Estimate{Value: i.Value, Lo: i.Value - half - c.typical*share, Hi: i.Value + half}
	if i.Kind != anova.First {
		e.Hi += c.typical * (1 - share)
	}
	if !c.dependent {
		e = sensitivity.Estimate{Value: share, Lo: min(max(e.Lo, 0), 1), Hi: min(max(e.Hi, 0), 1)}
	}
	return e
}

// warnOfSampled warns where the held-out runs or the intervals cast doubt on the indices.
func (s *subject) warnOfSampled(c runCheck, indices []*anova.Index, totals []sensitivity.Estimate) {
	const poorInTail, poorOverall, mostMissed, wide = 1 - surrogate.PoorQ2, 0.05, 0.5, 0.1
	var widest, ofSampling, ofLaw float64
	for j, e := range totals {
		widest, ofSampling = max(widest, e.Hi-e.Lo), max(ofSampling, 4*indices[j].SamplingError)
		ofLaw = max(ofLaw, 4*math.Hypot(indices[j].SamplingError, indices[j].LawError))
	}
	remedy := "Add runs."
	switch {
	case s.ValueFault(s.output) != "":
		remedy = "First see to the warning about its values."
	case s.law.Evidence != nil:
		remedy = s.tableRemedy(ofLaw > widest*2/3)
	case ofSampling > widest/2 && (s.law.Sampled > 0 || s.law.Rows != nil && s.law.Tail == nil):
		remedy = "The rows that give the inputs' distribution are too few. Add rows, or declare the inputs."
	case ofSampling > widest/2:
		remedy = "The points are few, or a few of them hold most of the variance. Filter a larger sample, or take a larger fraction."
	case c.typical > poorOverall && c.missed < 2*c.typical:
		remedy = "Add runs. Its errors are spread over most of them, as from noise or short waves, so it may take many."
	}
	switch {
	case s.law.Tail != nil && (c.typical > poorInTail || c.missed > mostMissed && widest > wide):
		s.Warn("The fit of %s is poor inside this tail (Q² = %.2g there), so these indices may be wrong. %s", s.output, 1-c.missed, remedy)
	case s.law.Tail == nil && c.typical > poorOverall:
		s.Warn("The fit of %s misses about %.0f%% of the variance, which may belong to any input, so totals may be too low. %s",
			s.output, 100*c.missed, remedy)
	}
	s.warnOfWideTotals(totals, remedy)
}

// warnOfTies warns where a tail by rank cuts through many cases with one output. Which of
// them it holds is then decided by the fit's rounding, or by their order.
func (s *subject) warnOfTies(r *anova.Region, pool *anova.Pool) {
	const rounding, notable = 1e-6, 0.05 // of the tail's deviation; of its rows
	tail := s.law.Tail
	tied := func(y []float64) (count float64) {
		for _, v := range y {
			if math.Abs(tail.Depth(v)) <= rounding*r.SD {
				count++
			}
		}
		return count
	}
	if kept := tied(r.Y); tail.Fraction > 0 && min(kept, tied(pool.Y)-kept) > max(1, notable*float64(len(r.Y))) {
		s.Warn("Many cases have %s = %.6g, the edge of this tail, and only some of them are in it, so its indices are arbitrary. "+
			"Use above or below to keep all or none.", s.output, *cmp.Or(tail.Above, tail.Below))
	}
}
