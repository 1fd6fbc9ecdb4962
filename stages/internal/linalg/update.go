package linalg

// updateCols is how many columns an update takes at a time: few enough that
// they are still in the cache for its second product.
const updateCols = 4 * tileCols

// update is the transpose of a panel's reflector I - V T Vᵀ, with V packed once
// for all the columns that it will act on. It keeps no reference to V.
type update struct {
	first int
	v, vt strips
	t     Matrix
}

// prepare makes u the update of h, whose head must be empty.
func (u *update) prepare(h reflector) {
	u.first, u.t = h.first, h.t
	u.v.fill(h.tail, Plain)
	u.vt.fill(h.tail, Transposed)
}

// apply overwrites b with (I - V Tᵀ Vᵀ) b, with the bits of reflector.apply.
func (u *update) apply(b Matrix) {
	if u.t.Cols == 0 || b.Cols == 0 {
		return
	}
	b = b.Slice(u.first, b.Rows, 0, b.Cols)
	work := borrow(u.t.Cols, b.Cols)
	defer workspaces.Put(work)
	clear(work.x.Data)
	u.vt.addProduct(work.x, 1, b)
	Mul(work.y, 1, u.t, Transposed, work.x, Plain, 0)
	u.v.addProduct(b, -1, work.y)
}

// strips is a whole matrix cut into strips of tileRows rows, each in the order
// in which the kernel reads it.
type strips struct {
	rows, depth int
	data        []float64
}

// fill packs op(a), in the storage of an earlier call if that is large enough.
func (s *strips) fill(a Matrix, op Op) {
	s.rows, s.depth = op.shape(a)
	if size := ceilDiv(s.rows, tileRows) * tileRows * s.depth; len(s.data) < size {
		s.data = make([]float64, size)
	}
	if s.rows > 0 && s.depth > 0 {
		pack(s.data, a, op, 0, s.rows, 0, s.depth)
	}
}

// addProduct adds alpha s b to c, in the order of Mul.
func (s *strips) addProduct(c Matrix, alpha float64, b Matrix) {
	t := tile{aStep: tileRows, bStep: 1, bNext: b.Stride, cNext: c.Stride, alpha: alpha}
	for k := 0; k < s.depth; k += sumDepth {
		t.depth = min(sumDepth, s.depth-k)
		for i := 0; i < s.rows; i += tileRows {
			t.a, t.rows = s.data[i*s.depth+k*tileRows:], min(tileRows, s.rows-i)
			for j := 0; j < c.Cols; j += tileCols {
				t.b, t.c, t.cols = b.Data[k+j*b.Stride:], c.Data[i+j*c.Stride:], min(tileCols, c.Cols-j)
				t.multiply()
			}
		}
	}
}
