package stages

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"
)

// givenDataMethods has the measure that ranks the inputs, by method.
var givenDataMethods = map[string]string{"pawn": "pawn", "delta": "delta", "regression": "abs_prcc"}

func init() {
	moreVariants = append(moreVariants, func(s *testStudy) (all []variant) {
		runs := s.runs(80, func(x []float64) float64 { return x[0]*x[1] + x[2]/(1+x[0]) })
		top := s.stage("filter", with{"from": runs, "side": "top", "fraction": 0.4})
		for _, method := range []string{"pawn", "delta", "regression"} {
			all = append(all, variant{"indices", method, with{"from": runs, "method": method}, with{"from": top}})
		}
		return all
	})
}

func TestGivenDataAgreesWithSciPy(t *testing.T) {
	var stored map[string]map[string]float64
	data, err := os.ReadFile("testdata/givendata/scipy.json")
	if err == nil {
		err = json.Unmarshal(data, &stored)
	}
	if err != nil || len(stored) != 3 {
		t.Fatal(len(stored), err)
	}
	s := newStudy(t)
	names := func(text string) (list List) {
		for name := range strings.FieldsSeq(text) {
			list = append(list, settingOf(name))
		}
		return list
	}
	runs := s.stage("table", with{"file": "testdata/givendata/runs.csv", "inputs": names("a b idle k wood"), "outputs": names("smooth clipped passed")})
	results := map[string]Result{}
	for method := range givenDataMethods {
		results[method] = s.run(s.stage("indices", with{"from": runs, "method": method})).Summary().Result
	}
	for output, figures := range stored {
		for key, want := range figures {
			path, method, tolerance := strings.Split(output+"."+key, "."), "regression", 1e-10
			switch path[1] {
			case "pawn", "pawn_max":
				method = "pawn"
			case "delta_raw": // Scores are rounded to a grid.
				method, tolerance = "delta", 1e-3
			case "delta": // Each has its own 200 bootstrap samples, whose means differ by about 0.002.
				method, tolerance = "delta", 0.007
			}
			wantNear(t, results[method], want, tolerance, path...)
		}
	}
}

func TestGivenDataOfUnsuitableRuns(t *testing.T) {
	s := unitStudy(t, "a", "b")
	y := func(x []float64) float64 { return x[0] + x[1] }
	evaluated := func(points *Stage) *Stage { return s.stage("evaluate", with{"from": points, "model": s.model("m", y)}) }
	top := func(from any) *Stage { return s.stage("filter", with{"from": from, "above": 1}) }
	grid := evaluated(s.stage("sample", with{"method": "gauss", "degree": 9}))
	for method, measure := range givenDataMethods {
		on := func(from any) with { return with{"method": method, "from": from} }
		s.wantRefusal("indices", on(grid), `a "gauss" design`)
		s.wantRefusal("indices", on(evaluated(s.stage("propose", with{"from": s.runs(20, y), "n": 20}))), "chosen to improve a fit")
		s.wantRefusal("indices", on(s.runs(11, y)), "needs at least", "has 11 runs")
		s.wantRefusal("indices", on(s.model("m", y)), "Refer to the runs")
		s.wantRefusal("indices", on(top(s.model("m", y))), "cut from a fit or a formula")
		_, err := s.attempt(s.stage("indices", on(s.stage("filter", with{"from": s.runs(128, func(x []float64) float64 { return 128 * x[0] }), "above": 117}))))
		wantError(t, err, "needs at least", "has 11 runs")
		wantWarning(t, s.run(s.stage("indices", on(top(evaluated(s.stage("sample", with{"method": "saltelli", "n": 16})))))), "p-values are too small")

		for _, flat := range []func([]float64) float64{
			func([]float64) float64 { return 3 },
			func(x []float64) float64 { return (x[0] + 0.1) / 3 * 3 / (x[0] + 0.1) },
		} {
			constant := s.run(s.stage("indices", on(s.runs(40, flat))))
			wantWarning(t, constant, "y is constant")
			if r := constant.Summary().Result.Get("y", measure, "a"); !r.IsNull() {
				t.Errorf("%s of a constant is %s", method, jsonOf(r))
			}
		}
		want := floatOf(s.result("indices", on(s.runs(40, y))).Get(measure, "a"))
		for _, scale := range []float64{0x1p-900, 0x1p900} {
			wantNear(t, s.result("indices", on(s.runs(40, func(x []float64) float64 { return scale * y(x) }))), want, 1e-9, measure, "a")
		}
	}
}

func TestRegressionSaysWhenToDoubtIt(t *testing.T) {
	s := unitStudy(t, "a", "b")
	of := func(y func([]float64) float64) *Artifact {
		return s.run(s.stage("indices", with{"method": "regression", "from": s.runs(200, y)}))
	}
	wantWarning(t, of(func(x []float64) float64 { return math.Abs(x[0] - 0.5) }), "explains little of y")
	steep := of(func(x []float64) float64 { return math.Exp(-30 * x[0]) })
	wantWarning(t, steep, "Go by the PRCCs")
	// The ranks fit exactly, which leaves b nothing but rounding to correlate with.
	r := steep.Summary().Result.Get("y")
	wantNear(t, r, -1, 1e-9, "prcc", "a")
	wantNear(t, r, 0, 0, "prcc", "b")
	wantNear(t, r, 1, 0, "p_value", "b")
}
