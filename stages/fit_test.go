package stages

import (
	"math"
	"testing"
)

func TestConstantOutputsHaveNoIndices(t *testing.T) {
	one := func(x []float64) float64 { return math.Pow(math.Sin(x[0]), 2) + math.Pow(math.Cos(x[0]), 2) }
	for name, f := range map[string]func([]float64) float64{
		"zero":           func([]float64) float64 { return 0 },
		"exact":          func([]float64) float64 { return 0.1 },
		"last bit":       one,
		"cancelled":      func(x []float64) float64 { return one(x) - 1 },
		"lost low bits":  func(x []float64) float64 { return (x[0]*1e4 + 0.3) - x[0]*1e4 },
		"times a factor": func(x []float64) float64 { return (x[0]*3 + x[1]) - x[1] - x[0]*3 },
	} {
		t.Run(name, func(t *testing.T) {
			s := unitStudy(t, "a", "b")
			fitted := s.stage("fit", with{"from": s.runs(100, f), "degree": 3})
			wantWarning(t, s.run(fitted), "constant")
			a := s.run(s.stage("indices", with{"from": fitted}))
			wantWarning(t, a, "undefined")
			total := a.Summary().Result.Get("y", "total")
			if len(total.Keys()) != 2 || !total.Get("a").IsNull() || !total.Get("b").IsNull() {
				t.Errorf("totals %s", jsonOf(total))
			}
		})
	}
}

// For y = a + 2b + ab on standardised inputs the variance is 1 + 4 + 1.
func TestAwkwardScales(t *testing.T) {
	for _, c := range []struct{ shift, scale float64 }{{0, 1}, {1e6, 1}, {0, 1e-200}, {0, 1e140}, {1, 1e-9}} {
		s := newStudy(t, input("a", "normal", 1e11, 1e9), input("b", "normal", 1e-9, 1e-11), input("c", "normal", 10, 0.1))
		runs := s.runs(400, func(x []float64) float64 {
			a, b := (x[0]-1e11)/1e9, (x[1]-1e-9)/1e-11
			return c.shift + c.scale*(a+2*b+a*b)
		})
		fitted := s.stage("fit", with{"from": runs, "degree": 6})
		r := s.result("indices", with{"from": fitted})
		wantNear(t, r, 2./6, 1e-6, "total", "a")
		wantNear(t, r, 4./6, 1e-6, "first", "b")
		wantNear(t, r, 1./6, 1e-6, "second", "a,b")
		wantNear(t, r, 0, 1e-6, "total", "c")
		if warnings := s.run(fitted).Summary().Warnings; len(warnings) > 0 {
			t.Errorf("%+v: %q", c, warnings)
		}
	}
}

func TestDoubtfulFitsWarn(t *testing.T) {
	s := unitStudy(t, "a")
	wave := func(x []float64) float64 { return math.Sin(40 * x[0]) }
	wantWarning(t, s.run(s.stage("fit", with{"from": s.runs(100, wave), "degree": 3})), "poor")
	wantWarning(t, s.run(s.stage("fit", with{"from": s.runs(4, wave), "degree": 3})), "no Q²")

	// The top of a + b holds only a + b ≥ 3: three of the four pairs left.
	s = newStudy(t, discreteInput("a", 0, 1, 2), discreteInput("b", 0, 1, 2))
	top := s.stage("filter", with{"from": s.runs(900, func(x []float64) float64 { return x[0] + x[1] }), "above": 2.5})
	wantWarning(t, s.run(s.stage("fit", with{"from": top, "degree": 2})), "cannot tell 1 of the 4 terms")
}

// For y = a + 2b + ab on standardised inputs the variance is 1 + 4 + 1.
func TestEverySolverRecoversAPolynomial(t *testing.T) {
	s := newStudy(t, input("a", "normal", 0, 1), discreteInput("b", -1, 1), input("c", "gamma", 2, 1))
	model := s.model("m", func(x []float64) float64 { return 1e6 + x[0] + 2*x[1] + x[0]*x[1] })
	on := func(sample with) *Stage {
		return s.stage("evaluate", with{"from": s.stage("sample", sample), "model": model})
	}
	few, many := on(with{"n": 24}), on(with{"n": 100})
	for _, attributes := range []with{
		{"from": few, "degree": 6, "solver": "lars"},
		{"from": few, "degree": 6, "solver": "omp"},
		{"from": few, "degree": 4, "solver": "bpdn", "tolerance": 1e-8},
		{"from": many, "degree": 3, "index_set": "tensor"},
		{"from": many, "degree": 4, "index_set": "hyperbolic", "q": 0.5},
		{"from": on(with{"method": "gauss", "degree": 1}), "solver": "quadrature", "index_set": "tensor"},
		{"from": on(with{"method": "smolyak", "degree": 2}), "solver": "quadrature"},
	} {
		attributes["validate"] = on(with{"n": 10, "stream": "held out"})
		fitted := s.stage("fit", attributes)
		wantNear(t, s.run(fitted).Summary().Result, 0, 1e-5, "y", "validate", "worst")
		r := s.result("indices", with{"from": fitted})
		wantNear(t, r, 2./6, 1e-6, "total", "a")
		wantNear(t, r, 5./6, 1e-6, "total", "b")
	}
}

// The best line through a² on (0, 1) misses by a variance of 1/180, out of 4/45.
func TestValidate(t *testing.T) {
	s := unitStudy(t, "a")
	square := func(x []float64) float64 { return x[0] * x[0] }
	a := s.run(s.stage("fit", with{"from": s.runs(1024, square), "degree": 1, "validate": s.runs(2048, square)}))
	wantWarning(t, a, "leaves out 1024 held-out points")
	wantNear(t, a.Summary().Result, 15./16, 1e-3, "y", "validate", "q2")
	wantNear(t, a.Summary().Result, math.Sqrt(1./180), 1e-3, "y", "validate", "rmse")
}

func TestGramSchmidtGivesTheSamePolynomial(t *testing.T) {
	s := unitStudy(t, "a", "b")
	model := s.model("m", func(x []float64) float64 { return math.Exp(x[0] * x[1]) })
	top := s.stage("filter", with{"from": s.stage("evaluate", with{"from": s.stage("sample", with{"n": 8000}), "model": model}), "side": "top"})
	for _, law := range []*Stage{top, s.stage("kde", with{"from": top})} {
		runs := s.stage("evaluate", with{"from": s.stage("resample", with{"from": law, "n": 60}), "model": model})
		plain := s.run(s.stage("fit", with{"from": runs, "degree": 4})).Details().Get("coefficients", "y")
		orthogonal := s.run(s.stage("fit", with{"from": runs, "degree": 4, "basis": "gram_schmidt"})).Details().Get("coefficients", "y")
		for _, term := range plain.Keys() {
			want, _ := plain.Get(term).Float()
			wantNear(t, orthogonal, want, 1e-10, term)
		}
	}
}

// (u·v)² is of degree 2 in each direction, but only if they are turned to be u and v.
func TestTensorRidgeTurnsItsDirections(t *testing.T) {
	s := newStudy(t, input("a", "normal", 0, 1), input("b", "normal", 0, 1), input("c", "normal", 0, 1))
	runs := s.runs(120, func(x []float64) float64 {
		u, v := x[0]+x[1], x[2]
		return u*u*v*v + 3*u*v
	})
	found := s.stage("subspace", with{"from": runs, "dimension": 2, "degree": 4})
	r := s.result("fit", with{"from": runs, "subspace": found, "degree": 2, "index_set": "tensor"})
	wantNear(t, r, 9, 0, "terms")
	wantNear(t, r, 4, 0, "lift_degree")
	wantNear(t, r, 1, 1e-9, "q2")
}

func TestJoinedRunsCountOnce(t *testing.T) {
	s := unitStudy(t, "a")
	square := func(x []float64) float64 { return x[0] * x[0] }
	wantNear(t, s.result("fit", with{"from": List{s.runs(10, square), s.runs(15, square)}, "degree": 2}), 15, 0, "runs")
}

func TestRidgeFitStandsForTheModel(t *testing.T) {
	s := newStudy(t, input("a", "uniform", 0, 12), input("b", "normal", 5, 1), input("c", "uniform", 0, 1))
	f := func(x []float64) float64 { return math.Pow(x[0]/math.Sqrt(12)+x[1], 3) }
	runs := s.runs(60, f)
	found := s.stage("subspace", with{"from": runs, "dimension": 1})
	direction := s.run(found).Summary().Result.Get("y", "directions").Items()[0]
	wantNear(t, direction, math.Sqrt(0.5), 1e-6, "a")
	wantNear(t, direction, math.Sqrt(0.5), 1e-6, "b")

	ridge := s.result("indices", with{"from": s.stage("fit", with{"from": runs, "degree": 3, "subspace": found})})
	full := s.result("indices", with{"from": s.stage("fit", with{"from": runs, "degree": 3})})
	for _, name := range []string{"a", "b", "c"} {
		want, _ := full.Get("total", name).Float()
		wantNear(t, ridge, want, 1e-6, "total", name)
	}
	wantWarning(t, s.run(s.stage("fit", with{"from": runs, "degree": 3, "subspace": found, "lift_degree": 1})), "leaves out")
}
