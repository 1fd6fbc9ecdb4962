package stages

import (
	"cmp"
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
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
	if f.Degree = cmp.Or(f.Degree, found.degree); f.Degree == 0 {
		c.need("degree")
	}
	if f.LiftDegree == nil || *f.LiftDegree > f.ridgeDegree() {
		f.LiftDegree = new(f.ridgeDegree())
	}
	f.LiftTerms = cmp.Or(f.LiftTerms, new(defaultLiftTerms))
}

// ridgeDegree returns the ridge's total degree, which is also its lift's.
func (f *fit) ridgeDegree() int {
	if f.IndexSet == "tensor" {
		return f.Degree * f.Subspace.shape.dimension
	}
	return f.Degree
}

func (f *fit) solveRidge(ctx context.Context, j *job, t training, y []float64) (solvedOutput, error) {
	found := j.read(f.Subspace)
	directions, err := f.turned(ctx, found.Subspace.Subspace, t.runs.X, y)
	if err != nil {
		return solvedOutput{}, err
	}
	function, quality, err := ridge.Fit(ctx, directions, f.set(f.Degree), t.runs.X, y, found.Trained == t.runs.fingerprint())
	if err != nil {
		return solvedOutput{}, err
	}
	families, err := basisFamilies("degree", t.law, f.ridgeDegree())
	if err != nil {
		return solvedOutput{}, err
	}
	lift, lost, err := function.Lift(ctx, families, *f.LiftDegree, *f.LiftTerms)
	if err != nil {
		return solvedOutput{}, err
	}
	s := newSolved(quality, f.Degree)
	s.fitted.Poly, s.fitted.Ridge, s.liftLoss = lift, &function, lost
	s.extra.set("dimension", integer(len(directions.Directions)))
	s.extra.set("lift_degree", integer(*f.LiftDegree))
	s.extra.set("lift_terms", integer(len(lift.Terms)))
	s.extra.set("lift_loss", number(lost))
	return s, nil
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
