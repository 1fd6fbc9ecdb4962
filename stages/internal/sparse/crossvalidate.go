package sparse

import (
	"context"
	"math"
	"slices"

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

// validate cross-validates one way of fitting, and sets the Q2, LeftOut and Others
// of its fit f. Q2 and LeftOut are NaN without two groups a fold.
//
// A fit without one of k folds strays from f by 1/√(k − 1) of f's own error, as
// in a grouped jackknife, so Others are the folds' fits moved that much further.
func (r runs) validate(ctx context.Context, stream random.Stream, f *pce.Fit, fit func(runs) ([]pce.Poly, error)) error {
	f.Q2, f.LeftOut, f.Others = math.NaN(), slices.Repeat([]float64{math.NaN()}, len(r.y)), nil
	if r.groups < 2*folds {
		return nil
	}
	refits := []pce.Poly{f.Poly}
	scores, err := r.crossValidate(ctx, stream, func(train runs) ([]pce.Poly, error) {
		polys, err := fit(train)
		refits = append(refits, polys...)
		return polys, err
	})
	if err != nil {
		return err
	}
	f.Q2 = scores[0]
	all, place := pce.Gather(refits...), stream.Choose(r.groups, r.groups)
	for fold, refit := range refits[1:] {
		predicted, err := refit.Eval(ctx, r.x)
		if err != nil {
			return err
		}
		for i, g := range r.group {
			if place[g]%folds == fold {
				f.LeftOut[i] = r.y[i] - predicted[i]
			}
		}
		other, stretch := all.Poly(fold+1), math.Sqrt(folds-1)
		linalg.Scale(other.Coef, stretch, other.Coef)
		linalg.Axpy(other.Coef, 1-stretch, all.Coef[0])
		f.Others = append(f.Others, other)
	}
	return nil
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
