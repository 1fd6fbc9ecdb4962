package linalg

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// Solution is a least-squares fit of each column of y by the columns of A.
type Solution struct {
	Coef      Matrix    // a row per column of A, a column per column of y
	Residual  Matrix    // y - A Coef
	Leverage  []float64 // the diagonal of the hat matrix; see [QR.Leverages]
	Condition float64   // of the kept columns, equilibrated; see [QR.Condition]
	Dependent []int     // the columns left out, in increasing order

	qr           *QR
	kept, shifts []int
}

// Solve returns the coefficients for further outputs, by the same factorisation.
func (s *Solution) Solve(y Matrix) Matrix {
	x, coef := s.qr.Solve(y), New(len(s.shifts), y.Cols)
	for out := range y.Cols {
		for k, j := range s.kept {
			coef.Set(j, out, math.Ldexp(x.At(k, out), s.shifts[j]))
		}
	}
	return coef
}

// LeastSquares minimises ‖Ax - y‖ by Householder QR. It calls build once for
// the matrix A, which may have any shape and which it overwrites. y is left as it is.
//
// Columns are equilibrated by powers of two, which is exact. A column that is
// a combination of earlier kept columns, to 1e-13 of its norm or to the
// rounding error of that combination, is listed as dependent and gets the
// coefficient 0.
//
// It fails if ctx is cancelled, if A or y is not finite, or if the answer overflows.
func LeastSquares(ctx context.Context, build func() Matrix, y Matrix) (*Solution, error) {
	a, residual := build(), y.Clone()
	sameLength(a.Rows, y.Rows)
	norms, shifts, err := equilibrate(a)
	if err != nil {
		return nil, fmt.Errorf("least squares: in the design matrix, %w", err)
	}
	_, yShifts, err := equilibrate(residual)
	if err != nil {
		return nil, fmt.Errorf("least squares: in the outputs, %w", err)
	}
	columns := newSieve(norms)
	qr, err := factor(ctx, a, columns)
	if err != nil {
		return nil, err
	}
	s := &Solution{Residual: residual, Dependent: columns.dependent, qr: qr, kept: columns.kept, shifts: shifts}
	var x Matrix
	jobs := []func(){
		func() { s.Leverage = qr.Leverages() },
		func() { s.Condition = qr.Condition() },
		func() { x = qr.project(residual) },
	}
	if err := parallel.For(ctx, len(jobs), func(i int) { jobs[i]() }); err != nil {
		return nil, err
	}
	coef := New(a.Cols, y.Cols)
	for out, shift := range yShifts {
		for k, j := range columns.kept {
			coef.Set(j, out, math.Ldexp(x.At(k, out), shifts[j]-shift))
		}
		Scale(residual.Col(out), math.Ldexp(1, -shift), residual.Col(out))
	}
	if !allFinite(coef) {
		return nil, errors.New("least squares: a coefficient is too large to represent; rescale the outputs")
	}
	s.Coef = coef
	return s, nil
}

// project returns the least-squares solution for y and overwrites y with the
// residual Q₂Q₂ᵀy, which does not suffer the cancellation in y - Ax.
func (f *QR) project(y Matrix) Matrix {
	f.ApplyQT(y)
	explained := y.Slice(0, f.a.Cols, 0, y.Cols)
	x := explained.Clone()
	SolveUpper(f.triangle(), Plain, x)
	rescale(explained, 0)
	f.ApplyQ(y)
	return x
}

// equilibrate multiplies column j by 2^shifts[j], to bring its norm into
// [1/2, 1), and returns the new norms.
func equilibrate(a Matrix) (norms []float64, shifts []int, err error) {
	norms, shifts = make([]float64, a.Cols), make([]int, a.Cols)
	for j := range a.Cols {
		col := a.Col(j)
		norm := Norm(col)
		if !Finite(norm) {
			return nil, nil, fmt.Errorf("column %d holds NaN, infinite or overflowing values", j+1)
		}
		_, exponent := math.Frexp(norm)
		shifts[j] = min(max(-exponent, -1023), 1023) // 2^±shift must be finite
		multiplier := math.Ldexp(1, shifts[j])
		scale(col, multiplier, col)
		norms[j] = norm * multiplier
	}
	return norms, shifts, nil
}
