package linalg

import "slices"

// leverageGroup is how many columns of Q are held at a time.
const leverageGroup = 256

// Leverages returns the diagonal h of the hat matrix A(AᵀA)⁻¹Aᵀ.
//
// With Q = [Q₁ Q₂] split after n columns, h[i] is the squared norm of row i of
// Q₁, and 1 - h[i] that of Q₂. It forms whichever is cheaper. Leave-one-out
// errors divide by 1 - h, so a value near 1 always comes from Q₂, and a row
// that the fit must pass through has h = 1 rather than 1 plus noise.
func (f *QR) Leverages() []float64 {
	m, n := float64(f.a.Rows), float64(f.a.Cols)
	// Multiply-adds, over n: mn - n²/3 for Q₁, and (m-n)(2m-n) for Q₂.
	if float64(3*(m-n)*(m+m-n)) < float64(n*(m+m+m-n)) {
		h := f.rowSquares(f.a.Cols, f.a.Rows)
		for i, rest := range h {
			h[i] = max(0, 1-rest)
		}
		return h
	}
	h := f.rowSquares(0, f.a.Cols)
	f.refineNearOne(h)
	return h
}

// rowSquares returns the squared norm of each row of columns [lo, hi) of Q.
func (f *QR) rowSquares(lo, hi int) []float64 {
	squares := make([]float64, f.a.Rows)
	for ; lo < hi; lo += leverageGroup {
		q := f.columnsOfQ(lo, min(hi, lo+leverageGroup))
		for j := range q.Cols {
			addProduct(squares, q.Col(j), q.Col(j))
		}
	}
	return squares
}

// refineNearOne recomputes the leverages near 1 as 1 - ‖Q₂ᵀeᵢ‖². There are
// hardly more than n of them, because the leverages add up to n.
func (f *QR) refineNearOne(h []float64) {
	var high []int
	for i, v := range h {
		if v > 0.999 {
			high = append(high, i)
		}
	}
	for rows := range slices.Chunk(high, leverageGroup) {
		units := New(len(h), len(rows))
		for j, i := range rows {
			units.Set(i, j, 1)
		}
		f.ApplyQT(units)
		for j, i := range rows {
			rest := units.Col(j)[f.a.Cols:]
			h[i] = 1 - dot(rest, rest)
		}
	}
}
