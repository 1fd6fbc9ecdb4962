package stages

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

func (f *fit) checkRidge(c *checker) {
	found := f.Subspace.shape
	c.sameInputs("subspace", f.From[0], f.Subspace)
	c.needOrdered("subspace", "A ridge", found.inputs)
	if f.Solver != "lstsq" {
		c.refuse("solver", "Solver does not apply", "A ridge has few terms and is fitted by least squares. Remove solver, or subspace.")
	}
	if f.Outputs == nil {
		f.Outputs = found.outputs
	}
	if f.dimension = found.dimension; !c.given("degree") {
		f.Degree, f.follows = found.degree, f.Subspace.config.(*subspace).autoDegree()
	}
	// A lift_degree that changes nothing is kept out of the key, where that can be known.
	known := f.Degree != auto && f.Subspace.config.(*subspace).Dimension != auto
	if known {
		f.LiftDegree = new(f.liftDegree())
	}
	f.LiftTerms = cmp.Or(f.LiftTerms, new(defaultLiftTerms))
}

func (f *fit) keyLines() []KeyLine {
	if f.follows {
		return []KeyLine{{Label: "degree_from", Value: "subspace"}}
	}
	return nil
}

// following returns the fit with what its subspace chose.
func (f *fit) following(found *foundSubspace) *fit {
	g := *f
	if g.dimension = len(found.Directions); f.follows {
		g.Degree = found.Degree
	}
	return &g
}

// ridgeDegree returns the ridge's total degree.
func (f *fit) ridgeDegree() int {
	if f.IndexSet == "tensor" {
		return f.Degree * f.dimension
	}
	return f.Degree
}

func (f *fit) liftDegree() int {
	if f.LiftDegree == nil {
		return f.ridgeDegree()
	}
	return min(*f.LiftDegree, f.ridgeDegree())
}

func (f *fit) solveRidge(ctx context.Context, j *job, t training, y []float64) (solvedOutput, error) {
	found := j.read(f.Subspace)
	directions, err := f.turned(ctx, found.Subspace.Subspace, t.runs.X, y)
	if err != nil {
		return solvedOutput{}, err
	}
	tuned := found.Trained == t.runs.fingerprint()
	function, quality, err := ridge.Fit(ctx, directions, f.set(f.Degree), t.runs.X, y, tuned)
	if err != nil {
		return solvedOutput{}, err
	}
	families, err := basisFamilies("degree", t.law, f.ridgeDegree())
	if err != nil {
		return solvedOutput{}, err
	}
	lift, lost, err := function.Lift(ctx, families, f.liftDegree(), *f.LiftTerms)
	if err != nil {
		return solvedOutput{}, err
	}
	// Each alternative costs a lift, so a large one gets fewer.
	const fewest, mostTerms = 4, 50_000
	count := min(max(mostTerms/len(lift.Terms), fewest), pce.BootstrapDraws)
	others, err := function.Alternatives(ctx, quality, f.set(f.Degree), t.runs.X, y, tuned, count)
	if err != nil {
		return solvedOutput{}, err
	}
	s := newSolved(quality, f.Degree)
	if s.quality.Others, err = f.liftAll(ctx, others, lift.Basis); err != nil {
		return solvedOutput{}, err
	}
	if lost > 0 {
		s.unseen = linalg.Norm(lift.Coef[1:]) * math.Sqrt(lost/max(1-lost, epsilon))
	}
	s.fitted.Poly, s.fitted.Ridge, s.liftLoss = lift, &function, lost
	s.extra.Set("dimension", tree.Integer(len(directions.Directions)))
	s.extra.Set("lift_degree", tree.Integer(f.liftDegree()))
	s.extra.Set("lift_terms", tree.Integer(len(lift.Terms)))
	s.extra.Set("lift_loss", tree.Number(lost))
	return s, nil
}

// liftAll lifts ridges to the terms of another's lift. One that rounding spoils is left out.
func (f *fit) liftAll(ctx context.Context, ridges []ridge.Function, b pce.Basis) ([]pce.Poly, error) {
	lifts := make([]pce.Poly, len(ridges))
	err := parallel.For(ctx, len(ridges), func(k int) {
		if lift, _, err := ridges[k].Lift(ctx, b.Families, f.liftDegree(), *f.LiftTerms); err == nil {
			lifts[k] = lift.On(b)
		}
	})
	return slices.DeleteFunc(lifts, func(p pce.Poly) bool { return p.Coef == nil }), cmp.Or(err, ctx.Err())
}

// turned rotates the directions within their span to suit the index set. A
// subspace stage fixes only the span, and only a total-order set is indifferent
// to the rest.
func (f *fit) turned(ctx context.Context, s ridge.Subspace, x [][]float64, y []float64) (ridge.Subspace, error) {
	n := len(s.Directions)
	search := ridge.Search{Dimension: n, Set: f.set(f.Degree), Restarts: defaultRestarts, Stream: fixedStream("restarts")}
	if f.IndexSet == "total" || n == 1 || search.Unknowns(n) > float64(len(y)) {
		return s, nil
	}
	found, err := ridge.VariableProjection(ctx, s.Project(x), y, make([]float64, n), slices.Repeat([]float64{1}, n), search)
	turned := ridge.Subspace{Shift: s.Shift, Scale: s.Scale}
	for _, weights := range found.Subspace.Directions {
		direction := make([]float64, len(s.Shift))
		linalg.Combine(direction, 0, weights, s.Directions)
		turned.Directions = append(turned.Directions, direction)
	}
	return turned, err
}
