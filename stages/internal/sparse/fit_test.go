package sparse

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

func TestBoreholeTotals(t *testing.T) {
	for name, points := range map[string]sampler{"random": design.Random, "sobol": design.Sobol} {
		var worst []float64
		for seed := range 61 {
			s, x, y := borehole.sample(points, seed, 150, 5)
			worst = append(worst, worstTotal(must(LARS(t.Context(), s, x, y)).Poly, boreholeTotals))
		}
		t.Logf("%s: median %.2g", name, median(worst))
		if !(median(worst) <= 0.002) {
			t.Errorf("%s: errors %v", name, worst)
		}
	}
}

func TestFewRunsNeverCollapse(t *testing.T) {
	for seed := range 200 {
		s, x, y := borehole.sample(design.Random, seed, 60, 5)
		p := must(LARS(t.Context(), s, x, y)).Poly
		if worst := worstTotal(p, boreholeTotals); len(p.Terms) < 6 || !(worst < 0.1) {
			t.Errorf("seed %d: %d terms, error %g", seed, len(p.Terms), worst)
		}
	}
}

func TestIshigamiPassesItsPlateaus(t *testing.T) {
	eachSolver(t, func(t *testing.T, solve solver) {
		s, x, y := ishigami.sample(design.Sobol, 1, 150, 12)
		fit := must(solve(t.Context(), s, x, y))
		if worst := worstTotal(fit.Poly, []float64{0.557589, 0.442411, 0.243684}); !(worst < 0.005) || fit.Degree < 10 {
			t.Errorf("degree %d, error %g", fit.Degree, worst)
		}
	})
}

func TestNoiseGetsAPoorQ2(t *testing.T) {
	eachSolver(t, func(t *testing.T, solve solver) {
		for seed := range 10 {
			s, x, y := noise(seed, 60)
			if seed%2 == 1 { // every run twice
				y = slices.Repeat(y, 2)
				for j := range x {
					x[j] = slices.Repeat(x[j], 2)
				}
			}
			if q2 := must(solve(t.Context(), s, x, y)).Q2; !(q2 < 0.3) {
				t.Errorf("seed %d: Q2 = %g", seed, q2)
			}
		}
	})
}

func TestSparsePolynomialsAreRecovered(t *testing.T) {
	eachSolver(t, func(t *testing.T, solve solver) {
		for seed := range 12 {
			s, x, _ := borehole.sample(design.Random, seed, 100, 4)
			all, size := s.basis(4).Terms, []float64{1, 1, 1e-200}[seed%3]
			want := pce.Constant(s.Families, []float64{2, 1e6, 0}[seed%3])
			for k, j := range slices.Sorted(slices.Values(s.Stream.Sub(9).Choose(len(all)-1, 5))) {
				want.Terms, want.Coef = append(want.Terms, all[j+1]), append(want.Coef, size*(float64(k)-1.7))
			}
			got := must(solve(t.Context(), s, x, must(want.Eval(t.Context(), x))))
			near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*size+1e-15*want.Coef[0] }
			if !slices.EqualFunc(got.Poly.Terms, want.Terms, slices.Equal) || !slices.EqualFunc(got.Poly.Coef, want.Coef, near) {
				t.Errorf("seed %d: got %v, want %v", seed, got.Poly.Coef, want.Coef)
			}
		}
	})
}

func TestDiscreteAndDuplicateInputs(t *testing.T) {
	coin := dist.Spec{Family: "discrete", Values: []float64{0, 1}}
	f := func(x []float64) float64 { return x[0] + 2*x[0]*x[1] }
	eachSolver(t, func(t *testing.T, solve solver) {
		s, x, y := model{[]dist.Spec{coin, coin}, f}.sample(design.Random, 1, 40, 3)
		if fit := must(solve(t.Context(), s, x, y)); len(fit.Poly.Terms) != 4 || !(fit.Q2 > 1-1e-12) {
			t.Errorf("discrete: %+v", fit)
		}
		s, x, y = cube(4, f).sample(design.Random, 1, 40, 3)
		x[2], x[3] = x[0], make([]float64, 40)
		if fit := must(solve(t.Context(), s, x, y)); !(fit.Q2 > 1-1e-12) {
			t.Errorf("duplicate: %+v", fit)
		}
	})
}

func TestDegenerateRuns(t *testing.T) {
	eachSolver(t, func(t *testing.T, solve solver) {
		s, x, y := borehole.sample(design.Random, 1, 3, 3)
		if fit := must(solve(t.Context(), s, x, y)); !math.IsNaN(fit.Q2) || !(fit.R2 > 0) {
			t.Errorf("three runs: %+v", fit)
		}
		fit := must(solve(t.Context(), s, x, []float64{7, 7, 7}))
		if !slices.Equal(fit.Poly.Coef, []float64{7}) || !math.IsNaN(fit.R2) || !math.IsNaN(fit.Q2) {
			t.Errorf("constant: %+v", fit)
		}
		if _, err := solve(t.Context(), s, x, []float64{1, math.NaN(), 2}); err == nil {
			t.Error("NaN was accepted")
		}
		s, x, y = borehole.sample(design.Random, 1, 20, 2)
		clear(y[1:]) // one fold trains on a constant
		if q2 := must(solve(t.Context(), s, x, y)).Q2; !(q2 < 0) {
			t.Errorf("one spike: Q2 = %g", q2)
		}
	})
}

func TestCancellationDuringTheSearch(t *testing.T) {
	eachSolver(t, func(t *testing.T, solve solver) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		s, x, y := noise(1, 30)
		s.Set = func(degree int) pce.IndexSet { cancel(); return pce.Total(degree) }
		if _, err := solve(ctx, s, x, y); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func BenchmarkBorehole300RunsDegree5(b *testing.B) {
	s, x, y := borehole.sample(design.Random, 1, 300, 5)
	for _, name := range []string{"LARS", "OMP", "BPDN"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(solvers[name](b.Context(), s, x, y))
			}
		})
	}
}
