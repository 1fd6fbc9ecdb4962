package surrogate

import (
	"context"
	"errors"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
)

// MaxMatrixCells bounds a design matrix to 4 GB.
const MaxMatrixCells = 500_000_000

// leastSquares takes all the outputs at once, as they share a factorisation.
func leastSquares(ctx context.Context, t Training, o Options) ([]Solution, error) {
	basis := pce.NewBasis(t.Families, o.Set(o.Degree))
	var fits []pce.Fit
	var err error
	// Under an independent law the basis is orthonormal already.
	if o.GramSchmidt && !t.Law.Independent() {
		fits, err = gramSchmidt(ctx, basis, t)
	} else {
		fits, err = pce.LeastSquares(ctx, basis, t.Runs.X, t.Runs.Y)
	}
	solved := make([]Solution, len(fits))
	for i, found := range fits {
		solved[i] = polynomialSolution(found, o.Degree, t.Runs.Y[i])
	}
	return solved, err
}

func gramSchmidt(ctx context.Context, basis pce.Basis, t Training) ([]pce.Fit, error) {
	terms := len(basis.Terms)
	points, err := t.Law.Points(ctx, min(max(10*terms, 1000), MaxMatrixCells/terms))
	if err != nil {
		return nil, err
	}
	var fits []pce.Fit
	if err = pce.ErrDegenerate; len(points[0]) >= terms && len(points[0])*terms <= MaxMatrixCells {
		fits, err = pce.GramSchmidt(ctx, basis, points, t.Runs.X, t.Runs.Y)
	}
	if errors.Is(err, pce.ErrDegenerate) {
		return nil, problem.New("basis", "No Gram-Schmidt basis", "The %d terms cannot be made orthogonal on %s of this distribution.\n"+
			"Lower the degree, or remove basis: the default gives the same polynomial.", terms, phrase.Counted(len(points[0]), "point"))
	}
	return fits, err
}
