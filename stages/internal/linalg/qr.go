package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
)

// QR is the factorisation A = Q [R; 0] of an m × n matrix, with Q orthogonal
// of order m and R upper triangular of order n. It is safe for concurrent use.
type QR struct {
	a      Matrix // R in the upper triangle, the tails of the reflectors below
	blocks []reflector
}

// ApplyQT overwrites b, of m rows, with Qᵀb.
func (f *QR) ApplyQT(b Matrix) {
	sameLength(b.Rows, f.a.Rows)
	for _, h := range f.blocks {
		h.apply(Transposed, b)
	}
}

// ApplyQ overwrites b, of m rows, with Qb.
func (f *QR) ApplyQ(b Matrix) {
	sameLength(b.Rows, f.a.Rows)
	for _, h := range slices.Backward(f.blocks) {
		h.apply(Plain, b)
	}
}

// Solve returns the x that minimises ‖Ax - b‖ for each column of b, which it
// leaves as it is. A must have full rank; [LeastSquares] takes any matrix.
func (f *QR) Solve(b Matrix) Matrix {
	rotated := b.Clone()
	f.ApplyQT(rotated)
	x := rotated.Slice(0, f.a.Cols, 0, b.Cols).Clone()
	SolveUpper(f.triangle(), Plain, x)
	return x
}

// triangle returns a view whose upper triangle is R.
func (f *QR) triangle() Matrix { return f.a.Slice(0, f.a.Cols, 0, f.a.Cols) }

// R returns a copy of R. Its diagonal may have either sign.
func (f *QR) R() Matrix {
	r := New(f.a.Cols, f.a.Cols)
	for j := range r.Cols {
		copy(r.Col(j), f.a.Col(j)[:j+1])
	}
	return r
}

// columnsOfQ returns columns [lo, hi) of Q.
func (f *QR) columnsOfQ(lo, hi int) Matrix {
	q := unitColumns(f.a.Rows, lo, hi)
	for _, h := range slices.Backward(f.blocks) {
		// Columns before h.first are still unit vectors that h leaves alone.
		if h.first < hi {
			h.apply(Plain, q.Slice(0, q.Rows, max(0, h.first-lo), q.Cols))
		}
	}
	return q
}

// Condition estimates the condition number ‖R‖₂‖R⁻¹‖₂ of A in O(n²) steps. The
// estimate is from below, usually within a factor of 2. It is +Inf if R is singular.
func (f *QR) Condition() float64 {
	if f.a.Cols == 0 {
		return 1
	}
	r := f.triangle()
	condition := spectralNorm(r, multiplyUpper) * spectralNorm(r, substitute)
	if !Finite(condition) {
		return math.Inf(1)
	}
	return max(1, condition)
}

// spectralNorm estimates the 2-norm of the map that apply makes of r, by the
// power method from a fixed start.
func spectralNorm(r Matrix, apply func(Matrix, Op, []float64)) float64 {
	const steps = 6
	x, source := make([]float64, r.Cols), rand.NewPCG(1, 2)
	for i := range x {
		x[i] = probeEntry(source)
	}
	norm, op := Norm(x), Transposed
	for range steps {
		scale(x, 1/norm, x)
		apply(r, op, x)
		norm, op = Norm(x), !op
	}
	return norm
}
