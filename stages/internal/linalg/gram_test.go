package linalg

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestBlockedGramAndCholeskyAgreeWithThePlainOnes(t *testing.T) {
	for _, n := range []int{1, 64, 65, 97, 211} {
		a, draws := New(n+7, n), rand.New(rand.NewPCG(1, uint64(n)))
		for i := range a.Data {
			a.Data[i] = draws.NormFloat64()
		}
		product := New(n, n)
		Mul(product, 1, a, Transposed, a, Plain, 0)
		want, _ := Cholesky(product)
		for op, m := range map[Op]Matrix{Plain: a, Transposed: a.Transpose()} {
			got := New(n, n)
			if AddGram(got, 1, m, op); !CholeskyInPlace(got) {
				t.Fatalf("size %d: no factor", n)
			}
			for j := range n {
				for i := range j + 1 {
					if !(math.Abs(got.At(i, j)-want.At(i, j)) < 1e-9) {
						t.Fatalf("size %d: entry (%d, %d) is %v, want %v", n, i, j, got.At(i, j), want.At(i, j))
					}
				}
			}
		}
		if product.Set(n-1, n-1, -1); CholeskyInPlace(product) {
			t.Errorf("size %d: factored an indefinite matrix", n)
		}
	}
}
