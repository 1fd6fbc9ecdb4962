package pipelines

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

var normal = distuv.UnitNormal

// weightedSum has closed forms for everything. Its inputs are standard normal, and so is y.
var (
	sumWeights  = []float64{0.8, -0.48, 0.36, 0}
	weightedSum = limitProblem{Inputs: slices.Repeat([]string{"normal(0, 1)"}, 4), Margin: "0.8 * x1 - 0.48 * x2 + 0.36 * x3 + 0 * x4"}
)

// bothAbove returns the probability that two standard normals with a correlation both pass a limit.
func bothAbove(limit, correlation float64) float64 {
	return quad.Fixed(func(z float64) float64 {
		return normal.Prob(z) * normal.CDF((correlation*z-limit)/math.Sqrt(1-correlation*correlation))
	}, limit, limit+8, 200, nil, 0)
}

func wantNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.6g, want %.6g to within %.2g", what, got, want, within)
	}
}

// wantHeld checks a figure, and that its interval holds the truth when made half as wide again.
func wantHeld(t *testing.T, r stages.Result, want, within float64, path ...string) {
	t.Helper()
	v, lo, hi := estimate(r, path...)
	if wantNear(t, strings.Join(path, "."), v, want, within); !(v-1.5*(v-lo) <= want && want <= v+1.5*(hi-v)) {
		t.Errorf("%v: %.6g to %.6g does not hold %.6g", path, lo, hi, want)
	}
}

func warnings(report *engine.Report) (all string) {
	for _, outcome := range report.Stages {
		if !strings.Contains(outcome.Address, ".round") {
			all += strings.Join(outcome.Warnings, "\n")
		}
	}
	return all
}

func TestAWeightedSumOfNormalsGivesItsClosedForms(t *testing.T) {
	for _, c := range []struct {
		p      float64
		budget string
	}{{1e-6, "budget = 50"}, {1e-2, ""}} {
		limit := -normal.Quantile(c.p)
		report := newLab(t).run(weightedSum.model()+block(`extremum "e"`, "model = model.m", c.budget, fmt.Sprint("above = ", limit), "quantiles = [0.00001, 0.5]"), seed(1))
		s, tail, target := resultOf(t, report, "statistics.e.global"), resultOf(t, report, "indices.e.top"), resultOf(t, report, "indices.e.top_target")
		wantHeld(t, s, c.p, 0.02*c.p, "probability", "above")
		wantHeld(t, s, normal.Quantile(1e-5), 0.01, "quantiles", "1e-05")
		wantHeld(t, s, 0, 1e-3, "mean")
		wantHeld(t, s, 1, 1e-3, "sd")
		for j, w := range sumWeights {
			name := fmt.Sprint("x", j+1)
			wantNear(t, "tail total of "+name, value(tail, "total", name), w*w, 0.03)
			wantNear(t, "target first of "+name, value(target, "first", name), (bothAbove(limit, w*w)-c.p*c.p)/(c.p*(1-c.p)), 0.01)
			if w != 0 {
				wantHeld(t, target, (1-bothAbove(limit, 1-w*w)/c.p)/(1-c.p), 0.015, "total", name)
			}
			wantNear(t, "direction of "+name, value(target, "direction", name), math.Round(w/(math.Abs(w)+1e-9)), 0)
			wantNear(t, "most likely "+name, value(target, "most_likely", name), w*limit, 0.02)
			sd := math.Sqrt(1 - 0.75*w*w)
			for change, law := range map[string]distuv.Normal{"tighter": {Sigma: sd}, "lower": {Mu: -w / 2, Sigma: 1}, "higher": {Mu: w / 2, Sigma: 1}} {
				if want := law.Survival(limit); want > 2e-9 {
					wantNear(t, change+" "+name, value(s, "what_if", name, change, "probability", "above"), want, 0.1*want)
				}
				wantNear(t, change+" "+name+", quantile", value(s, "what_if", name, change, "quantiles", "1e-05"), law.Quantile(1e-5), 0.03)
			}
		}
	}
}

func TestARareFractionHasItsEdgeAndItsIndices(t *testing.T) {
	report := newLab(t).run(weightedSum.model()+block(`extremum "e"`, "model = model.m", "budget = 40", "fraction = 1e-9", `side = "top"`), seed(1))
	wantHeld(t, resultOf(t, report, "statistics.e.global"), -normal.Quantile(1e-9), 0.01, "quantiles", "0.999999999")
	wantNear(t, "tail total", value(resultOf(t, report, "indices.e.top"), "total", "x1"), 0.64, 0.03)
	wantNear(t, "probability", value(resultOf(t, report, "indices.e.top_target"), "probability"), 1e-9, 1e-11)
	if slices.ContainsFunc(report.Results, func(r engine.StageResult) bool { return strings.Contains(r.Address, "bottom") }) {
		t.Error("the bottom tail was not asked for")
	}
}

// The references are from NumPy, on 2²¹ points.
func TestALimitAndQuantilesOfTwoSmallModels(t *testing.T) {
	l := newLab(t)
	product := limitProblem{Inputs: []string{"uniform(0, 1)", "uniform(0, 1)"}, Margin: "x1 * x2 * x2"}
	report := l.run(product.model()+block(`extremum "e"`, "model = model.m", "budget = 50", "above = 0.5"), seed(1))
	wantNear(t, "x1", value(resultOf(t, report, "indices.e.top"), "total", "x1"), 0.506, 0.01)
	wantNear(t, "x2", value(resultOf(t, report, "indices.e.top"), "total", "x2"), 0.569, 0.01)

	// A rule's figures, by the areas of its box and of the part of that above the curve x1·x2² = 0.5.
	rule := resultOf(t, report, "indices.e.top_target").Get("rule")
	a, b := value(rule, "above", "x1"), value(rule, "above", "x2")
	both := quad.Fixed(func(x float64) float64 { return max(0, 1-max(a, 0.5/(x*x))) }, b, 1, 400, nil, 0)
	wantNear(t, "coverage", value(rule, "coverage"), both/math.Pow(1-math.Sqrt(0.5), 2), 0.01)
	wantNear(t, "precision", value(rule, "precision"), both/((1-a)*(1-b)), 0.01)

	clutch := limitProblem{Inputs: []string{"normal(55.29, 0.0793)", "normal(22.86, 0.0043)", "normal(22.86, 0.0043)", "normal(101.6, 0.0793)"},
		Margin: "acos((x1 + (x2 + x3) / 2) / (x4 - (x2 + x3) / 2)) * 180 / pi"}
	report = l.run(clutch.model()+block(`sample "p"`, "n = 100000")+block(`evaluate "p"`, "from = sample.p", "model = model.m")+
		block(`statistics "s"`, "from = evaluate.p", "below = 6", "quantiles = [0.025, 0.5, 0.975]"), seed(1))
	s := resultOf(t, report, "statistics.s")
	wantHeld(t, s, 0.0783, 0.001, "probability", "below")
	for level, want := range map[string]float64{"0.025": 5.560, "0.5": 7.018, "0.975": 8.220} {
		wantHeld(t, s, want, 0.01, "quantiles", level)
	}
}

func TestCorrelatedAndDiscreteInputsUnderALimit(t *testing.T) {
	const study = `
input "a" { distribution = normal(0, 1) }
input "b" { distribution = normal(0, 1) }
input "grade" { distribution = discrete(["good", "poor"], [0.9, 0.1]) }
correlation {
  inputs = ["a", "b"]
  rank   = 0.5
}
model "m" {
  output "y" { value = a + b + (grade == "poor" ? 2 : 0) }
}
`
	report := newLab(t).run(study+block(`extremum "e"`, "model = model.m", "budget = 60", "above = 8"), seed(1))
	sd := math.Sqrt(2 + 4*math.Sin(math.Pi*0.5/6))
	good, poor := normal.Survival(8/sd), normal.Survival(6/sd)
	p := 0.9*good + 0.1*poor
	s, target := resultOf(t, report, "statistics.e.global"), resultOf(t, report, "indices.e.top_target")
	wantHeld(t, s, p, 0.03*p, "probability", "above")
	wantNear(t, "all good", value(s, "what_if", "grade", "fixed", "good", "probability", "above"), good, 0.1*good)
	wantNear(t, "all poor", value(s, "what_if", "grade", "fixed", "poor", "probability", "above"), poor, 0.1*poor)
	wantHeld(t, target, 0.09*(poor-good)/(p*(1-p)), 0.01, "total", "grade")
	// Given b, a keeps the variance 1 − ρ², so y before and after a is redrawn has this correlation.
	rho := 2 * math.Sin(math.Pi*0.5/6)
	kept := 1 - (1-rho*rho)/(sd*sd)
	wantHeld(t, target, 1-(0.9*bothAbove(8/sd, kept)+0.1*bothAbove(6/sd, kept))/p, 0.015, "total", "a")
	if grade, _ := target.Get("most_likely", "grade").Text(); grade != "poor" {
		t.Errorf("the most likely grade of a failure is %q", grade)
	}
}

func TestALimitThatNoCaseOrEveryCasePasses(t *testing.T) {
	bounded := limitProblem{Inputs: []string{"uniform(1, 2)", "uniform(1, 2)"}, Margin: "x1 / x2"}
	for limit, want := range map[string]float64{"above = 3": 0, "above = 0.1": 1} {
		for _, budget := range []string{"budget = 40", ""} {
			report := newLab(t).run(bounded.model()+block(`extremum "e"`, "model = model.m", budget, limit), seed(1))
			v, lo, hi := estimate(resultOf(t, report, "statistics.e.global"), "probability", "above")
			if v != want || hi-lo > 1.001e-9 || warnings(report) != "" {
				t.Errorf("%s, %s: got %v (%v to %v), and warnings %q", limit, budget, v, lo, hi, warnings(report))
			}
			if total := resultOf(t, report, "indices.e.top_target").Get("total"); len(total.Keys()) != 2 || !total.Get("x1").IsNull() {
				t.Errorf("%s, %s: an event that is certain has no indices", limit, budget)
			}
			if total := resultOf(t, report, "indices.e.top").Get("total", "x1"); total.IsNull() != (want == 0) {
				t.Errorf("%s, %s: the tail's total is %v", limit, budget, total)
			}
		}
	}
}

func TestRunsThatAllGiveOneValueProveNothingOfALimit(t *testing.T) {
	hidden := limitProblem{Inputs: []string{"normal(0, 1)", "normal(0, 1)"}, Margin: "abs(x1 - 1) + abs(x2 - 1) < 0.01 ? 1 : 0"}
	report := newLab(t).run(hidden.model()+block(`extremum "e"`, "model = model.m", "budget = 40", "above = 0.5"), seed(1))
	if _, _, hi := estimate(resultOf(t, report, "statistics.e.global"), "probability", "above"); hi != 1 || !strings.Contains(warnings(report), "in every run") {
		t.Errorf("the interval ends at %v, and the warnings are %q", hi, warnings(report))
	}
}

func TestRegionsThatNoSlopeLeadsToAreFound(t *testing.T) {
	for _, c := range []struct {
		margin, limits, key string
		want, within        float64
	}{
		{"max(0, x1 + x2 - 7)", "above = 0", "above", normal.Survival(7 / math.Sqrt2), 0.03},
		{"max(0, x1 + x2 - 6)", "above = 0.5", "above", normal.Survival(6.5 / math.Sqrt2), 0.03},
		{"max(x1, 100 * (x2 - 4.2))", "above = 5.5", "above", normal.Survival(5.5) + normal.Survival(4.255), 0.03},
		{"x1 + x2", "above = 1\nbelow = 1.00001", "window", normal.CDF(1.00001/math.Sqrt2) - normal.CDF(1/math.Sqrt2), 0.5},
	} {
		p := limitProblem{Inputs: []string{"normal(0, 1)", "normal(0, 1)"}, Margin: c.margin}
		report := newLab(t).run(p.model()+block(`statistics "s"`, "from = model.m", c.limits), seed(1))
		wantHeld(t, resultOf(t, report, "statistics.s"), c.want, c.within*c.want, "probability", c.key)
	}
}

func TestTailsOfADiscreteModelHoldTheirEdgeOrWarnOfTies(t *testing.T) {
	dice := limitProblem{Inputs: []string{"discrete([1, 2, 3, 4])", "discrete([1, 2, 3, 4, 5])"}, Margin: "x1 * x2"}
	report := newLab(t).run(dice.model()+block(`extremum "e"`, "model = model.m", "budget = 30", "fraction = 0.1", `side = "top"`), seed(1))
	if p := value(resultOf(t, report, "indices.e.top_target"), "probability"); p < 0.099 || warnings(report) != "" {
		t.Errorf("the top tenth has the probability %v, and the warnings %q", p, warnings(report))
	}
	dice = limitProblem{Inputs: slices.Repeat([]string{"discrete([1, 2, 3, 4, 5, 6])"}, 2), Margin: "x1 + x2"}
	if text := warnings(newLab(t).run(dice.model()+block(`extremum "e"`, "model = model.m", "budget = 36"), seed(1))); !strings.Contains(text, "Many cases have y = 11") {
		t.Errorf("the top 5%% has half of the throws of 11, but the warnings are %q", text)
	}
}

func TestTwoLimitsMakeAWindowOrTwoTails(t *testing.T) {
	l := newLab(t)
	report := l.run(weightedSum.model()+block(`extremum "e"`, "model = model.m", "above = 3", "below = 3.5"), seed(1))
	wantHeld(t, resultOf(t, report, "statistics.e.global"), normal.CDF(3.5)-normal.CDF(3), 3e-5, "probability", "window")
	wantHeld(t, resultOf(t, report, "statistics.e.global"), normal.CDF(3.5), 1e-5, "probability", "below")
	wantNear(t, "window", value(resultOf(t, report, "indices.e.window"), "total", "x1"), 0.64, 0.05)
	report = l.run(weightedSum.model()+block(`extremum "e"`, "model = model.m", "above = 3", "below = -2"), seed(1))
	wantNear(t, "bottom", value(resultOf(t, report, "indices.e.bottom_target"), "probability"), normal.CDF(-2), 3e-4)
	wantNear(t, "top", value(resultOf(t, report, "indices.e.top_target"), "probability"), normal.CDF(-3), 3e-5)
}

// The intervals are SciPy's: binomtest's exact one, t.interval, and the order statistics of quantile_test.
func TestStatisticsOfATableAreThoseOfItsRows(t *testing.T) {
	l, rows := newLab(t), "x,y\n"
	for i := range 100 {
		rows += fmt.Sprintf("%d,%d\n", i*37%100, i+1)
	}
	if err := os.WriteFile(filepath.Join(l.dir, "runs.csv"), []byte(rows), 0o644); err != nil {
		t.Fatal(err)
	}
	report := l.run(block(`table "t"`, `file = "runs.csv"`, `outputs = ["y"]`)+
		block(`statistics "s"`, "from = table.t", "above = 93", "below = 1", "quantiles = [0.5, 0.99]"), seed(1))
	s := resultOf(t, report, "statistics.s")
	for path, want := range map[string][3]float64{
		"mean": {50.5, 44.7435, 56.2565}, "probability above": {0.07, 0.028605, 0.138920}, "probability below": {0, 0, 0.036217}, "quantiles 0.5": {50.5, 40, 61},
	} {
		v, lo, hi := estimate(s, strings.Fields(path)...)
		for k, got := range []float64{v, lo, hi} {
			wantNear(t, path, got, want[k], 1e-4)
		}
	}
	if _, _, hi := estimate(s, "quantiles", "0.99"); !math.IsNaN(hi) || !strings.Contains(warnings(report), "It takes 368 points") {
		t.Errorf("100 rows bound the 0.99 quantile by %v, with the warnings %q", hi, warnings(report))
	}
}

func TestAPoorFitWidensTheIntervalsOfRowsThatItGave(t *testing.T) {
	curved := limitProblem{Inputs: []string{"uniform(0, 1)", "uniform(0, 1)"}, Margin: "pow(x1, 3) + 0 * x2"}
	report := newLab(t).run(curved.model()+block(`sample "few"`, "n = 30")+block(`evaluate "few"`, "from = sample.few", "model = model.m")+
		block(`fit "line"`, "from = evaluate.few", "degree = 1")+block(`sample "many"`, "n = 50000")+block(`evaluate "many"`, "from = sample.many", "model = fit.line")+
		block(`statistics "s"`, "from = evaluate.many", "above = 0.6"), seed(1))
	if v, lo, hi := estimate(resultOf(t, report, "statistics.s"), "probability", "above"); !(lo < 1-math.Cbrt(0.6) && 1-math.Cbrt(0.6) < hi) {
		t.Errorf("got %v (%v to %v), which lacks %v", v, lo, hi, 1-math.Cbrt(0.6))
	}
}

func TestQuestionsThatCannotBeAnsweredAreRefused(t *testing.T) {
	chosen := block(`propose "p"`, "n = 20", "above = 3") + block(`evaluate "p"`, "from = propose.p", "model = model.m")
	for want, blocks := range map[string]string{
		"above and below already say": block(`extremum "e"`, "model = model.m", "above = 1", "fraction = 0.1"),
		"between 1e-9 and 0.5":        block(`extremum "e"`, "model = model.m", "fraction = 1e-10"),
		"Write 99% as 0.99":           block(`statistics "s"`, "from = model.m", "quantiles = [99]"),
		"counting them would mislead": chosen + block(`statistics "s"`, "from = evaluate.p"),
		"needs a filter in over":      block(`indices "i"`, "from = model.m", `method = "target"`),
		"simulates only those inside": block(`filter "f"`, "from = model.m", "above = 1") + block(`indices "i"`, "from = filter.f", `method = "ks"`),
	} {
		if _, err := hclspec.Parse("study.hcl", []byte(weightedSum.model()+blocks), seed(1)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
