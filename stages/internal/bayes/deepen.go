package bayes

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Sobol returns the indices of the posterior mean. Their doubt counts the draws,
// scaled to the errors on runs left out; the sampling of the region's points; and
// for a transformed output, the error of the polynomial that stands in for it.
//
// Where the sampling of a tail is what limits its indices, and the pool's law can
// give more points, it filters further pools at the same threshold.
func (p *Posterior) Sobol(ctx context.Context, r Region) (Analysis, error) {
	const wanted, mostPools, mostRows, goodFit = 0.007, 8, 1 << 17, 0.98
	a, err := p.analyse(ctx, r)
	if err != nil || r.PoolLaw == nil || r.PoolLaw.Rows != nil || !(a.Q2 > goodFit && a.sampling > wanted) {
		return a, err
	}
	pools := int(min(a.sampling*a.sampling/(wanted*wanted), mostPools, mostRows/float64(len(r.Points[0]))))
	if pools < 2 {
		return a, nil
	}
	if r, err = p.deepen(ctx, r, pools-1); err != nil {
		return a, err
	}
	return p.analyse(ctx, r)
}

// deepen returns the region with the tail's rows of some more pools.
func (p *Posterior) deepen(ctx context.Context, r Region, pools int) (Region, error) {
	// The pool's first value stands for its stream, so that seeds stay independent.
	draws := random.New(int64(math.Float64bits(r.PoolY[0])), 0, "deepen")
	r.Points = slices.Clone(r.Points)
	for k := range pools {
		x := design.Sobol(draws.Sub(k), len(r.PoolY), len(r.Points))
		if err := r.PoolLaw.Transform(ctx, x); err != nil {
			return r, err
		}
		y, err := p.Eval(ctx, x)
		if err != nil {
			return r, err
		}
		var rows []int
		for i, v := range y {
			if r.Tail.Distance(v) == 0 {
				rows = append(rows, i)
			}
		}
		for j, column := range PickRows(x, rows) {
			r.Points[j] = slices.Concat(r.Points[j], column)
		}
	}
	deeper := *r.Law
	deeper.Rows, r.Law = r.Points, &deeper
	return r, nil
}
