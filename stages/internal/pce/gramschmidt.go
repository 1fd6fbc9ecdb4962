package pce

import (
	"context"
	"errors"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// ErrDegenerate says that some polynomial of a basis is zero on all of a law.
var ErrDegenerate = errors.New("the basis is not independent under the law")

// GramSchmidt is LeastSquares in the basis Φ = Ψ R⁻¹ that is orthonormal on the
// points of a dependent law, where QR is their design matrix: lines 1 to 3 of
// Algorithm 1 in Wong, Seshadri and Parks. The polynomials come back in b.
// There must be at least as many points of the law as terms.
func GramSchmidt(ctx context.Context, b Basis, law, x, y [][]float64) ([]Fit, error) {
	const singular = 1e13
	qr, err := linalg.Factor(ctx, b.Matrix(law))
	if err != nil {
		return nil, err
	}
	if !(qr.Condition() < singular) {
		return nil, ErrDegenerate
	}
	r := qr.R()
	orthogonal := func() linalg.Matrix {
		transposed := b.Matrix(x).Transpose()
		linalg.SolveUpper(r, linalg.Transposed, transposed)
		return transposed.Transpose()
	}
	return solve(ctx, b, y, orthogonal, func(coef linalg.Matrix) { linalg.SolveUpper(r, linalg.Plain, coef) })
}
