package surrogate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A Ridge is a polynomial of a few directions. Its Polynomial is its lift: the
// same function in the basis of all the inputs.
type Ridge struct {
	Polynomial
	Function ridge.Function
}

// Eval implements [Surrogate]. It is far cheaper than the lift's.
func (r *Ridge) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	return r.Function.Eval(ctx, x)
}

// Suits implements [Surrogate].
func (r *Ridge) Suits(inputs int) bool {
	directions := r.Function.Subspace
	return r.Polynomial.Suits(inputs) && directions.Suits(inputs) && r.Function.Profile.Suits(len(directions.Directions))
}

// A Lift says how large a ridge's lift may be.
type Lift struct {
	// Families reach the ridge's total degree.
	Families      []orthopoly.Family
	Degree, Terms int
}

// FitRidge fits y along given directions. tuned is whether they were found from the same runs.
func FitRidge(ctx context.Context, directions ridge.Subspace, set pce.IndexSet, x [][]float64, y []float64, tuned bool, l Lift) (Solution, error) {
	function, found, err := ridge.Fit(ctx, directions, set, x, y, tuned)
	if err != nil {
		return Solution{}, err
	}
	lift, lost, err := function.Lift(ctx, l.Families, l.Degree, l.Terms)
	if err != nil {
		return Solution{}, err
	}
	// Each alternative costs a lift, so a large one gets fewer.
	const fewest, mostTerms = 4, 50_000
	count := min(max(mostTerms/len(lift.Terms), fewest), pce.BootstrapDraws)
	others, err := function.Alternatives(ctx, found, set, x, y, tuned, count)
	if err != nil {
		return Solution{}, err
	}
	if found.Others, err = l.all(ctx, others, lift.Basis); err != nil {
		return Solution{}, err
	}
	unseen := 0.0
	if lost > 0 {
		unseen = linalg.Norm(lift.Coef[1:]) * math.Sqrt(lost/max(1-lost, dataset.Epsilon))
	}
	return Solution{
		Surrogate: &Ridge{*withUncertainty(lift, found, y, unseen), function}, Quality: found, Degree: set.Degree, LiftLoss: lost,
		Extra: tree.Named([]string{"dimension", "lift_degree", "lift_terms", "lift_loss"},
			[]float64{float64(len(directions.Directions)), float64(l.Degree), float64(len(lift.Terms)), lost}),
	}, nil
}

// all lifts ridges to the terms of another's lift. One that rounding spoils is left out.
func (l Lift) all(ctx context.Context, ridges []ridge.Function, b pce.Basis) ([]pce.Poly, error) {
	lifts := make([]pce.Poly, len(ridges))
	err := parallel.For(ctx, len(ridges), func(k int) {
		if lift, _, err := ridges[k].Lift(ctx, b.Families, l.Degree, l.Terms); err == nil {
			lifts[k] = lift.On(b)
		}
	})
	return slices.DeleteFunc(lifts, func(p pce.Poly) bool { return p.Coef == nil }), cmp.Or(err, ctx.Err())
}
