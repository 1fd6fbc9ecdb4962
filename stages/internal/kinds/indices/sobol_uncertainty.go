package indices

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// uncertainty returns what is known of the error of a fit's Sobol' indices, given the
// fit's standard deviation under the law.
func (x *indices) uncertainty(ctx context.Context, s *subject, sd float64) (sensitivity.Doubt, error) {
	f := s.from.Fit(s.output)
	d := sensitivity.Doubt{Dependent: !s.law.Independent()}
	if f.Polynomial().Uncertainty == nil { // a constant
		return d, nil
	}
	d.Missed = x.missed(s, f, sd)
	fits := f.Polynomial().Alternatives()
	if x.Over != nil {
		families, err := s.law.Basis("over", slices.Max(fits.Degrees()))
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
	drawn, err := x.drawn(ctx, s, fits)
	if err != nil {
		return d, err
	}
	moved, outside, err := s.misplaced(ctx, fits.Poly(0))
	// As many rows are missing from the tail as are wrongly in it, and no fit shows which.
	// A density feels that less, as it spreads beyond its rows.
	const perMissingRow, perMissingRowOfDensity, perBandwidth = 0.75, 0.55, 0.2
	d.Scatters, d.Distortion = []sensitivity.Scatter{drawn, moved}, perMissingRow*outside
	if s.law.Sampled > 0 {
		d.Distortion = math.Hypot(perMissingRowOfDensity*outside, perBandwidth/math.Cbrt(float64(s.law.Sampled)))
	}
	return d, err
}

// misplaced returns how the indices of a tail's rows move without those that this
// fit puts outside it, and their share. That shows the error of the fit that chose them.
func (s *subject) misplaced(ctx context.Context, p pce.Poly) (moved sensitivity.Scatter, outside float64, err error) {
	tail, points := s.law.Tail, s.law.Witnesses
	if s.law.Rows != nil {
		points = stage.Witnesses(s.law.Rows)
	}
	if tail == nil || points == nil || s.from.Fit(tail.Output) == nil {
		return moved, 0, nil
	}
	y, err := s.from.Fit(tail.Output).Eval(ctx, points)
	if outside = 1 - tail.Share(y); err != nil || outside == 0 {
		return moved, 0, err
	}
	if s.law.Rows == nil {
		s.warnIfMisplaced(1 - outside)
	}
	both, err := sensitivity.CovarianceOfMany(ctx, pce.Gather(p, p), points, [][]float64{nil, tail.Indicator(y)})
	if err != nil {
		return moved, 0, err
	}
	// The move is the error itself, not a standard error, so it should span about half an interval.
	return sensitivity.Scatter{Centre: both[0], Draws: both[1:], Factor: 0.45}, outside, nil
}

// missed returns the share of the variance under the law that the fit may miss,
// and warns where that is large in a tail.
func (x *indices) missed(s *subject, f *surrogate.Fit, sd float64) float64 {
	tail := s.law.Tail
	if x.Over == nil {
		tail = nil // All the runs stand for the law.
	}
	rms, bound := errorOf(s.from, f.Polynomial(), tail)
	overall := 0.0
	if f.Miss != nil {
		overall = *f.Miss * *f.Miss
	}
	if q2 := 1 - float64((rms/sd)*(rms/sd)); s.law.Tail != nil && linalg.Finite(q2) && q2 < surrogate.PoorQ2 && overall <= 1-surrogate.PoorQ2 {
		s.Warn("The fit of %s is poor inside this tail (Q² = %.2g there), however well it does overall, so these indices may be wrong. %s", s.output, q2,
			s.law.Advice("Add runs in the tail: resample it, evaluate that, and fit again.", `Take a wider tail, or try solver = "auto".`))
	}
	missed := 1 / (1 + float64((sd/bound)*(sd/bound)))
	if x.Over == nil {
		return max(missed, overall)
	}
	return missed
}

// drawn returns the scatter of indices under a dependent law. Each draw takes an
// alternative fit and reweighs the points, as another sample of the law would.
func (x *indices) drawn(ctx context.Context, s *subject, fits pce.Bundle) (sensitivity.Scatter, error) {
	rows, swing := s.errorRows()
	points := dataset.PickRows(s.points, rows)
	noise := pce.Wild(slices.Repeat([]float64{swing}, len(rows)), 0, pce.BootstrapDraws)
	draws, weights := pce.Bundle{Basis: fits.Basis, Coef: [][]float64{fits.Coef[0]}}, [][]float64{nil}
	for k := range noise.Cols {
		fit, w := fits.Poly(min(1+k%max(1, len(fits.Coef)-1), len(fits.Coef)-1)), noise.Col(k)
		for i := range w {
			w[i]++
		}
		if x.Over != nil && s.law.Tail != nil && s.law.Rows != nil && s.law.Tail.Output == s.output {
			// This fit may be the one that chose the rows, and another would have chosen others.
			y, err := fit.Eval(ctx, points)
			if err != nil {
				return sensitivity.Scatter{}, err
			}
			linalg.Product(w, w, s.law.Tail.Indicator(y))
		}
		draws.Coef, weights = append(draws.Coef, fit.Coef), append(weights, w)
	}
	all, err := sensitivity.CovarianceOfMany(ctx, draws, points, weights)
	if err != nil {
		return sensitivity.Scatter{}, err
	}
	return sensitivity.Scatter{Centre: all[0], Draws: all[1:]}, nil
}

// errorRows returns enough of the law's points to size an error by. Weights of
// 1 ± swing on them move an index as far as the sampling error of the whole law.
func (s *subject) errorRows() (rows []int, swing float64) {
	// The kde of a quasi-random pool's tail scatters half as much as that of a random one.
	const most, evenWorth = 1024, 4
	all := len(s.points[0])
	if s.law.Rows != nil {
		rows = random.Fixed("doubt").Choose(all, min(all, most))
		if s.law.IsTableRows() {
			return rows, 0 // The error of a table's law is counted apart.
		}
		return rows, math.Sqrt(float64(len(rows)) / float64(all))
	}
	if s.law.Even {
		all = min(all, evenWorth*s.law.Sampled)
	} else if s.law.Sampled > 0 {
		all = min(all, s.law.Sampled)
	}
	for i := range min(all, most) {
		rows = append(rows, i)
	}
	return rows, math.Sqrt(float64(len(rows)) / float64(all))
}

// remedy says what would narrow the intervals.
func (s *subject) remedy() string {
	switch {
	case s.law.Evidence != nil:
		return s.tableRemedy(slices.Max(append(lawErrorsOf(s.ofLaw.total), 0)) > notableLawError)
	case s.law.Tail != nil:
		return "Add runs, overall and in the tail, or filter a larger sample."
	case s.law.Rows != nil || s.law.Sampled > 0:
		return "Add rows, or try another degree or solver."
	}
	return "Add runs, or try another degree or solver."
}

// warnIfOutside warns where the law strays from the tail that it stands for. The
// copulas of smooth models hold 85% to 95%.
func (s *subject) warnIfOutside(inside float64) {
	const leastCopula = 0.7
	if s.law.Rows != nil {
		s.warnIfMisplaced(inside)
	} else if inside < leastCopula {
		s.Warn("Only %.0f%% of this copula lies inside the tail of %s, so its indices are not the tail's. "+
			"Use the filter in place of its kde, which gives the exact tail.", 100*inside, s.law.Tail.Output)
	}
}

// warnIfMisplaced warns where the fit puts too small a share of a filter's rows inside its tail.
func (s *subject) warnIfMisplaced(inside float64) {
	const least = 0.88
	if inside < least {
		s.Warn("This fit puts only %.0f%% of the filtered points inside the tail of %s: it and what the filter went by disagree on where the tail is. "+
			"Add runs to the fit that was evaluated on the large sample, or to this one.", 100*inside, s.law.Tail.Output)
	}
}
