package linalg

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestElementaryFunctions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	spread := func(scale float64) func() float64 {
		return func() float64 { return scale * math.Pow(2*rng.Float64()-1, 5) }
	}
	for name, c := range map[string]struct {
		f    func(dst, x []float64)
		want func(float64) float64
		draw func() float64
		// floor is the size below which the error is absolute.
		floor float64
	}{
		"exp":  {Exp, math.Exp, spread(700), 0},
		"log":  {Log, math.Log, func() float64 { return math.Exp(spread(700)()) }, 0},
		"tanh": {Tanh, math.Tanh, spread(1000), 1},
		"abs":  {func(dst, x []float64) { SoftAbs(dst, x, 0.25) }, func(x float64) float64 { return math.Hypot(x, 0.5) }, spread(1e6), 0},
		"matern": {func(dst, x []float64) { Matern(dst, make([]float64, len(x)), x) }, func(x float64) float64 {
			r := math.Sqrt(max(x, 0))
			return (1 + r + r*r/3) * math.Exp(-r)
		}, spread(100), 0},
		"decay": {func(dst, x []float64) { Matern(make([]float64, len(x)), dst, x) }, func(x float64) float64 {
			r := math.Sqrt(max(x, 0))
			return (1 + r) * math.Exp(-r)
		}, spread(100), 0},
	} {
		x := make([]float64, 4003)
		for i := range x {
			x[i] = c.draw()
		}
		var first []float64
		eachKernel(func(kernel string) {
			got := make([]float64, len(x))
			c.f(got, x)
			for i, v := range x {
				if want := c.want(v); !(math.Abs(got[i]-want) <= 1e-15*max(math.Abs(want), c.floor)) {
					t.Fatalf("%s(%v) on %s = %v, want %v", name, v, kernel, got[i], want)
				}
			}
			if first == nil {
				first = got
			} else if !slices.Equal(got, first) {
				t.Errorf("%s has other bits on %s", name, kernel)
			}
		})
	}
}

func TestOrder(t *testing.T) {
	eachKernel(func(kernel string) {
		lo, hi := []float64{1, 5, -2, 7, 9}, []float64{2, 3, -2, -8, 4}
		if Order(lo, hi); !slices.Equal(lo, []float64{1, 3, -2, -8, 4}) || !slices.Equal(hi, []float64{2, 5, -2, 7, 9}) {
			t.Errorf("%s: %v and %v", kernel, lo, hi)
		}
	})
}
