package fitting

import (
	"cmp"
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

func (f *fit) checkRidge(c *stage.Checker) {
	found := stage.ShapeOf(f.Subspace)
	c.SameInputs("subspace", f.From[0], f.Subspace)
	c.NeedOrdered("subspace", "A ridge", found)
	if f.solver().Basis != surrogate.EveryTerm {
		c.Refuse("solver", "Solver does not apply", "A ridge has few terms and is fitted by least squares. Remove solver, or subspace.")
	}
	if f.Outputs == nil {
		f.Outputs = found.Outputs
	}
	if f.dimension = max(found.Subspace.Dimension, 1); !c.Given("degree") {
		f.Degree, f.follows = found.Subspace.Degree, found.Subspace.ChoosesDegree
	}
	// A lift_degree that changes nothing is kept out of the key, where that can be known.
	known := f.Degree != stage.Auto && found.Subspace.Dimension != stage.Auto
	if known {
		f.LiftDegree = new(f.liftDegree())
	}
	f.LiftTerms = cmp.Or(f.LiftTerms, new(defaultLiftTerms))
}

// following returns the fit with what its subspace chose.
func (f *fit) following(found *stage.Subspace) *fit {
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

func (f *fit) solveRidge(ctx context.Context, j *stage.Job, t surrogate.Training, y []float64) (surrogate.Solution, error) {
	found := j.Read(f.Subspace)
	directions, err := f.turned(ctx, found.Subspace.Subspace, t.Runs.X, y)
	if err != nil {
		return surrogate.Solution{}, err
	}
	lift := surrogate.Lift{Degree: f.liftDegree(), Terms: *f.LiftTerms}
	if lift.Families, err = t.Law.Basis("degree", f.ridgeDegree()); err != nil {
		return surrogate.Solution{}, err
	}
	return surrogate.FitRidge(ctx, directions, f.set(f.Degree), t.Runs.X, y, found.Trained == t.Runs.Fingerprint(), lift)
}

// turned rotates the directions within their span to suit the index set. A
// subspace stage fixes only the span, and only a total-order set is indifferent
// to the rest.
func (f *fit) turned(ctx context.Context, s ridge.Subspace, x [][]float64, y []float64) (ridge.Subspace, error) {
	n := len(s.Directions)
	search := ridge.Search{Dimension: n, Set: f.set(f.Degree), Restarts: defaultRestarts, Stream: random.Fixed("restarts")}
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
