package stages

import (
	"math"
	"testing"
)

func ishigamiStudy(t *testing.T) (*testStudy, func([]float64) float64) {
	s := newStudy(t, input("a", "uniform", -math.Pi, math.Pi), input("b", "uniform", -math.Pi, math.Pi), input("c", "uniform", -math.Pi, math.Pi))
	return s, func(x []float64) float64 {
		return math.Sin(x[0])*(1+0.1*math.Pow(x[2], 4)) + 7*math.Sin(x[1])*math.Sin(x[1])
	}
}

func TestMonteCarloIndices(t *testing.T) {
	truth := map[[2]string]float64{
		{"first", "a"}: 0.3139052, {"first", "b"}: 0.4424111, {"first", "c"}: 0,
		{"total", "a"}: 0.5575889, {"total", "b"}: 0.4424111, {"total", "c"}: 0.2436837,
		{"second", "a,b"}: 0, {"second", "a,c"}: 0.2436837, {"second", "b,c"}: 0,
	}
	s, f := ishigamiStudy(t)
	model := s.model("m", f, func(x []float64) float64 { return f(x) + 1e6 })
	held, cases := 0, 0
	for s.seed = 1; s.seed <= 10; s.seed++ {
		for order := 1; order <= 2; order++ {
			points := s.stage("sample", with{"n": 4096, "method": "saltelli", "order": order})
			both := s.run(s.stage("indices", with{"from": s.stage("evaluate", with{"from": points, "model": model})})).Summary().Result
			for path, want := range truth {
				if path[0] == "second" && order == 1 {
					continue
				}
				wantNear(t, both, want, 0.03, "y", path[0], path[1])
				unshifted, _ := both.Get("y", path[0], path[1]).Float()
				wantNear(t, both, unshifted, 1e-9, "z", path[0], path[1])
				ends := both.Get("y", "interval", path[0], path[1]).Items()
				if cases++; floatOf(ends[0]) <= want && want <= floatOf(ends[1]) && floatOf(ends[1])-floatOf(ends[0]) < 0.2 {
					held++
				}
			}
		}
	}
	if float64(held) < 0.9*float64(cases) {
		t.Errorf("%d of %d intervals are narrow and hold the truth", held, cases)
	}
}

func TestMonteCarloDropsWholeBlocks(t *testing.T) {
	s := unitStudy(t, "a", "b")
	model := s.model("m", func(x []float64) float64 { return x[0] + 0*math.Sqrt(x[1]-0.1) })
	runs := s.stage("evaluate", with{"from": s.stage("sample", with{"n": 1024, "method": "saltelli"}), "model": model, "on_failure": "drop"})
	r := s.result("indices", with{"from": runs})
	wantNear(t, r, 1, 0.02, "total", "a")
	wantNear(t, r, 0, 0, "total", "b")
}

func TestZeroSkewnessIsNotDividedBy(t *testing.T) {
	s, f := ishigamiStudy(t)
	onGrid := s.stage("evaluate", with{"from": s.stage("sample", with{"method": "gauss", "degree": 12}), "model": s.model("m", f)})
	for s.seed = 1; s.seed <= 5; s.seed++ {
		for _, attributes := range []with{
			{"from": s.runs(200, f), "degree": 4},
			{"from": s.runs(600, f), "degree": 9},
			{"from": s.runs(2000, f), "degree": 14},
			{"from": s.runs(150, f), "degree": 12, "solver": "lars"},
			{"from": onGrid, "solver": "quadrature"},
		} {
			a := s.run(s.stage("indices", with{"from": s.stage("fit", attributes), "method": "skewness"}))
			wantWarning(t, a, "Read the contributions")
			if a.Summary().Result.Get("y", "contributions", "total", "a").IsNull() {
				t.Error("the contributions are null too")
			}
		}
	}
}

// An exponential of rate 1 has central moments 1, 2 and 9, so y = a − 2b has a
// third of 2 − 16, and a fourth of 9 + 144 + 24.
func TestMomentsOfASum(t *testing.T) {
	s := newStudy(t, input("a", "exponential", 1), input("b", "exponential", 1))
	fitted := s.stage("fit", with{"from": s.runs(30, func(x []float64) float64 { return x[0] - 2*x[1] }), "degree": 2})
	skewness := s.result("indices", with{"from": fitted, "method": "skewness"})
	wantNear(t, skewness, -14/math.Pow(5, 1.5), 1e-9, "skewness")
	wantNear(t, skewness, -2./14, 1e-9, "total", "a")
	wantNear(t, skewness, -16, 1e-9, "contributions", "first", "b")
	kurtosis := s.result("indices", with{"from": fitted, "method": "kurtosis"})
	wantNear(t, kurtosis, 177./25, 1e-9, "kurtosis")
	wantNear(t, kurtosis, 24./177, 1e-9, "second", "a,b")
	wantNear(t, kurtosis, 33./177, 1e-9, "total", "a")
}

// The gradient of a + b² is (1, 2b), so C = diag(1, 4).
func TestActivityScores(t *testing.T) {
	s := newStudy(t, input("a", "normal", 0, 1), input("b", "normal", 0, 1))
	fitted := s.stage("fit", with{"from": s.runs(30, func(x []float64) float64 { return x[0] + x[1]*x[1] }), "degree": 2})
	wantNear(t, s.result("indices", with{"from": fitted, "method": "activity"}), 0.2, 1e-9, "scores", "a")
	active := s.stage("subspace", with{"from": fitted, "method": "active", "dimension": 1})
	wantNear(t, s.run(active).Summary().Result.Get("y", "directions").Items()[0], 1, 1e-9, "b")
	r := s.result("indices", with{"from": active, "method": "activity"})
	wantNear(t, r, 0, 1e-9, "scores", "a")
	wantNear(t, r, 0.8, 1e-9, "scores", "b")
}

func TestAVarianceOutOfRangeIsNullWithAWarning(t *testing.T) {
	for _, scale := range []float64{1e-170, 1e-160, 1e160} {
		s := unitStudy(t, "a", "b")
		runs := s.runs(20, func(x []float64) float64 { return scale * (3*x[0] + 4*x[1]) })
		indices := s.stage("indices", with{"from": s.stage("fit", with{"from": runs, "degree": 1})})
		a := s.run(indices)
		r := a.Summary().Result.Get("y")
		wantWarning(t, a, "Its standard deviation is 1.44338e") // 5/√12
		wantNear(t, r, 9./25, 1e-9, "total", "a")
		if !r.Get("variance").IsNull() {
			t.Errorf("scale %g: the variance is %v", scale, floatOf(r.Get("variance")))
		}
	}
}
