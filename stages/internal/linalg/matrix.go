package linalg

import "github.com/tailwise-uq/tailwise/stages/internal/memory"

// Matrix is a column-major view of Data: entry (i, j) is Data[i+j*Stride].
// Copies of a Matrix share their entries.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// New returns a matrix of zeros.
func New(rows, cols int) Matrix {
	if rows < 0 || cols < 0 {
		panic("linalg: negative size")
	}
	data := memory.Floats(rows * cols)
	preferHugePages(data)
	return Matrix{Rows: rows, Cols: cols, Stride: rows, Data: data}
}

// FromColumns copies columns of equal length into a new matrix.
func FromColumns(cols [][]float64) Matrix {
	if len(cols) == 0 {
		return Matrix{}
	}
	m := New(len(cols[0]), len(cols))
	for j, col := range cols {
		sameLength(len(col), m.Rows)
		copy(m.Col(j), col)
	}
	return m
}

// At returns entry (i, j).
func (m Matrix) At(i, j int) float64 { return m.Col(j)[i] }

// Set stores v as entry (i, j).
func (m Matrix) Set(i, j int, v float64) { m.Col(j)[i] = v }

// Col returns column j as a view.
func (m Matrix) Col(j int) []float64 {
	if uint(j) >= uint(m.Cols) {
		panic("linalg: column out of range")
	}
	if m.Rows == 0 {
		return nil
	}
	start := j * m.Stride
	return m.Data[start : start+m.Rows : start+m.Rows]
}

// Slice returns rows [r0, r1) of columns [c0, c1) as a view.
func (m Matrix) Slice(r0, r1, c0, c1 int) Matrix {
	if r0 < 0 || r1 < r0 || r1 > m.Rows || c0 < 0 || c1 < c0 || c1 > m.Cols {
		panic("linalg: slice out of range")
	}
	view := Matrix{Rows: r1 - r0, Cols: c1 - c0, Stride: m.Stride}
	if r0 < r1 && c0 < c1 {
		view.Data = m.Data[r0+c0*m.Stride : r1+(c1-1)*m.Stride]
	}
	return view
}

// Clone returns a copy with Stride equal to Rows.
func (m Matrix) Clone() Matrix {
	c := New(m.Rows, m.Cols)
	for j := range m.Cols {
		copy(c.Col(j), m.Col(j))
	}
	return c
}

// Transpose returns mᵀ as a new matrix.
func (m Matrix) Transpose() Matrix {
	m.check()
	t := New(m.Cols, m.Rows)
	transpose(t, m)
	return t
}

func transposePortable(dst, src Matrix) {
	for j := range src.Cols {
		for i, v := range src.Col(j) {
			dst.Data[j+i*dst.Stride] = v
		}
	}
}

// check panics unless Data holds every entry. The assembly kernels have no
// bounds checks of their own.
func (m Matrix) check() {
	if m.Rows == 0 || m.Cols == 0 {
		return
	}
	if m.Rows < 0 || m.Cols < 0 || m.Stride < m.Rows || len(m.Data) < (m.Cols-1)*m.Stride+m.Rows {
		panic("linalg: matrix does not fit its data")
	}
}

// unitColumns returns columns [lo, hi) of the identity of order rows.
func unitColumns(rows, lo, hi int) Matrix {
	m := New(rows, hi-lo)
	for j := range m.Cols {
		m.Set(lo+j, j, 1)
	}
	return m
}

func sameLength(a, b int) {
	if a != b {
		panic("linalg: sizes do not match")
	}
}
