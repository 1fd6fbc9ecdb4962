package stages

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"
)

func init() {
	moreVariants = append(moreVariants, func(s *testStudy) []variant {
		runs := s.runs(80, func(x []float64) float64 { return x[0]*x[1] + x[2]/(1+x[0]) })
		top := s.stage("filter", with{"from": runs, "side": "top", "fraction": 0.4})
		return []variant{
			{"indices", "hsic", with{"from": runs, "method": "hsic"}, with{"over": top, "from": top}},
			{"indices", "hsic_fit", with{"from": s.stage("fit", with{"from": runs, "degree": 2}), "method": "hsic"}, with{"over": top}},
		}
	})
}

func TestHSICAgreesWithOpenTURNS(t *testing.T) {
	var stored map[string]struct{ R2, Raw, P []float64 }
	data, err := os.ReadFile("testdata/hsic/openturns.json")
	if err == nil {
		err = json.Unmarshal(data, &stored)
	}
	if err != nil {
		t.Fatal(err)
	}
	s := newStudy(t)
	runs := s.stage("table", with{"file": "testdata/hsic/runs.csv", "outputs": "y"})
	top := s.stage("filter", with{"from": runs, "above": 6})
	for _, source := range []with{{"from": top, "method": "hsic"}, {"from": runs, "over": top, "method": "hsic"}} {
		r := s.result("indices", source)
		for form, prefix := range map[string]string{"hsic": "", "target": "target_", "conditional": "conditional_"} {
			for j, name := range []string{"a", "b", "c", "d"} {
				wantNear(t, r, stored[form].R2[j], 1e-8, form, name)
				wantNear(t, r, stored[form].Raw[j], 1e-9, prefix+"raw", name)
				// The two estimate the variance under independence in ways that differ by terms of order 1/n.
				if p := stored[form].P; p != nil {
					wantNear(t, r, p[j], 0.02, prefix+"p_value", name)
				}
			}
		}
	}
}

func TestHSICOfAFitAFormulaAndRunsAgree(t *testing.T) {
	s := newStudy(t, input("a", "normal", 0, 1), input("b", "uniform", 0, 1), input("idle", "uniform", 0, 1), namedLabels(t, "m", "iron", "oak", "tin"))
	y := func(x []float64) float64 { return x[0] + 3*x[1]*x[1] + []float64{0, 1.5, 0.5}[int(x[3])] }
	pool := s.runs(1<<15, y)
	top := s.stage("filter", with{"from": pool, "above": 4})
	truth := s.result("indices", with{"from": top, "method": "hsic"})
	for _, from := range []Setting{s.model("m", y), s.stage("fit", with{"from": s.runs(60, y), "solver": "bayes"})} {
		r := s.result("indices", with{"from": from, "over": top, "method": "hsic"})
		for _, form := range []string{"hsic", "target", "conditional"} {
			for _, name := range []string{"a", "b", "idle", "m"} {
				want := floatOf(truth.Get(form, name))
				wantNear(t, r, want, 0.003, form, name)
				if ends := r.Get("interval", form, name).Items(); !(floatOf(ends[0]) <= want && want <= floatOf(ends[1]) && floatOf(ends[1])-floatOf(ends[0]) < 0.1) {
					t.Errorf("%s of %s: interval %s, truth %v", form, name, jsonOf(r.Get("interval", form, name)), want)
				}
			}
		}
		if idle, label := floatOf(r.Get("p_value", "idle")), floatOf(r.Get("p_value", "m")); idle < 0.05 || label > 1e-6 {
			t.Errorf("p-values %v for the idle input and %v for the labels", idle, label)
		}
	}
}

func TestHSICCountsTheErrorOfAFit(t *testing.T) {
	s := unitStudy(t, "a", "b", "c")
	y := func(x []float64) float64 { return math.Abs(3*x[0]-1) + math.Sin(7*x[1]*x[2]) }
	formula, fitted := s.model("m", y), s.stage("fit", with{"from": s.runs(30, y), "solver": "auto"})
	under := func(model Setting) Result {
		pool := s.stage("evaluate", with{"from": s.stage("sample", with{"n": 1 << 14}), "model": model})
		return s.result("indices", with{"from": model, "method": "hsic", "over": s.stage("filter", with{"from": pool, "side": "top", "fraction": 0.1})})
	}
	truth, rough := under(formula), under(fitted)
	for _, form := range []string{"hsic", "target", "conditional"} {
		for _, name := range []string{"a", "b", "c"} {
			ends, want := rough.Get("interval", form, name).Items(), floatOf(truth.Get(form, name))
			t.Logf("%s of %s: %.3f (%.3f to %.3f), truth %.3f", form, name, floatOf(rough.Get(form, name)), floatOf(ends[0]), floatOf(ends[1]), want)
			if !(floatOf(ends[0]) <= want && want <= floatOf(ends[1])) {
				t.Errorf("%s of %s: the interval misses the truth", form, name)
			}
		}
	}
}

func TestHSICOfUnsuitableRuns(t *testing.T) {
	s := unitStudy(t, "a", "b")
	y := func(x []float64) float64 { return x[0] + x[1] }
	on := func(points *Stage) with {
		return with{"method": "hsic", "from": s.stage("evaluate", with{"from": points, "model": s.model("m", y)})}
	}
	s.wantRefusal("indices", on(s.stage("sample", with{"method": "gauss", "degree": 4})), `a "gauss" design`)
	s.wantRefusal("indices", on(s.stage("propose", with{"from": s.runs(20, y), "n": 20})), "chosen to improve a fit")
	s.wantRefusal("indices", on(s.stage("sample", with{"n": 5})), "at least 10 runs")
	s.wantRefusal("indices", with{"method": "hsic", "from": s.runs(20, y), "over": s.stage("sample", with{"n": 5})}, "is not a filter of")
	wantWarning(t, s.run(s.stage("indices", on(s.stage("sample", with{"method": "saltelli", "n": 8})))), "p-values are too small")

	wide := newStudy(t, input("a", "uniform", -10, 10))
	table := wide.stage("table", with{"file": "testdata/hsic/runs.csv", "outputs": "y"})
	wantWarning(t, wide.run(wide.stage("indices", with{"method": "hsic", "from": table})), "not spread like the distribution of a")

	constant := s.run(s.stage("indices", with{"method": "hsic", "from": s.runs(20, func([]float64) float64 { return 1 })}))
	wantWarning(t, constant, "y is constant")
	all := s.stage("filter", with{"from": s.runs(20, y), "above": -1})
	for _, from := range []with{{"from": all}, {"from": s.model("m", y), "over": all}} {
		from["method"] = "hsic"
		whole := s.run(s.stage("indices", from))
		wantWarning(t, whole, "target indices are undefined")
		if slices.ContainsFunc([]Result{constant.Summary().Result.Get("y", "hsic", "a"), whole.Summary().Result.Get("y", "target", "a")}, func(r Result) bool { return !r.IsNull() }) {
			t.Error("an undefined index is a number")
		}
	}
}

func TestTargetHSICOfARareTail(t *testing.T) {
	const limit, steps, step = 5, 400, 0.005
	s := newStudy(t, input("a", "normal", 0, 1), input("b", "normal", 0, 1))
	formula := s.model("m", func(x []float64) float64 { return x[0] })
	over := func(above float64) Result {
		return s.result("indices", with{"from": formula, "method": "hsic", "over": s.stage("filter", with{"from": formula, "above": above})})
	}
	// The raw index is 2p² times the squared distance between the kernel means of the tail and of the whole law.
	p := math.Erfc(limit/math.Sqrt2) / 2
	node := func(i int) (a, weight float64) {
		a = limit + (float64(i)+0.5)*step
		return a, step * math.Exp(-a*a/2) / math.Sqrt(2*math.Pi) / p
	}
	distance := 1 / math.Sqrt(3)
	for i := range steps {
		a, weight := node(i)
		distance -= 2 * weight * math.Exp(-a*a/4) / math.Sqrt2
		for k := range steps {
			b, other := node(k)
			distance += weight * other * math.Exp(-(a-b)*(a-b)/2)
		}
	}
	r, want := over(limit), 2*p*p*distance
	wantNear(t, r, want, 0.1*want, "target_raw", "a")
	wantNear(t, r, 0, 0.002*want, "target_raw", "b")
	wantNear(t, r, 1, 1e-6, "conditional", "a")
	if empty := over(40); !empty.Get("target", "a").IsNull() || !empty.Get("conditional", "a").IsNull() {
		t.Errorf("a tail out of reach has the indices %s", jsonOf(empty))
	}
}
