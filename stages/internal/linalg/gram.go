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
