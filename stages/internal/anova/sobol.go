package anova

import (
	"context"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// pilotSize is how many points an index is first taken on, to learn how many it needs.
const pilotSize = 1 << 10

// aims has, by Kind, the standard error to aim for, and the most points to spend on all the indices together.
var aims = [...]struct {
	se     float64
	points int
}{First: {0.001, 1 << 19}, Total: {0.001, 1 << 20}, Joint: {0.002, 1 << 19}}

// Estimate fills in the indices. The function must vary in the region.
func (r *Region) Estimate(ctx context.Context, indices []*Index) error {
	const mostPoints, mostCells = 1 << 17, 1 << 21
	sizes := make([]int, len(indices))
	for size := pilotSize; size <= mostPoints; size *= 2 {
		var e *estimator
		for i, index := range indices {
			if size > pilotSize && sizes[i] != size {
				continue
			}
			if e == nil {
				e = newEstimator(r.F, r.sample(size))
			}
			if err := e.estimate(ctx, index); err != nil {
				return err
			}
		}
		if size == pilotSize {
			sizes = r.allot(indices, min(mostPoints, max(4*pilotSize, mostCells/len(r.X))))
		}
	}
	return nil
}

// allot returns a power of two of points for each index, in proportion to its squared error on the pilot's.
func (r *Region) allot(indices []*Index, most int) []int {
	sizes, fitError := make([]int, len(indices)), 0.0
	for _, index := range indices {
		fitError = max(fitError, index.FitError)
	}
	for kind, aim := range aims {
		aim.se = max(aim.se, min(fitError/8, 0.005), r.Tolerance*aim.se/aims[Total].se) // Much less would be lost beside the fit's error.
		if Kind(kind) != Total {
			aim.points /= r.draws() * r.draws()
		}
		for se, spent := aim.se, math.MaxInt; spent > aim.points; se *= 1.2 {
			spent = 0
			for i, index := range indices {
				if index.Kind != Kind(kind) {
					continue
				}
				wanted := pilotSize * (index.SamplingError / se) * (index.SamplingError / se)
				for sizes[i] = pilotSize; 2*sizes[i] <= most && float64(sizes[i]) < wanted; {
					sizes[i] *= 2
				}
				spent += sizes[i] - pilotSize
			}
		}
	}
	return sizes
}

// Reach returns, for each input, the root mean square change in the function when it
// alone is drawn afresh, in standard deviations. No index of the input is much larger.
func (r *Region) Reach(ctx context.Context) ([]float64, error) {
	e, reach := newEstimator(r.F, r.sample(pilotSize)), make([]float64, len(r.X))
	for j := range reach {
		change, err := e.component(ctx, &Index{Kind: Total, Inputs: []int{j}}, 0)
		if err != nil {
			return nil, err
		}
		reach[j] = linalg.Norm(change) / math.Sqrt(float64(len(change)))
	}
	return reach, nil
}
