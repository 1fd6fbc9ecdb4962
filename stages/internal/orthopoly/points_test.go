package orthopoly

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

func column(n int, draw func(*rand.Rand) float64) []float64 {
	r, x := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for i := range x {
		x[i] = draw(r)
	}
	return x
}

func TestFromPointsIsOrthonormalOnThePoints(t *testing.T) {
	for name, c := range map[string]struct {
		x      []float64
		degree int
	}{
		"far from zero": {column(5000, func(r *rand.Rand) float64 { return 1e11 + r.NormFloat64() }), 8},
		"tiny":          {column(5000, func(r *rand.Rand) float64 { return 1e-200 * r.Float64() }), 8},
		"skewed":        {column(5000, func(r *rand.Rand) float64 { return math.Exp(r.NormFloat64()) }), 8},
		"three levels":  {column(5000, func(r *rand.Rand) float64 { return 0.1 * float64(r.IntN(3)) }), 2},
		"twelve levels": {column(5000, func(r *rand.Rand) float64 { return float64(r.IntN(12)) }), 8},
		"constant":      {slices.Repeat([]float64{0.1}, 7), 0},
		"rounding":      {[]float64{0.3, math.Nextafter(0.3, 1), 1}, 1},
	} {
		for _, weights := range [][]float64{nil, column(len(c.x), (*rand.Rand).ExpFloat64)} {
			f := FromPoints(c.x, weights, 8)
			if e := gramError(f, c.x, weights); f.Degree() != c.degree || !(e < 1e-10) || !(f.Scale > 0) {
				t.Errorf("%s: degree %d, scale %g, Gram error %g", name, f.Degree(), f.Scale, e)
			}
		}
	}
}

func TestValuesOfWeightZeroDoNotCount(t *testing.T) {
	f := FromPoints([]float64{1, 1e300, 3}, []float64{2, 0, 2}, 4)
	if f.Degree() != 1 || f.Shift != 2 || f.Scale != 1 {
		t.Errorf("got %+v", f)
	}
}

// The last coefficients are where the Stieltjes procedure fails.
func TestEvenlySpacedValuesGiveGramPolynomials(t *testing.T) {
	const m = 80
	values := make([]float64, m)
	for i := range values {
		values[i] = float64(i)
	}
	f := familyOf(t, dist.Spec{Family: "discrete", Values: values}, 100)
	if f.Degree() != m-1 {
		t.Fatalf("degree %d", f.Degree())
	}
	for k, b := range f.B {
		n := float64(k + 1)
		if want := n / 2 * math.Sqrt((m*m-n*n)/(4*n*n-1)); !(math.Abs(b*f.Scale/want-1) < 1e-12) {
			t.Errorf("B[%d] = %v, want %v", k, b*f.Scale, want)
		}
	}
	nodes, weights := f.Gauss(m)
	for i := range nodes {
		if !(math.Abs(nodes[i]-values[i]) < 1e-11 && math.Abs(weights[i]*m-1) < 1e-11) {
			t.Errorf("node %d is %v with weight %v", i, nodes[i], weights[i])
		}
	}
}

func BenchmarkFromPoints(b *testing.B) {
	x := column(1e6, (*rand.Rand).NormFloat64)
	for b.Loop() {
		FromPoints(x, nil, 6)
	}
}
