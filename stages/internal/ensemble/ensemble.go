// Package ensemble fits polynomials, networks and kriging to the same runs, on several
// scales, and blends those that best predict runs which they never saw. Each region
// of the output's range has its own blend, since the family that suits one tail may
// not suit the other.
package ensemble

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// The regions of an output's range.
const (
	Bottom = iota
	Middle
	Top
	regions
)

// An Ensemble is a blend of fitted functions.
type Ensemble struct {
	// Complete is set where the runs have every point of the law, so that the fit has no rivals.
	Complete bool `json:"complete,omitempty"`
	// Quick is set where the contest was the short one.
	Quick bool   `json:"quick,omitempty"`
	Parts []Part `json:"parts"`
	// Edges are the values of the first part between which the blend passes from the
	// bottom's to the middle's, and then between which it passes to the top's.
	Edges [4]float64 `json:"edges"`
	// Runs is two columns: the output at each run, and its error in a blend made without that run.
	Runs [][]float64 `json:"-"`

	idle evaluators
}

// A Part is one family on one choice of scales.
type Part struct {
	// Whole is fitted to all the runs. It is nil for a part that is in no blend.
	Whole *Member `json:"whole,omitempty"`
	// Share is its weight in each region's blend.
	Share [regions]float64 `json:"share"`
	// Rivals stand for what else the runs might have led to, with the weight Say. Most
	// are fitted without some of the runs.
	Rivals []*Member        `json:"rivals"`
	Say    [regions]float64 `json:"say"`
}

// Eval returns the output at the points x.
func (e *Ensemble) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	return e.idle.evaluate(ctx, e.evaluator, x)
}

func (e *Ensemble) evaluator() evaluator {
	var parts []evaluator
	var shares [][regions]float64
	for _, p := range e.Parts {
		if p.Whole != nil {
			parts, shares = append(parts, p.Whole.evaluator()), append(shares, p.Share)
		}
	}
	if len(parts) == 1 {
		return parts[0]
	}
	values := dataset.NewColumns(len(parts), blockRows)
	return func(y []float64, x [][]float64) {
		for k, part := range parts {
			part(values[k][:len(y)], x)
		}
		for i := range y {
			in := e.membership(values[0][i])
			y[i] = 0
			for k, share := range shares {
				y[i] = math.FMA(mix(in, share), values[k][i], y[i])
			}
		}
	}
}

// membership returns how far a value of the output belongs to each region.
func (e *Ensemble) membership(v float64) (in [regions]float64) {
	ramp := func(from, to float64) float64 {
		switch {
		case v <= from:
			return 0
		case v >= to:
			return 1
		}
		return (v - from) / (to - from)
	}
	in[Bottom], in[Top] = 1-ramp(e.Edges[0], e.Edges[1]), ramp(e.Edges[2], e.Edges[3])
	in[Middle] = 1 - in[Bottom] - in[Top]
	return in
}

func mix(in, weights [regions]float64) float64 {
	return math.FMA(in[Bottom], weights[Bottom], math.FMA(in[Middle], weights[Middle], float64(in[Top]*weights[Top])))
}

// Rivals returns other functions that the runs might have led to, with weights that
// sum to 1. The weights are for the region around a value of the output, or for NaN, for all.
func (e *Ensemble) Rivals(around float64) (rivals []*Member, weights []float64) {
	if e.Complete {
		return nil, nil
	}
	in := [regions]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}
	if !math.IsNaN(around) {
		in = e.membership(around)
	}
	for _, p := range e.Parts {
		for _, m := range p.Rivals {
			if say := mix(in, p.Say); say > 0 {
				rivals, weights = append(rivals, m), append(weights, say/float64(len(p.Rivals)))
			}
		}
	}
	return rivals, weights
}

// Polynomial returns the leading one in the blend, on its own scales, or nil.
func (e *Ensemble) Polynomial() *pce.Poly {
	for _, p := range e.Parts {
		if p.Whole != nil && p.Whole.Family == Polynomial {
			return p.Whole.Cores[0].(*pce.Poly)
		}
	}
	return nil
}

// Sobol returns the exact indices under the product of the marginals of the fit's law, if
// the blend is one polynomial of the output itself. The inputs' scales change none of them.
func (e *Ensemble) Sobol() (d sensitivity.Decomposition, ok bool) {
	m := e.Parts[0].Whole
	if m.Family != Polynomial || m.Transform.Kind != bayes.None || slices.ContainsFunc(e.Parts[1:], func(p Part) bool { return p.Whole != nil }) {
		return d, false
	}
	d = sensitivity.Sobol(*e.Polynomial())
	d.Mean, d.SD = m.Transform.Output(d.Mean), d.SD*m.Transform.Slope(0, 1)
	return d, true
}

// Suits reports whether a decoded ensemble is whole, and takes so many inputs.
func (e *Ensemble) Suits(inputs int) bool {
	unsuited := func(m *Member) bool { return !m.suits(inputs) || m.Scalar && len(m.Features) != inputs }
	return len(e.Runs) == 2 && len(e.Parts) > 0 && e.Parts[0].Whole != nil && !slices.ContainsFunc(e.Parts, func(p Part) bool {
		return p.Whole != nil && unsuited(p.Whole) || slices.ContainsFunc(p.Rivals, unsuited)
	})
}
