package linalg

import "math"

// smallTriangle is the order up to which a triangle is solved without splitting it.
const smallTriangle = 4 * leafWidth

// SolveUpper overwrites b with the solution x of op(r) x = b. It reads only
// the upper triangle of the square matrix r, whose diagonal must hold no zero.
func SolveUpper(r Matrix, op Op, b Matrix) {
	n := r.Rows
	sameLength(n, r.Cols)
	sameLength(n, b.Rows)
	if n <= smallTriangle {
		substituteRows(r, op, b)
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

// SolveUpperVector is SolveUpper for one column. It is quicker, and rounds differently.
func SolveUpperVector(r Matrix, op Op, x []float64) {
	sameLength(r.Rows, r.Cols)
	sameLength(r.Rows, len(x))
	substitute(r, op, x)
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

// substituteRows is SolveUpper for a small r. It works on whole rows of b, each
// entry of which has the same bits however many columns there are.
func substituteRows(r Matrix, op Op, b Matrix) {
	n := r.Rows
	if n == 0 || b.Cols == 0 {
		return
	}
	b.check()
	work := borrow(b.Cols, n)
	defer workspaces.Put(work)
	transpose(work.x, b)
	var rows [smallTriangle][]float64
	var weights [smallTriangle]float64
	for step := range n {
		j, from, stride := step, step*r.Stride, 1 // down column j
		if op == Plain {
			j = n - 1 - step
			from, stride = j+(n-1)*r.Stride, -r.Stride // leftwards along row j
		}
		for k := range step {
			weights[k] = -r.Data[from+k*stride]
		}
		rows[step], weights[step] = work.x.Col(j), 1
		combine(rows[step], 0, weights[:step+1], rows[:step+1])
		divide(rows[step], r.At(j, j))
	}
	transpose(b, work.x)
}

func divide(x []float64, by float64) {
	for i := range x {
		x[i] /= by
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
	work := borrow(a.Rows, a.Rows)
	defer workspaces.Put(work)
	a.check()
	// The lower factor has its long runs down the columns, where the kernels want them.
	n, lower := a.Rows, work.x
	transpose(lower, a)
	for lo := 0; lo < n; lo += leafWidth {
		hi := min(n, lo+leafWidth)
		Mul(lower.Slice(lo, n, lo, hi), -1, lower.Slice(lo, n, 0, lo), Plain, lower.Slice(lo, hi, 0, lo), Transposed, 1)
		for j := lo; j < hi; j++ {
			col := lower.Col(j)
			for k := lo; k < j; k++ {
				earlier := lower.Col(k)[j:]
				axpy(col[j:], -earlier[0], earlier)
			}
			if col[j] <= 0 || !Finite(col[j]) {
				return Matrix{}, false
			}
			root := math.Sqrt(col[j])
			clear(col[:j])
			scale(col[j:], 1/root, col[j:])
			col[j] = root
		}
	}
	return lower.Transpose(), true
}
