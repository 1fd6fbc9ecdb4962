package linalg

import "math"

// SolveUpper overwrites b with the solution x of op(r) x = b. It reads only
// the upper triangle of the square matrix r, whose diagonal must hold no zero.
func SolveUpper(r Matrix, op Op, b Matrix) {
	n := r.Rows
	sameLength(n, r.Cols)
	sameLength(n, b.Rows)
	if n <= 4*leafWidth {
		for j := range b.Cols {
			substitute(r, op, b.Col(j))
		}
		return
	}
	mid := splitPoint(n)
	first, corner, second := r.Slice(0, mid, 0, mid), r.Slice(0, mid, mid, n), r.Slice(mid, n, mid, n)
	top, bottom := b.Slice(0, mid, 0, b.Cols), b.Slice(mid, n, 0, b.Cols)
	if op == Plain {
		first, second, top, bottom = second, first, bottom, top
	}
	SolveUpper(first, op, top)
	Mul(bottom, -1, corner, op, top, Plain, 1)
	SolveUpper(second, op, bottom)
}

// splitPoint returns a multiple of leafWidth near n/2, for n > leafWidth.
func splitPoint(n int) int { return ceilDiv(n, 2*leafWidth) * leafWidth }

// substitute overwrites x with op(r)⁻¹ x, for the leading len(x) columns of r.
func substitute(r Matrix, op Op, x []float64) {
	if op == Transposed {
		for j := range x {
			col := r.Col(j)
			x[j] = (x[j] - dot(col[:j], x[:j])) / col[j]
		}
		return
	}
	for j := len(x) - 1; j >= 0; j-- {
		col := r.Col(j)
		x[j] /= col[j]
		axpy(x[:j], -x[j], col[:j])
	}
}

// multiplyUpper overwrites x with op(r) x, for the leading len(x) columns of
// the upper triangle of r.
func multiplyUpper(r Matrix, op Op, x []float64) {
	if op == Transposed {
		for j := len(x) - 1; j >= 0; j-- {
			x[j] = dot(r.Col(j)[:j+1], x[:j+1])
		}
		return
	}
	for j := range x {
		col := r.Col(j)
		axpy(x[:j], x[j], col[:j])
		x[j] *= col[j]
	}
}

// Cholesky returns the upper triangular u with uᵀu = a, reading only the upper
// triangle of a. ok is false unless a is finite and positive definite.
func Cholesky(a Matrix) (upper Matrix, ok bool) {
	sameLength(a.Rows, a.Cols)
	upper = New(a.Rows, a.Cols)
	for j := range a.Cols {
		above := upper.Col(j)[:j]
		copy(above, a.Col(j))
		substitute(upper, Transposed, above)
		pivot := a.At(j, j) - dot(above, above)
		if pivot <= 0 || !finite(pivot) {
			return Matrix{}, false
		}
		upper.Set(j, j, math.Sqrt(pivot))
	}
	return upper, true
}
