package stages

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

func init() {
	moreVariants = append(moreVariants, func(s *testStudy) []variant {
		f := func(x []float64) float64 { return math.Exp(x[0]*x[1]) + x[2] }
		runs, more := s.runs(30, f, func(x []float64) float64 { return x[1] }), s.runs(31, f)
		return []variant{
			{"fit", "bayes", with{"from": more, "solver": "bayes"}, with{"transform": "log", "degree": 3}},
			{"fit", "families", with{"from": s.runs(24, func(x []float64) float64 { return max(x[0], x[1]/3) }), "solver": "kriging"}, with{"solver": "network"}},
			{"indices", "bayes", with{"from": s.stage("fit", with{"from": more, "solver": "bayes"})}, with{"order": 1}},
			{"propose", "tails", with{"from": runs, "n": 5, "output": "y"}, with{"from": more, "n": 6, "fraction": 0.1, "output": "z", "stream": "other"}},
		}
	})
}

func (s *testStudy) tryExpand(attributes with) ([]*Stage, []*Problem) {
	settings := map[string]Setting{}
	for name, v := range attributes {
		settings[name] = settingOf(v)
	}
	return Expand("extremum", "e", settings, s.scope)
}

// expand returns an extremum's stages by address.
func (s *testStudy) expand(attributes with) map[string]*Stage {
	s.t.Helper()
	all, problems := s.tryExpand(attributes)
	if problems != nil {
		s.t.Fatal(problems)
	}
	byAddress := map[string]*Stage{}
	for _, stage := range all {
		byAddress[stage.Address()] = stage
	}
	return byAddress
}

// The bottom 5% of a + 2b is a triangle, on which a and 2b are exchangeable: each
// total is a half, though overall they are 0.2 and 0.8.
func TestExtremumFindsAKnownTail(t *testing.T) {
	s := unitStudy(t, "a", "b")
	model := s.model("m", func(x []float64) float64 { return x[0] + 2*x[1] })
	for _, source := range []with{{"model": model, "budget": 60}, {"from": s.stage("evaluate", with{"from": s.stage("sample", with{"n": 30}), "model": model})}} {
		all := s.expand(source)
		for key, want := range map[string]float64{"global": 0.2, "bottom": 0.5, "top": 0.5} {
			summary := s.run(all["indices.e."+key]).Summary()
			r := summary.Result.Get("y")
			wantNear(t, r, want, 0.01, "total", "a")
			if ends := r.Get("interval", "total", "a").Items(); floatOf(ends[0]) > want || floatOf(ends[1]) < want || summary.Warnings != nil {
				t.Errorf("%s: the interval %v should hold %v, with no warning: %q", key, ends, want, summary.Warnings)
			}
		}
	}
}

func TestRoundsSpendTheBudgetAndDoNotDependOnIt(t *testing.T) {
	s := unitStudy(t, "a", "b", "c")
	model := s.model("m", func(x []float64) float64 { return x[0] })
	var before []int
	for _, budget := range []int{13, 50, 51, 400, 777, 10000, 1000000} {
		var sizes []int
		spent := 0
		all, _ := s.tryExpand(with{"model": model, "budget": budget})
		for _, step := range all {
			if stage.ShapeOf(step).RunsModel {
				sizes, spent = append(sizes, stage.ShapeOf(step).Rows), spent+stage.ShapeOf(step).Rows
			}
		}
		if spent != budget || !slices.Equal(sizes[:len(before)], before) {
			t.Errorf("a budget of %d has the rounds %v, after %v", budget, sizes, before)
		}
		before = sizes[:len(sizes)-1]
	}
}

func TestExtremumRunsEachDiscretePointOnce(t *testing.T) {
	s := newStudy(t, discreteInput("a", 1, 2, 3, 4, 5, 6, 7, 8), discreteInput("b", 1, 2, 3, 4, 5, 6, 7))
	seen, calls := map[[2]float64]bool{}, 0
	all := s.expand(with{"budget": 400, "model": s.model("m", func(x []float64) float64 {
		seen[[2]float64(x)], calls = true, calls+1
		return x[0] + x[1]
	})})
	wantNear(t, s.run(all["indices.e.global"]).Summary().Result, 63.0/(63+48), 1e-6, "y", "total", "a")
	if calls != 56 || len(seen) != 56 {
		t.Errorf("%d runs at %d of 56 points", calls, len(seen))
	}
}

func TestExtremumOutlivesARoundThatFailsWhole(t *testing.T) {
	s := unitStudy(t, "a", "b")
	calls := 0
	all := s.expand(with{"budget": 103, "on_failure": "drop", "model": s.model("m", func(x []float64) float64 {
		if calls++; calls > 50 && calls <= 100 {
			return math.NaN()
		}
		return x[0] + 2*x[1]
	})})
	wantNear(t, s.run(all["indices.e.global"]).Summary().Result, 0.2, 1e-3, "y", "total", "a")
	wantWarning(t, s.run(all["evaluate.e.round2"]), "Dropped 50 of 50 points")
	if calls != 103 {
		t.Errorf("%d runs of a budget of 103", calls)
	}
}

func TestExtremumWarnsOfATailThatNoiseHides(t *testing.T) {
	s := unitStudy(t, "a", "b")
	all := s.expand(with{"budget": 100, "model": s.model("m", func(x []float64) float64 {
		return x[0] + x[1] + 0.06*math.Sin(1e6*x[0]*x[1])
	})})
	if w := s.run(all["fit.e.final"]).Summary().Warnings; w != nil {
		t.Errorf("the fit is good overall, but: %q", w)
	}
	wantWarning(t, s.run(all["indices.e.top"]), "poor inside this tail")
}

func TestExtremumGivesTheSameBitsOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var digests []string
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		s := newStudy(t, input("a", "lognormal", 0, 0.3), input("b", "uniform", 1, 2))
		all := s.expand(with{"budget": 70, "model": s.model("m", func(x []float64) float64 { return x[0] * x[0] / (x[1] + 0.1*x[0]) })})
		digests = append(digests, s.digest(all["fit.e.final"])+s.digest(all["indices.e.top"]))
	}
	if digests[0] != digests[1] {
		t.Errorf("the digests differ: %v", digests)
	}
}

func TestExtremumRefusals(t *testing.T) {
	s := unitStudy(t, "a", "b")
	f := func(x []float64) float64 { return x[0] }
	model, runs := s.model("m", f), s.runs(30, f)
	for want, attributes := range map[string]with{
		"needs model and budget":  {},
		"needs budget":            {"model": echoProgram(t, "a"), "output": "y"},
		"only used with a budget": {"model": model, "solver": "network"},
		"at least 12 runs":        {"model": model, "budget": 11},
		"Budget already spent":    {"model": model, "from": runs, "budget": 20},
		"from spends no runs":     {"from": runs, "budget": 100},
		"Write 5% as 0.05":        {"from": runs, "fraction": 5},
		"lists 0.1 twice":         {"from": runs, "profile": List{Number(0.1), Number(0.1)}},
		"Which output":            {"model": s.model("m", f, f), "budget": 100, "above": 1},
	} {
		if _, problems := s.tryExpand(attributes); len(problems) != 1 || !strings.Contains(problems[0].Error(), want) {
			t.Errorf("got %v, want one problem with %q", problems, want)
		}
	}
}
