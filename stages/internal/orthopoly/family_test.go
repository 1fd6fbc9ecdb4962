package orthopoly

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

func columns(degree, n int) [][]float64 {
	c := make([][]float64, degree)
	for k := range c {
		c[k] = make([]float64, n)
	}
	return c
}

func values(f Family, x float64) []float64 {
	psi := make([]float64, f.Degree()+1)
	f.Eval(x, psi)
	return psi
}

func TestColumnsMatchEval(t *testing.T) {
	f := familyOf(t, spec("gumbel", 1e11, 1e10), 6)
	x := column(20, func(r *rand.Rand) float64 { return 1e11 + 1e10*r.NormFloat64() })
	psi := columns(6, len(x))
	if n := testing.AllocsPerRun(1, func() { f.EvalColumns(x, psi) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
	for i, v := range x {
		at := values(f, v)
		for k := 1; k <= 6; k++ {
			if psi[k-1][i] != at[k] {
				t.Errorf("degree %d at %g: got %v, want %v", k, v, psi[k-1][i], at[k])
			}
		}
	}
}

func TestGaussHermiteOfThreePoints(t *testing.T) {
	nodes, weights := familyOf(t, spec("normal", 0, 2), 5).Gauss(3)
	want := []float64{-math.Sqrt(12), 0, math.Sqrt(12), 1.0 / 6, 2.0 / 3, 1.0 / 6}
	if got := slices.Concat(nodes, weights); !slices.EqualFunc(got, want, func(a, b float64) bool {
		return math.Abs(a-b) <= 1e-14*math.Abs(b)
	}) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// High moments rest on the smallest weights, so they show those to be accurate.
func TestGaussIsExactToItsDegree(t *testing.T) {
	for _, c := range []struct {
		spec   dist.Spec
		most   int
		moment func(k float64) float64
	}{
		{spec("exponential", 1), 61, func(k float64) float64 { return math.Gamma(k + 1) }},
		{spec("uniform", 0, 1), 61, func(k float64) float64 { return 1 / (k + 1) }},
		{spec("lognormal", 0, 1), 12, func(k float64) float64 { return math.Exp(k * k / 2) }},
	} {
		f := familyOf(t, c.spec, c.most-1)
		for _, n := range []int{1, 2, 7, c.most} {
			nodes, weights := f.Gauss(n)
			for k := 0.0; k < float64(2*n); k++ {
				var sum float64
				for i, x := range nodes {
					sum += weights[i] * math.Pow(x, k)
				}
				if !(math.Abs(sum/c.moment(k)-1) < 1e-12) {
					t.Errorf("%v, %d points: moment %v is %v, want %v", c.spec, n, k, sum, c.moment(k))
				}
			}
		}
	}
}

func TestInKeepsTheValues(t *testing.T) {
	f, points := familyOf(t, spec("gamma", 4, 1e-9), 8), []float64{3e-9, 5e-9, 9e-9}
	for _, g := range []Family{
		f, familyOf(t, spec("triangular", 2e-9, 8e-9, 9e-9), 10), FromPoints(points, nil, 8),
	} {
		for k, row := range f.In(g, 8) {
			if len(row) != min(k, g.Degree())+1 {
				t.Fatalf("row %d has %d entries", k, len(row))
			}
			for _, x := range points {
				var sum float64
				for m, psi := range values(g, x)[:len(row)] {
					sum += row[m] * psi
				}
				if want := values(f, x)[k]; !(math.Abs(sum-want) < 1e-12) {
					t.Errorf("degree %d at %g: got %v, want %v", k, x, sum, want)
				}
			}
		}
	}
}

func BenchmarkEvalColumns(b *testing.B) {
	f, x, psi := familyOf(b, spec("normal", 0, 1), 6), column(1024, (*rand.Rand).NormFloat64), columns(6, 1024)
	for b.Loop() {
		f.EvalColumns(x, psi)
	}
}
