package stages

import (
	"math"
	"slices"
	"testing"
)

func init() {
	moreVariants = append(moreVariants, func(s *testStudy) []variant {
		y := func(x []float64) float64 { return x[0]*x[1] + x[2] }
		runs := s.runs(300, y)
		top := s.stage("filter", with{"from": runs, "side": "top"})
		return []variant{
			{"sample", "morris", with{"n": 4, "method": "morris"}, with{"levels": 6, "step": 1}},
			{"indices", "morris", with{"from": s.designRuns("morris", 4, y), "method": "morris"}, with{"from": s.designRuns("morris", 5, y)}},
			{"indices", "ks", with{"from": top, "method": "ks"}, with{"from": s.stage("filter", with{"from": runs, "side": "bottom"})}},
			{"indices", "shapley", with{"from": s.stage("fit", with{"from": runs, "degree": 2}), "method": "shapley"},
				with{"over": s.stage("kde", with{"from": top})}},
		}
	})
}

func (s *testStudy) designRuns(method string, n int, f func([]float64) float64) *Stage {
	s.t.Helper()
	return s.stage("evaluate", with{"from": s.stage("sample", with{"n": n, "method": method}), "model": s.model("m", f), "on_failure": "drop"})
}

func TestShapleyOfIshigami(t *testing.T) {
	s := newStudy(t, input("a", "uniform", -math.Pi, math.Pi), input("b", "uniform", -math.Pi, math.Pi), input("c", "uniform", -math.Pi, math.Pi))
	runs := s.runs(1000, func(x []float64) float64 {
		return math.Sin(x[0])*(1+0.1*math.Pow(x[2], 4)) + 7*math.Pow(math.Sin(x[1]), 2)
	})
	r := s.result("indices", with{"from": s.stage("fit", with{"from": runs, "degree": 12}), "method": "shapley"})
	a, b, ac := math.Pow(1+0.1*math.Pow(math.Pi, 4)/5, 2)/2, 49./8, 0.08*math.Pow(math.Pi, 8)/225
	for name, part := range map[string]float64{"a": a + ac/2, "b": b, "c": ac / 2} {
		wantNear(t, r, part/(a+b+ac), 1e-4, "shapley", name)
	}
}

// A density of independent points is all but independent, so sampling must agree with the coefficients.
func TestSampledShapleyAgreesWithTheCoefficients(t *testing.T) {
	s := newStudy(t, input("a", "uniform", 0, 1), input("b", "gamma", 3, 1), discreteInput("c", -1, 0, 2))
	runs := s.runs(8000, func(x []float64) float64 { return 3*x[0]*x[2] + x[1] })
	fitted := s.stage("fit", with{"from": runs, "degree": 2})
	exactly := s.result("indices", with{"from": fitted, "method": "shapley"})
	sampled := s.result("indices", with{"from": fitted, "method": "shapley", "over": s.stage("kde", with{"from": runs})})
	for _, name := range []string{"a", "b", "c"} {
		want, _ := exactly.Get("shapley", name).Float()
		wantNear(t, sampled, want, 0.01, "shapley", name)
	}
	top := s.stage("filter", with{"from": runs, "side": "top"})
	s.wantRefusal("indices", with{"from": fitted, "method": "shapley", "over": top}, "no conditionals", "kde")
	s.wantRefusal("indices", with{"from": s.stage("fit", with{"from": top, "degree": 1}), "method": "shapley"}, "no conditionals")
}

func groupedStudy(t *testing.T, groups ...string) *testStudy {
	s := unitStudy(t, "a", "b", "c", "d")
	for j, group := range groups {
		s.scope.Inputs[j].Group = group
	}
	return s
}

func TestGroupsSumTheirSets(t *testing.T) {
	s := groupedStudy(t, "g", "", "g", "alone")
	f := func(x []float64) float64 { return 4*x[0]*x[2] + 3*x[0]*x[1] + 2*x[3]*x[3] }
	fitted := s.stage("fit", with{"from": s.runs(100, f), "degree": 2})
	for _, method := range []string{"kurtosis", "skewness", "sobol"} {
		r := s.result("indices", with{"from": fitted, "method": method, "order": 4})
		at := func(path ...string) float64 { v, _ := r.Get(path...).Float(); return v }
		first, total := at("first", "a")+at("first", "c")+at("second", "a,c"), 1-at("first", "b")-at("first", "d")-at("second", "b,d")
		results := map[float64]Result{1e-9: s.result("indices", with{"from": fitted, "method": method, "order": 1})}
		if method == "sobol" {
			results[0.01] = s.result("indices", with{"from": s.designRuns("saltelli", 4096, f)})
		}
		for tolerance, got := range results {
			wantNear(t, got, first, tolerance, "groups", "first", "g")
			wantNear(t, got, total, tolerance, "groups", "total", "g")
			wantNear(t, got, at("total", "b"), tolerance, "groups", "total", "b")
			wantNear(t, got, at("first", "d"), tolerance, "groups", "first", "alone")
		}
	}
	groupedStudy(t, "b").wantRefusal("sample", with{"n": 8, "method": "saltelli"}, "Rename the group")
}

func TestRegroupingKeepsWhatItCan(t *testing.T) {
	keys := func(groups ...string) (fit, indices, saltelli string, points [][]float64) {
		s := groupedStudy(t, groups...)
		fitted := s.stage("fit", with{"from": s.runs(30, slices.Max), "degree": 1})
		design := s.stage("sample", with{"n": 8, "method": "saltelli"})
		_, points = s.run(design).Table()
		return s.key(fitted), s.key(s.stage("indices", with{"from": fitted})), s.key(design), points
	}
	fit, plain, plainDesign, before := keys()
	groupedFit, grouped, groupedDesign, after := keys("g", "g")
	_, renamed, renamedDesign, _ := keys("h", "h")
	if fit != groupedFit || plain == grouped || grouped == renamed || plainDesign == groupedDesign || groupedDesign != renamedDesign {
		t.Error("groups are in the wrong keys")
	}
	for j := range before {
		for i, v := range before[j] {
			if after[j][i/10*12+i%10] != v {
				t.Fatalf("grouping moved point %d", i)
			}
		}
	}
}

func TestKSComparesInsideWithOutside(t *testing.T) {
	s := newStudy(t, input("a", "uniform", 0, 1), input("b", "uniform", 0, 1),
		Input{Name: "c", Distribution: Distribution{Family: "discrete", Values: []float64{0, 1, 2}, Labels: []string{"p", "q", "r"}}})
	runs := s.runs(3000, func(x []float64) float64 { return x[0] - math.Abs(x[2]-1) })
	top := s.stage("filter", with{"from": runs, "above": 0.5})
	for _, attributes := range []with{{"from": top, "method": "ks"}, {"from": runs, "over": top, "method": "ks"}} {
		r := s.result("indices", attributes)
		wantNear(t, r, 0.6, 0.01, "statistic", "a")
		wantNear(t, r, 0, 0.02, "statistic", "b")
		wantNear(t, r, 0.8, 0.01, "statistic", "c")
		wantNear(t, r, 0, 1e-50, "p_value", "c")
	}
	s.wantRefusal("indices", with{"from": runs, "method": "ks"}, "No filter")
	s.wantRefusal("indices", with{"from": s.runs(50, slices.Max), "over": top, "method": "ks"}, "not a filter of")
}

func TestMorrisEffectsOfALinearModel(t *testing.T) {
	s := newStudy(t, input("a", "uniform", 1, 3), input("b", "normal", 0, 1), discreteInput("c", 1, 2, 10), discreteInput("d", 5),
		Input{Name: "e", Distribution: Distribution{Family: "discrete", Values: []float64{0, 1, 2}, Labels: []string{"p", "q", "r"}}})
	f := func(x []float64) float64 { return -3*x[0] + x[1] + x[2] + x[3] }
	failing := func(x []float64) float64 { return f(x) + 0*math.Log(x[0]-1) }
	runs := s.designRuns("morris", 20, failing)
	r := s.result("indices", with{"from": runs, "method": "morris"})
	const quantileGap = 1.1503493803760079 + 0.31863936396437514 // Φ⁻¹(7/8) − Φ⁻¹(3/8)
	for name, mu := range map[string]float64{"a": -6, "b": 2 * quantileGap, "c": 9, "d": 0} {
		wantNear(t, r, mu, 1e-9, "mu", name)
		wantNear(t, r, math.Abs(mu), 1e-9, "mu_star", name)
		wantNear(t, r, 0, 1e-9, "sigma", name)
	}
	if left, _ := r.Get("trajectories").Float(); left >= 20 || !r.Get("mu", "e").IsNull() {
		t.Errorf("result %s", jsonOf(r))
	}
	_, few := s.run(s.designRuns("morris", 5, f)).Table()
	_, more := s.run(s.designRuns("morris", 9, f)).Table()
	if !slices.EqualFunc(few, more, func(a, b []float64) bool { return slices.Equal(a, b[:len(a)]) }) {
		t.Error("a larger n changed the earlier trajectories")
	}
	s.wantRefusal("indices", with{"from": runs}, `Set method = "morris"`)
	s.wantRefusal("indices", with{"from": s.runs(20, f), "method": "morris"}, "Not a Morris design")
	s.wantRefusal("sample", with{"n": 5, "method": "morris", "levels": 5}, "even")
}

func TestNewMethodsFindNothingInRoundingErrors(t *testing.T) {
	s := groupedStudy(t, "g", "g")
	f := func(x []float64) float64 { return (x[0]+0.1)*3/(x[0]+0.1) + 0*x[1] }
	runs := s.runs(400, f)
	fitted := s.stage("fit", with{"from": runs, "degree": 2})
	for _, c := range []struct {
		attributes with
		path       []string
	}{
		{with{"from": fitted, "method": "shapley"}, []string{"shapley", "a"}},
		{with{"from": fitted, "method": "shapley", "over": s.stage("kde", with{"from": runs})}, []string{"shapley", "a"}},
		{with{"from": fitted, "method": "skewness"}, []string{"groups", "total", "g"}},
		{with{"from": s.designRuns("morris", 10, f), "method": "morris"}, []string{"mu_star", "a"}},
		{with{"from": s.stage("filter", with{"from": runs, "side": "top"}), "method": "ks"}, []string{"p_value", "a"}},
	} {
		a := s.run(s.stage("indices", c.attributes))
		wantWarning(t, a, "constant")
		if r := a.Summary().Result.Get("y"); !r.Get(c.path...).IsNull() || r.Get(c.path[0]).Keys() == nil {
			t.Errorf("result %s", jsonOf(r))
		}
	}
}
