package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(3, 4)) }

func random(rng *rand.Rand, rows, cols int) Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = float64(int64(rng.Uint64())) * 0x1p-63
	}
	return m
}

// inner returns the view of m inside a border one entry wide.
func inner(m Matrix) Matrix { return m.Slice(1, m.Rows-1, 1, m.Cols-1) }

func randomView(rng *rand.Rand, rows, cols int) Matrix { return inner(random(rng, rows+2, cols+2)) }

func toGonum(m Matrix) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Transpose().Data) }

func times(a Matrix, op Op, b Matrix) Matrix {
	rows, _ := op.shape(a)
	c := New(rows, b.Cols)
	Mul(c, 1, a, op, b, Plain, 0)
	return c
}

func sameBits(x, y []float64) bool {
	return slices.EqualFunc(x, y, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) })
}

func wantClose(t *testing.T, what string, got, want Matrix, tolerance float64) {
	t.Helper()
	if got.Rows != want.Rows || got.Cols != want.Cols {
		t.Fatalf("%s is %d × %d, want %d × %d", what, got.Rows, got.Cols, want.Rows, want.Cols)
	}
	for j := range want.Cols {
		for i, w := range want.Col(j) {
			if g := got.At(i, j); math.IsNaN(g-w) || math.Abs(g-w) > tolerance {
				t.Fatalf("%s (%d × %d): entry (%d, %d) is %g, want %g", what, want.Rows, want.Cols, i, j, g, w)
			}
		}
	}
}

func TestViewsShareAndCopiesDoNot(t *testing.T) {
	m := FromColumns([][]float64{{1, 2, 3}, {4, 5, 6}})
	view := m.Slice(1, 3, 1, 2)
	clone := view.Clone()
	view.Set(1, 0, 9)
	if !slices.Equal(m.Data, []float64{1, 2, 3, 4, 5, 9}) || !slices.Equal(clone.Data, []float64{5, 6}) {
		t.Errorf("matrix %v, clone %v", m.Data, clone.Data)
	}
}

func TestTranspose(t *testing.T) {
	eachKernel(func(name string) {
		for size := range 14 * 14 {
			m := randomView(seeded(), size/14, size%14)
			want := New(m.Cols, m.Rows)
			for j := range m.Cols {
				for i, v := range m.Col(j) {
					want.Set(j, i, v)
				}
			}
			wantClose(t, name, m.Transpose(), want, 0)
		}
	})
}

func TestMisusePanics(t *testing.T) {
	short, long := make([]float64, 3), make([]float64, 4)
	for name, f := range map[string]func(){
		"Dot":        func() { Dot(long, short) },
		"Axpy":       func() { Axpy(long, 1, short) },
		"Product":    func() { Product(long, long, short) },
		"Combine":    func() { Combine(long, 0, []float64{1}, [][]float64{short}) },
		"Slice":      func() { New(2, 2).Slice(0, 3, 0, 1) },
		"Mul shapes": func() { Mul(New(2, 2), 1, New(2, 3), Plain, New(2, 2), Plain, 0) },
		"Mul data":   func() { Mul(New(2, 2), 1, Matrix{2, 2, 2, short}, Plain, New(2, 2), Plain, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			f()
		})
	}
}
