package stage

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// An Extent has the least and the greatest value in the runs behind a fit: of each
// input, in the order of the law, and of each output by name.
type Extent struct {
	Inputs  [][2]float64          `json:"inputs"`
	Outputs map[string][2]float64 `json:"outputs"`
}

// ExtentOf returns the extent of some runs, or nil if there are none.
func ExtentOf(runs *dataset.Table) *Extent {
	if runs.Rows() == 0 {
		return nil
	}
	e := &Extent{Outputs: map[string][2]float64{}}
	for _, x := range runs.X {
		e.Inputs = append(e.Inputs, [2]float64{slices.Min(x), slices.Max(x)})
	}
	for k, y := range runs.Y {
		e.Outputs[runs.Outputs[k]] = [2]float64{slices.Min(y), slices.Max(y)}
	}
	return e
}

// RunsRange returns the least and the greatest value of an output in a fit's runs.
// ok is false for a formula, and for a fit that was stored without its extent.
func (b *Body) RunsRange(output string) (lo, hi float64, ok bool) {
	if b.Extent == nil {
		return 0, 0, false
	}
	ends, ok := b.Extent.Outputs[output]
	return ends[0], ends[1], ok
}

// rareShare is how much of its own law, at each end of an input, a fit is not taken to cover.
const rareShare = 1e-3

// covered returns the values of an input that a fit is meant for: those of its runs,
// with a margin, and all but the share rare at each end of its own law.
func (b *Body) covered(input int, rare float64) (lo, hi float64) {
	const margin = 0.05 // of the runs' range
	if b.Extent == nil || b.Law.Labelled(input) {
		return math.Inf(-1), math.Inf(1)
	}
	lo, hi = b.Extent.Inputs[input][0], b.Extent.Inputs[input][1]
	lo, hi = lo-margin*(hi-lo), hi+margin*(hi-lo)
	if rows := b.Law.Rows; rows != nil {
		return min(lo, slices.Min(rows[input])), max(hi, slices.Max(rows[input]))
	}
	if d, err := dist.New(b.Law.Marginals[input]); err == nil {
		return min(lo, d.Quantile(rare)), max(hi, d.Quantile(1-rare))
	}
	return lo, hi
}

// ShareBeyondRuns returns the share of an input's values that lie beyond both the range
// of a fit's runs and the middle 99.8% of its own law. weights is nil where the values
// count equally. The share is 0 for an input with labels, and where the runs are not known.
func (b *Body) ShareBeyondRuns(input int, values, weights []float64) float64 {
	lo, hi := b.covered(input, rareShare)
	return shareOutside(lo, hi, values, weights)
}

func shareOutside(lo, hi float64, values, weights []float64) float64 {
	var outside, all float64
	for i, v := range values {
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		if all += weight; v < lo || v > hi {
			outside += weight
		}
	}
	if outside == 0 {
		return 0
	}
	return outside / all
}

// WarnBeyondRuns warns of each input along which a law leaves the region that a fit's
// runs cover. It is silent for the fit's own law, its tails and tighter laws. The law
// may have more inputs than the fit. It is an error if the fit has no value in a part of the law.
func (j *Job) WarnBeyondRuns(ctx context.Context, fit *Body, l *law.Law) error {
	const notable, mostNamed = 0.01, 3
	// The density of a tail is smoothed, and reaches a little past its rows by design.
	if fit.Extent == nil || l.Tail != nil && l.Rows == nil {
		return nil
	}
	named, more := 0, 0
	for k, name := range fit.Law.Inputs {
		if err := ctx.Err(); err != nil {
			return err
		}
		at, runs := slices.Index(l.Inputs, name), fit.Extent.Inputs[k]
		if at < 0 {
			continue
		}
		given := l.Rows != nil && l.Tail == nil
		if !given && fit.Law.Rows == nil && l.Marginals[at].String() == fit.Law.Marginals[k].String() {
			continue
		}
		if err := fit.checkLogOrigin(k, l, at); err != nil {
			return err
		}
		values, err := valuesOf(l, at)
		if err != nil {
			return err
		}
		rare, allowed := rareShare, notable
		if given {
			// One given point counts, unless so many draws of the fit's own law could reach as far.
			rare, allowed = min(rare, notable/float64(len(values)*len(fit.Law.Inputs))), 0
		}
		lo, hi := fit.covered(k, rare)
		share := shareOutside(lo, hi, values, nil)
		switch {
		case share <= allowed:
			continue
		case named == mostNamed:
			more++
			continue
		case given:
			j.Warn("%s is beyond the runs at %.0f of the %d given points: it goes from %.6g to %.6g there, and from %.6g to %.6g in the runs. "+
				"The fit only extrapolates to those points. Add runs near them.",
				name, share*float64(len(values)), len(values), slices.Min(values), slices.Max(values), runs[0], runs[1])
		default:
			j.Warn("About %.0f%% of this distribution lies beyond the runs, which have %s from %.6g to %.6g. "+
				"The fit only extrapolates there, and no interval counts that error. Add runs under this distribution.", 100*share, name, runs[0], runs[1])
		}
		named++
	}
	if more > 0 {
		j.Warn("The runs are too narrow in %d more of the inputs.", more)
	}
	return nil
}

// valuesOf returns equally likely values of one input.
func valuesOf(l *law.Law, input int) ([]float64, error) {
	const count = 1000
	if l.Rows != nil {
		return l.Rows[input], nil
	}
	d, err := dist.New(l.Marginals[input])
	if err != nil {
		return nil, err
	}
	values := make([]float64, count)
	for i := range values {
		values[i] = d.Quantile((float64(i) + 0.5) / count)
	}
	return values, nil
}
