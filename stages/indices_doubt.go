package stages

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// doubt returns what is known of the error of a fit's Sobol' indices, given the
// fit's standard deviation under the law.
func (x *indices) doubt(ctx context.Context, s *subject, sd float64) (sensitivity.Doubt, error) {
	f := s.from.fit(s.output)
	d := sensitivity.Doubt{Dependent: !s.law.Independent()}
	if f.Doubt == nil { // a constant
		return d, nil
	}
	d.Missed = x.missed(s, f, sd)
	fits := f.alternatives()
	if x.Over != nil {
		families, err := basisFamilies("over", s.law, slices.Max(fits.Degrees()))
		if err != nil {
			return d, err
		}
		fits = fits.In(families)
	}
	if !d.Dependent {
		all := sensitivity.SobolOfMany(fits)
		d.Scatters = []sensitivity.Scatter{{Centre: all[0], Draws: all[1:]}}
		return d, nil
	}
	var err error
	d.Scatters, err = x.scatters(ctx, s, fits)
	return d, err
}

// missed returns the share of the variance under the law that the fit may miss,
// and warns where that is large in a tail.
func (x *indices) missed(s *subject, f *fittedOutput, sd float64) float64 {
	tail := s.law.Tail
	if x.Over == nil {
		tail = nil // All the runs stand for the law.
	}
	rms, bound := s.from.errorOf(f, tail)
	overall := 0.0
	if f.Miss != nil {
		overall = *f.Miss * *f.Miss
	}
	if q2 := 1 - float64((rms/sd)*(rms/sd)); s.law.Tail != nil && finite(q2) && q2 < poorQ2 && overall <= 1-poorQ2 {
		s.warn("The fit of %s is poor inside this tail (Q² = %.2g there), however well it does overall, so these indices may be wrong. "+
			"Add runs in the tail: resample it, evaluate that, and fit again.", s.output, q2)
	}
	missed := 1 / (1 + float64((sd/bound)*(sd/bound)))
	if x.Over == nil {
		return max(missed, overall)
	}
	return missed
}

// scatters returns the errors of indices under a dependent law. Each draw takes an
// alternative fit and reweighs the points, as another sample of the law would.
func (x *indices) scatters(ctx context.Context, s *subject, fits pce.Bundle) ([]sensitivity.Scatter, error) {
	rows, swing := s.doubtRows()
	points := pickRows(s.points, rows)
	noise := pce.Wild(slices.Repeat([]float64{swing}, len(rows)), 0, pce.BootstrapDraws)
	draws, weights := pce.Bundle{Basis: fits.Basis, Coef: [][]float64{fits.Coef[0]}}, [][]float64{nil}
	exactTail := s.law.Rows != nil && s.predicted != nil
	for k := range noise.Cols {
		fit, w := fits.Poly(min(1+k%max(1, len(fits.Coef)-1), len(fits.Coef)-1)), noise.Col(k)
		for i := range w {
			w[i]++
		}
		if exactTail && x.Over != nil && s.law.Tail.Output == s.output {
			// This fit may be the one that chose the rows, and another would have chosen others.
			y, err := fit.Eval(ctx, points)
			if err != nil {
				return nil, err
			}
			linalg.Product(w, w, s.law.Tail.Indicator(y))
		}
		draws.Coef, weights = append(draws.Coef, fit.Coef), append(weights, w)
	}
	if exactTail {
		inside := s.law.Tail.Indicator(pickRows([][]float64{s.predicted}, rows)[0])
		draws.Coef, weights = append(draws.Coef, fits.Coef[0]), append(weights, inside)
	}
	all, err := sensitivity.CovarianceOfMany(ctx, draws, points, weights)
	if err != nil {
		return nil, err
	}
	return []sensitivity.Scatter{{Centre: all[0], Draws: all[1 : 1+noise.Cols]}, {Centre: all[0], Draws: all[1+noise.Cols:]}}, nil
}

// doubtRows returns enough of the law's points to size an error by. Weights of
// 1 ± swing on them move an index as far as the sampling error of the whole law.
func (s *subject) doubtRows() (rows []int, swing float64) {
	// A density's smoothing and its copula err too, so its rows count for less.
	const most, fewest, densityDiscount = 1024, 16, 4
	all := len(s.points[0])
	if s.law.Rows != nil {
		rows = fixedStream("doubt").Choose(all, min(all, most))
		return rows, math.Sqrt(float64(len(rows)) / float64(all))
	}
	if s.law.Sampled > 0 {
		all = min(all, max(fewest, s.law.Sampled/densityDiscount))
	}
	for i := range min(all, most) {
		rows = append(rows, i)
	}
	return rows, math.Sqrt(float64(len(rows)) / float64(all))
}

// remedy says what would narrow the intervals.
func (s *subject) remedy() string {
	switch {
	case s.law.Tail != nil:
		return `Add runs in the tail, filter a larger pool, or try degree = "auto".`
	case s.law.Rows != nil || s.law.Sampled > 0:
		return `Add rows, or try degree = "auto".`
	}
	return `Add runs, or try degree = "auto" or solver = "lars".`
}

// judgeInside warns where the law strays from the tail that it stands for. The
// copulas of smooth models hold 85% to 95%.
func (s *subject) judgeInside(inside float64) {
	const leastExact, leastCopula = 0.9, 0.7
	switch output := s.law.Tail.Output; {
	case s.law.Rows != nil && inside < leastExact:
		s.warn("This fit puts only %.0f%% of the filtered points inside the tail of %s: it and what the filter went by disagree on where the tail is. "+
			"Add runs to the fit that was evaluated on the pool, or to this one.", 100*inside, output)
	case s.law.Rows == nil && inside < leastCopula:
		s.warn("Only %.0f%% of this copula lies inside the tail of %s, so its indices are not the tail's. "+
			"Use the filter in place of its kde, which gives the exact tail.", 100*inside, output)
	}
}
