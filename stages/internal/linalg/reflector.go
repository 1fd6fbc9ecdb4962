package linalg

import (
	"math"
	"sync"
)

// householder finds the reflection I - tau v vᵀ that maps x, whose norm is
// given, to (beta, 0, ..., 0), and overwrites x with v, where v[0] = 1.
func householder(x []float64, norm float64) (beta, tau float64) {
	if norm == 0 {
		x[0] = 1
		return 0, 0
	}
	if norm < 0x1p-900 { // 1/norm could overflow
		scale(x, 0x1p600, x)
		beta, tau = householder(x, Norm(x))
		return beta * 0x1p-600, tau
	}
	beta = -math.Copysign(norm, x[0])
	tau = (beta - x[0]) / beta
	scale(x, 1/(x[0]-beta), x)
	x[0] = 1
	return beta, tau
}

// reflector is a product of Householder reflections in the compact form
// I - V T Vᵀ of Schreiber and Van Loan (SIAM J. Sci. Stat. Comput. 10, 1989).
// V is head stacked on tail, as R takes the place of head in the factored
// matrix. It acts on the rows from first on.
type reflector struct {
	first         int
	head, tail, t Matrix
}

// apply overwrites b with op(I - V T Vᵀ) b.
func (h reflector) apply(op Op, b Matrix) {
	width, split := h.t.Cols, h.first+h.head.Rows
	if width == 0 || b.Cols == 0 {
		return
	}
	top, bottom := b.Slice(h.first, split, 0, b.Cols), b.Slice(split, b.Rows, 0, b.Cols)
	work := borrow(width, b.Cols)
	defer workspaces.Put(work)
	if b.Cols < width {
		// Mul packs its first factor, so that should be the narrower one.
		xt := Matrix{Rows: b.Cols, Cols: width, Stride: b.Cols, Data: work.y.Data}
		Mul(xt, 1, bottom, Transposed, h.tail, Plain, 0)
		transpose(work.x, xt)
	} else {
		Mul(work.x, 1, h.tail, Transposed, bottom, Plain, 0)
	}
	if top.Rows > 0 {
		Mul(work.x, 1, h.head, Transposed, top, Plain, 1)
	}
	Mul(work.y, 1, h.t, op, work.x, Plain, 0)
	Mul(top, -1, h.head, Plain, work.y, Plain, 1)
	Mul(bottom, -1, h.tail, Plain, work.y, Plain, 1)
}

// workspace is two scratch matrices of one shape, with arbitrary contents.
type workspace struct {
	x, y    Matrix
	storage []float64
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func borrow(rows, cols int) *workspace {
	w, size := workspaces.Get().(*workspace), rows*cols
	if len(w.storage) < 2*size {
		w.storage = make([]float64, 2*size)
	}
	w.x = Matrix{Rows: rows, Cols: cols, Stride: rows, Data: w.storage[:size]}
	w.y = Matrix{Rows: rows, Cols: cols, Stride: rows, Data: w.storage[size : 2*size]}
	return w
}
