package linalg

import (
	"math"
	"slices"
	"testing"
)

func TestSumsMatchLoopsAndEachOther(t *testing.T) {
	rng := seeded()
	for n := range 100 {
		x, y := random(rng, n, 1).Data, random(rng, n, 1).Data
		want := New(3, 1)
		for i := range n {
			want.Data[0] += x[i] * y[i]
			want.Data[1] += x[i]
			want.Data[2] = math.Hypot(want.Data[2], x[i])
		}
		var first []float64
		eachKernel(func(name string) {
			got := []float64{Dot(x, y), Sum(x), Norm(x)}
			wantClose(t, name, FromColumns([][]float64{got}), want, 1e-13)
			if first == nil {
				first = got
			} else if !sameBits(got, first) {
				t.Fatalf("%s, length %d: %v, portable %v", name, n, got, first)
			}
		})
	}
}

func TestElementwiseKernelsMatchLoops(t *testing.T) {
	m := random(seeded(), 101, 3)
	d, x, y := m.Col(0), m.Col(1), m.Col(2)
	for op, c := range map[string]struct {
		run  func(dst []float64)
		want func(i int) float64
	}{
		"Axpy":       {func(v []float64) { Axpy(v, 0.3, x[:len(v)]) }, func(i int) float64 { return math.FMA(0.3, x[i], d[i]) }},
		"Scale":      {func(v []float64) { Scale(v, 0.3, x[:len(v)]) }, func(i int) float64 { return 0.3 * x[i] }},
		"Product":    {func(v []float64) { Product(v, v, y[:len(v)]) }, func(i int) float64 { return d[i] * y[i] }},
		"AddProduct": {func(v []float64) { AddProduct(v, x[:len(v)], y[:len(v)]) }, func(i int) float64 { return math.FMA(x[i], y[i], d[i]) }},
		"no terms":   {func(v []float64) { Combine(v, 7, nil, nil) }, func(int) float64 { return 7 }},
		"Combine": {
			func(v []float64) { Combine(v, 7, []float64{0.3, -5}, [][]float64{x, v}) },
			func(i int) float64 { return math.FMA(-5, d[i], math.FMA(0.3, x[i], 7)) },
		},
	} {
		eachKernel(func(name string) {
			for n := range len(d) {
				got, want := slices.Clone(d), slices.Clone(d)
				c.run(got[:n])
				for i := range n {
					want[i] = c.want(i)
				}
				if !sameBits(got, want) {
					t.Fatalf("%s, %s, length %d: got %v, want %v", op, name, n, got, want)
				}
			}
		})
	}
}

func TestNormAtTheEndsOfTheRange(t *testing.T) {
	for _, s := range []float64{0, 0x1p-1074, 0x1p-530, 0x1p-450, 0x1p520, 0x1p1020, math.Inf(1)} {
		if got := Norm([]float64{3 * s, -4 * s}); got != 5*s {
			t.Errorf("Norm(3s, -4s) = %g for s = %g", got, s)
		}
	}
	if got := Norm([]float64{0, math.NaN()}); !math.IsNaN(got) {
		t.Errorf("Norm hides a NaN as %g", got)
	}
}
