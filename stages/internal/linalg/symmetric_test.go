package linalg

import (
	"math"
	"runtime"
	"slices"
	"testing"
)

func gram(n int) Matrix {
	a := random(seeded(), 2*n+3, n)
	return times(a, Transposed, a)
}

func TestCholeskyAndSolveUpper(t *testing.T) {
	for _, n := range []int{0, 1, 7, 33, 131} {
		a, b := gram(n), random(seeded(), n, 5)
		u, ok := Cholesky(a)
		if !ok {
			t.Fatalf("order %d refused", n)
		}
		wantClose(t, "UᵀU", times(u, Transposed, u), a, 1e-12)
		for _, op := range []Op{Plain, Transposed} {
			x := b.Clone()
			SolveUpper(u, op, x)
			wantClose(t, "op(U) x", times(u, op, x), b, 1e-13)
		}
	}
	for _, off := range []float64{1, 2, math.NaN()} {
		if _, ok := Cholesky(FromColumns([][]float64{{1, off}, {off, 1}})); ok {
			t.Errorf("correlation %g accepted", off)
		}
	}
}

func TestSymEigen(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, n := range []int{1, 8, 200} {
		a := gram(n)
		runtime.GOMAXPROCS(1)
		values, vectors, ok := SymEigen(a)
		if !ok || values[0] != slices.Max(values) || values[n-1] != slices.Min(values) {
			t.Fatalf("ok %v, values %v", ok, values)
		}
		stretched := vectors.Clone()
		for j, v := range values {
			Scale(stretched.Col(j), v, stretched.Col(j))
		}
		wantClose(t, "AV", times(a, Plain, vectors), stretched, 1e-11)
		wantClose(t, "VᵀV", times(vectors, Transposed, vectors), unitColumns(n, 0, n), 1e-13)
		runtime.GOMAXPROCS(5)
		if _, again, _ := SymEigen(a); !sameBits(again.Data, vectors.Data) {
			t.Errorf("order %d depends on the thread count", n)
		}
	}
	if _, _, ok := SymEigen(FromColumns([][]float64{{math.NaN()}})); ok {
		t.Error("NaN accepted")
	}
}
