package stages

import (
	"math"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func (s *testStudy) warnings(last *Stage) (all []string) {
	all = append(all, s.run(last).Summary().Warnings...)
	for _, up := range last.Upstream() {
		all = append(all, s.warnings(up)...)
	}
	return all
}

func (s *testStudy) tailOf(fitted *Stage, side string) *Stage {
	pool := s.stage("evaluate", with{"from": s.stage("sample", with{"n": 100000, "stream": "pool"}), "model": fitted})
	return s.stage("filter", with{"from": pool, "side": side})
}

// noiseAt is a standard normal number that looks unrelated to the point.
func noiseAt(x []float64) float64 {
	return random.New(int64(math.Float64bits(x[0])>>1), 0, "noise").Normal(0)
}

func TestAFitThatIsPoorOnlyInItsTail(t *testing.T) {
	s := unitStudy(t, "a", "b")
	fitted := s.stage("fit", with{"from": s.runs(200, func(x []float64) float64 { return math.Exp(3 * (x[0] + x[1])) }), "degree": 4})
	if w := s.warnings(s.stage("indices", with{"from": fitted, "over": s.tailOf(fitted, "top")})); w != nil {
		t.Errorf("the top is fitted well, but: %q", w)
	}
	bottom := s.tailOf(fitted, "bottom")
	wantWarning(t, s.run(s.stage("indices", with{"from": fitted, "over": bottom})), "poor inside this tail")

	exact := s.model("m", func(x []float64) float64 { return math.Exp(3 * (x[0] + x[1])) })
	runs := s.stage("evaluate", with{"from": s.stage("resample", with{"from": bottom, "n": 100}), "model": exact})
	wantWarning(t, s.run(s.stage("indices", with{"from": s.stage("fit", with{"from": runs})})), "disagree on where the tail is")
}

func TestACopulaFarFromItsTail(t *testing.T) {
	s := unitStudy(t, "a", "b")
	fitted := s.stage("fit", with{"from": s.runs(50, func(x []float64) float64 { return power(x[0]+x[1]-1, 2) }), "degree": 2})
	saddle := s.stage("fit", with{"from": s.runs(50, func(x []float64) float64 { return power((x[0]-0.5)*(x[1]-0.5), 2) }), "degree": 4})
	wantWarning(t, s.run(s.stage("indices", with{"from": saddle, "over": s.stage("kde", with{"from": s.tailOf(saddle, "bottom")})})), "of this copula lies inside")
	if w := s.warnings(s.stage("indices", with{"from": fitted, "over": s.tailOf(fitted, "top")})); w != nil {
		t.Errorf("an exact tail of an exact fit: %q", w)
	}
}

func TestARankingLeftOpenAndATrueTie(t *testing.T) {
	s := unitStudy(t, "a", "b")
	noisy := s.runs(30, func(x []float64) float64 { return x[0] + x[1] + 0.11*noiseAt(x) })
	wantWarning(t, s.run(s.stage("indices", with{"from": s.stage("fit", with{"from": noisy, "degree": 1})})), "cannot settle whether")
	tied := s.runs(60, func(x []float64) float64 { return math.Exp(x[0]) + math.Exp(x[1]) })
	if w := s.warnings(s.stage("indices", with{"from": s.stage("fit", with{"from": tied})})); w != nil {
		t.Errorf("a true tie: %q", w)
	}
	lopsided := s.runs(30, func(x []float64) float64 { return x[0] + 0.15*noiseAt(x) })
	wantWarning(t, s.run(s.stage("indices", with{"from": s.stage("fit", with{"from": lopsided, "degree": 1})})), "are rough")
}

func TestARidgeThatMissesVariance(t *testing.T) {
	s := unitStudy(t, "a", "b", "c")
	runs := s.runs(100, func(x []float64) float64 { return x[0] + x[1] + 1.5*power(x[2]-0.5, 2) })
	ridge := func(dimension int) *Stage {
		return s.stage("fit", with{"from": runs, "subspace": s.stage("subspace", with{"from": runs, "dimension": dimension})})
	}
	wantWarning(t, s.run(ridge(1)), "outside its directions")
	if w := s.warnings(ridge(2)); w != nil {
		t.Errorf("a whole ridge: %q", w)
	}
}

func TestAnIllConditionedFit(t *testing.T) {
	s := unitStudy(t, "a", "b")
	sum := s.runs(20000, func(x []float64) float64 { return x[0] + x[1] })
	band := s.stage("filter", with{"from": sum, "above": 0.99, "below": 1.01})
	wantWarning(t, s.run(s.stage("fit", with{"from": band, "degree": 5})), "ill-conditioned")
}

// Each function is g(a) + 2b, whose total for b is (1/3) / (1/3 + Var g).
func TestHardFunctionsGetTheAnswerOrAWarning(t *testing.T) {
	for name, c := range map[string]struct {
		g        func(x []float64) float64
		variance float64
	}{
		"step":  {func(x []float64) float64 { return 2 * math.Floor(x[0]+0.3) }, 0.84},
		"waves": {func(x []float64) float64 { return math.Sin(24 * math.Pi * x[0]) }, 0.5},
		"noise": {func(x []float64) float64 { return 3*x[0] + 0.4*noiseAt(x) }, 0.75},
	} {
		for _, solver := range []string{"lstsq", "lars"} {
			for seed := range int64(3) {
				s := unitStudy(t, "a", "b")
				s.seed = seed
				runs := s.runs(150, func(x []float64) float64 { return c.g(x) + 2*x[1] })
				last := s.stage("indices", with{"from": s.stage("fit", with{"from": runs, "solver": solver})})
				r, want := s.run(last).Summary().Result.Get("y"), 1/(1+3*c.variance)
				ends := r.Get("interval", "total", "b").Items()
				right := math.Abs(floatOf(r.Get("total", "b"))-want) < 0.05 && floatOf(ends[0]) <= want && want <= floatOf(ends[1])
				if !right && s.warnings(last) == nil {
					t.Errorf("%s by %s: %s with no warning, want %.3f", name, solver, jsonOf(r), want)
				}
			}
		}
	}
}
