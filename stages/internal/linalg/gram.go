package linalg

// AddGram adds alpha op(a)ᵀ op(a) to the upper triangle of c, at about half the
// cost of Mul. It leaves no meaning in the entries below the diagonal.
func AddGram(c Matrix, alpha float64, a Matrix, op Op) {
	const leaf = 96
	part := func(lo, hi int) Matrix {
		if op == Transposed {
			return a.Slice(lo, hi, 0, a.Cols)
		}
		return a.Slice(0, a.Rows, lo, hi)
	}
	n := c.Rows
	if n <= leaf {
		Mul(c, alpha, a, !op, a, op, 1)
		return
	}
	mid := ceilDiv(n, 2*tileRows) * tileRows
	AddGram(c.Slice(0, mid, 0, mid), alpha, part(0, mid), op)
	Mul(c.Slice(0, mid, mid, n), alpha, part(0, mid), !op, part(mid, n), op, 1)
	AddGram(c.Slice(mid, n, mid, n), alpha, part(mid, n), op)
}

// CholeskyInPlace is Cholesky for a large matrix, by recursive blocks. The factor
// replaces the upper triangle of a, and the entries below it lose their meaning.
func CholeskyInPlace(a Matrix) (ok bool) {
	const leaf = 64
	n := a.Rows
	if n <= leaf {
		upper, ok := Cholesky(a)
		for j := range upper.Cols {
			copy(a.Col(j), upper.Col(j))
		}
		return ok
	}
	mid := splitPoint(n)
	first, corner, second := a.Slice(0, mid, 0, mid), a.Slice(0, mid, mid, n), a.Slice(mid, n, mid, n)
	if !CholeskyInPlace(first) {
		return false
	}
	SolveUpper(first, Transposed, corner)
	AddGram(second, -1, corner, Plain)
	return CholeskyInPlace(second)
}

// InverseUpper returns the inverse of the upper triangular matrix u, by recursive blocks.
func InverseUpper(u Matrix) Matrix {
	inverse := New(u.Rows, u.Rows)
	invertUpper(inverse, u)
	return inverse
}

func invertUpper(dst, u Matrix) {
	const leaf = 32
	n := u.Rows
	if n <= leaf {
		for j := range n {
			dst.Set(j, j, 1)
			SolveUpperVector(u.Slice(0, j+1, 0, j+1), Plain, dst.Col(j)[:j+1])
		}
		return
	}
	mid := splitPoint(n)
	first, second, corner := dst.Slice(0, mid, 0, mid), dst.Slice(mid, n, mid, n), New(mid, n-mid)
	invertUpper(first, u.Slice(0, mid, 0, mid))
	invertUpper(second, u.Slice(mid, n, mid, n))
	Mul(corner, 1, u.Slice(0, mid, mid, n), Plain, second, Plain, 0)
	Mul(dst.Slice(0, mid, mid, n), -1, first, Plain, corner, Plain, 0)
}

// CholeskyInverse returns the upper triangle of (uᵀu)⁻¹.
func CholeskyInverse(u Matrix) Matrix {
	inverse := New(u.Rows, u.Rows)
	AddGram(inverse, 1, InverseUpper(u), Transposed)
	return inverse
}
