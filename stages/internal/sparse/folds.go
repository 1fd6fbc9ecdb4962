package sparse

import (
	"context"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

const folds = 5

// crossValidate returns 1 − Σ(y_i − p(x_i))²/Σ(y_i − ȳ)² for each polynomial p
// that fit makes, where p has not seen the fold of run i.
func (r runs) crossValidate(ctx context.Context, stream random.Stream, fit func(runs) ([]pce.Poly, error)) ([]float64, error) {
	place, spread := stream.Choose(r.groups, r.groups), r.spread()
	var scores []float64
	for fold := range min(folds, r.groups) {
		held := func(i int) bool { return place[r.group[i]]%folds == fold }
		polys, err := fit(r.where(func(i int) bool { return !held(i) }))
		if err != nil {
			return nil, err
		}
		test := r.where(held)
		for k, p := range polys {
			miss, err := test.miss(ctx, p)
			if err != nil {
				return nil, err
			}
			if fold == 0 {
				scores = append(scores, 1)
			}
			scores[k] -= square(miss / spread)
		}
	}
	return scores, nil
}

// q2 cross-validates one way of fitting. It is NaN without two groups a fold.
func (r runs) q2(ctx context.Context, stream random.Stream, fit func(runs) ([]pce.Poly, error)) (float64, error) {
	if r.groups < 2*folds {
		return math.NaN(), nil
	}
	scores, err := r.crossValidate(ctx, stream, fit)
	if err != nil {
		return 0, err
	}
	return scores[0], nil
}

// spread returns ‖y − ȳ‖.
func (r runs) spread() float64 {
	scaled := pce.Scale(r.y)
	return scaled.Scale * linalg.Norm(scaled.Values)
}

// miss returns ‖y − p(x)‖.
func (r runs) miss(ctx context.Context, p pce.Poly) (float64, error) {
	residual, err := p.Eval(ctx, r.x)
	if err != nil {
		return 0, err
	}
	linalg.Axpy(residual, -1, r.y)
	return linalg.Norm(residual), nil
}

func square(v float64) float64 { return float64(v * v) }
