package stages

import (
	"context"
	"errors"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/sparse"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

var sparseSolvers = map[string]func(context.Context, sparse.Search, [][]float64, []float64) (sparse.Fit, error){
	"lars": sparse.LARS, "omp": sparse.OMP, "bpdn": sparse.BPDN,
}

// solve returns a fit for each output.
func (f *fit) solve(ctx context.Context, j *job, t training) ([]solvedOutput, error) {
	one := f.solveSparse
	switch {
	case f.Subspace != nil:
		one = f.solveRidge
	case f.Solver == "quadrature":
		one = f.solveQuadrature
	case f.Solver == "bayes":
		one = f.solveBayes
	case f.Solver == "lstsq":
		return f.solveLeastSquares(ctx, t)
	}
	solved := make([]solvedOutput, len(t.runs.Y))
	for i, y := range t.runs.Y {
		var err error
		if solved[i], err = one(ctx, j, t, y); err != nil {
			return nil, err
		}
	}
	return solved, nil
}

// solveLeastSquares takes all the outputs at once, as they share a factorisation.
func (f *fit) solveLeastSquares(ctx context.Context, t training) ([]solvedOutput, error) {
	basis := pce.NewBasis(t.families, f.set(f.Degree))
	var fits []pce.Fit
	var err error
	// Under an independent law the basis is orthonormal already.
	if f.Basis == "gram_schmidt" && !t.law.Independent() {
		fits, err = gramSchmidt(ctx, basis, t)
	} else {
		fits, err = pce.LeastSquares(ctx, basis, t.runs.X, t.runs.Y)
	}
	solved := make([]solvedOutput, len(fits))
	for i, quality := range fits {
		solved[i] = newSolved(quality, f.Degree)
	}
	return solved, err
}

func gramSchmidt(ctx context.Context, basis pce.Basis, t training) ([]pce.Fit, error) {
	terms := len(basis.Terms)
	points, err := lawPoints(ctx, t.law, min(max(10*terms, 1000), maxMatrixCells/terms))
	if err != nil {
		return nil, err
	}
	var fits []pce.Fit
	if err = pce.ErrDegenerate; len(points[0]) >= terms && len(points[0])*terms <= maxMatrixCells {
		fits, err = pce.GramSchmidt(ctx, basis, points, t.runs.X, t.runs.Y)
	}
	if errors.Is(err, pce.ErrDegenerate) {
		return nil, problem("basis", "No Gram-Schmidt basis", "The %d terms cannot be made orthogonal on %s of this law.\n"+
			"Lower the degree, or remove basis: the default gives the same polynomial.", terms, counted(len(points[0]), "point"))
	}
	return fits, err
}

func (f *fit) solveSparse(ctx context.Context, _ *job, t training, y []float64) (solvedOutput, error) {
	recoded := pce.Recode(t.families, t.runs.X)
	search := sparse.Search{Families: recoded.Families, Set: f.set, Degree: f.Degree, Stream: fixedStream("folds")}
	if f.Tolerance != nil {
		search.Tolerance = *f.Tolerance
	}
	found, err := sparseSolvers[f.Solver](ctx, search, recoded.X, y)
	if err != nil {
		return solvedOutput{}, err
	}
	found.Poly = recoded.Restore(found.Poly)
	for k, other := range found.Others {
		found.Others[k] = recoded.Restore(other)
	}
	s := newSolved(found.Fit, found.Degree)
	s.extra.Set("candidates", tree.Number(f.set(found.Degree).Over(t.families).Count(pce.Caps(t.families))))
	var trials []trial
	for _, t := range found.Trials {
		trials = append(trials, trial{degree: t.Degree, terms: t.Terms, score: t.Score})
	}
	if trials != nil {
		s.extra.Set("trials", trialsResult(trials))
	}
	return s, nil
}
