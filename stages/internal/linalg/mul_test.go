package linalg

import (
	"math"
	"testing"
)

// literalMul is the documentation of Mul as a loop.
func literalMul(c Matrix, alpha float64, a, b Matrix, beta float64) {
	for j := range c.Cols {
		for i := range c.Rows {
			entry := 0.0
			if beta != 0 {
				entry = beta * c.At(i, j)
			}
			for lo := 0; lo < a.Cols; lo += 256 {
				s := 0.0
				for k := lo; k < min(a.Cols, lo+256); k++ {
					s = math.FMA(a.At(i, k), b.At(k, j), s)
				}
				entry = math.FMA(alpha, s, entry)
			}
			c.Set(i, j, entry)
		}
	}
}

func TestMulFollowsItsOrderAndStaysInBounds(t *testing.T) {
	rng := seeded()
	shapes := [][3]int{{0, 3, 2}, {3, 0, 2}, {3, 2, 0}, {1, 1, 600}, {400, 16, 70}, {49, 33, 256}, {151, 131, 257}}
	for size := range 26 * 10 {
		shapes = append(shapes, [3]int{1 + size/10, 1 + size%10, 1 + rng.IntN(9)})
	}
	for n, shape := range shapes {
		a, b := randomView(rng, shape[0], shape[2]), randomView(rng, shape[2], shape[1])
		start, beta := random(rng, shape[0]+2, shape[1]+2), []float64{0, 1, -0.7}[n%3]
		if beta == 0 {
			start.Set(1, 1, math.NaN())
		}
		want := start.Clone()
		literalMul(inner(want), 1.3, a, b, beta)
		eachKernel(func(name string) {
			for opA, a := range map[Op]Matrix{Plain: a, Transposed: a.Transpose()} {
				for opB, b := range map[Op]Matrix{Plain: b, Transposed: b.Transpose()} {
					got := start.Clone()
					Mul(inner(got), 1.3, a, opA, b, opB, beta)
					if !sameBits(got.Data, want.Data) {
						t.Fatalf("%s: shape %v, transposed %v and %v, beta %g", name, shape, opA, opB, beta)
					}
				}
			}
		})
	}
}
