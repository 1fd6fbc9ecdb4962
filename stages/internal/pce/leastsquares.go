package pce

import (
	"context"
	"errors"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Fit is a polynomial and how well it matches the runs it was fitted to.
type Fit struct {
	Poly Poly
	// R2 is the share of the runs' variance that the polynomial explains, and Q2
	// the same with each run left out in turn. Q2 is NaN where some run alone
	// determines a coefficient, and both are NaN for a constant output.
	R2, Q2 float64
	// Condition estimates the condition number of the design matrix.
	Condition float64
	// Undetermined counts terms that the points cannot tell from simpler ones.
	// Their coefficients are zero.
	Undetermined int
	// LeftOut is the error at each run of the fit made without it, or NaN.
	LeftOut []float64
	// Others are polynomials that the runs might as well have given. They
	// scatter about Poly as it does about the best polynomial.
	Others []Poly
}

// leastFreedom is the 1 − leverage below which a run cannot be left out.
const leastFreedom = 1e-12

// LeastSquares fits each column of y on the basis, by one QR factorisation.
// There must be at least as many points as terms.
func LeastSquares(ctx context.Context, b Basis, x, y [][]float64) ([]Fit, error) {
	return solve(ctx, b, y, func() linalg.Matrix { return b.Matrix(x) }, func(linalg.Matrix) {})
}

// solve fits y on a design matrix whose coefficients toBasis turns, in place,
// into those of b.
func solve(ctx context.Context, b Basis, y [][]float64, design func() linalg.Matrix, toBasis func(linalg.Matrix)) ([]Fit, error) {
	scaled := make([]Scaled, len(y))
	columns := make([][]float64, len(y))
	for i := range y {
		scaled[i] = Scale(y[i])
		columns[i] = scaled[i].Values
	}
	solution, err := linalg.LeastSquares(ctx, design, linalg.FromColumns(columns))
	if err != nil {
		return nil, err
	}
	toBasis(solution.Coef)
	fits := make([]Fit, len(y))
	for i, s := range scaled {
		fits[i] = Fit{
			Poly:         s.Restore(b, solution.Coef.Col(i)),
			Condition:    solution.Condition,
			Undetermined: len(solution.Dependent),
		}
		fits[i].R2, fits[i].Q2 = s.Scores(solution.Residual.Col(i), solution.Leverage)
		fits[i].LeftOut = LeftOut(solution.Residual.Col(i), solution.Leverage, s.Scale)
		fits[i].Others = fits[i].bootstrap(solution.Leverage, func(noise linalg.Matrix) linalg.Matrix {
			change := solution.Solve(noise)
			toBasis(change)
			return change
		})
	}
	return fits, nil
}

// Scaled is an output with its mean removed and its spread near 1, so that
// 1e6 ± 1 and 1e-200 fit as well as any other.
type Scaled struct {
	Values       []float64
	Shift, Scale float64
}

// Scale centres and scales y. A constant y gives zeros and a Scale of 0.
func Scale(y []float64) Scaled {
	s := Scaled{Values: make([]float64, len(y))}
	offset := 0.0
	for _, v := range y {
		offset += (v - y[0]) / float64(len(y))
	}
	s.Shift = y[0] + offset
	for _, v := range y {
		s.Scale = max(s.Scale, math.Abs(v-s.Shift))
	}
	for i := 0; i < len(y) && s.Scale > 0; i++ {
		s.Values[i] = (y[i] - s.Shift) / s.Scale
	}
	return s
}

// Restore turns coefficients fitted to s.Values into a polynomial for the
// original output.
func (s Scaled) Restore(b Basis, coef []float64) Poly {
	p := Poly{Basis: b, Coef: make([]float64, len(coef))}
	for i, c := range coef {
		p.Coef[i] = c * s.Scale
	}
	p.Coef[0] += s.Shift
	return p
}

// Scores returns R² and the leave-one-out Q² = 1 − Σ(r_i/(1−h_i))²/Σ(y_i−ȳ)²
// from the residuals r of s.Values and the leverages h.
func (s Scaled) Scores(residual, leverage []float64) (r2, q2 float64) {
	mean := linalg.Sum(s.Values) / float64(len(s.Values))
	var total, fitted, leftOut float64
	for i, r := range residual {
		total += (s.Values[i] - mean) * (s.Values[i] - mean)
		fitted += r * r
		if free := 1 - leverage[i]; free > leastFreedom {
			leftOut += (r / free) * (r / free)
		} else {
			leftOut = math.NaN()
		}
	}
	return 1 - fitted/total, 1 - leftOut/total
}

// ErrDegenerate says that some polynomial of a basis is zero on all of a law.
var ErrDegenerate = errors.New("the basis is not independent under the distribution")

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
