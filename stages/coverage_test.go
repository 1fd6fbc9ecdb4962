package stages

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func TestAValueThatNoRunHas(t *testing.T) {
	rare := discreteInput("g", 0, 1)
	rare.Distribution.Weights = []float64{1, 1e-6}
	s := newStudy(t, rare, input("x", "uniform", 0, 1))
	f := func(x []float64) float64 { return 1e4*x[0] + x[1] }
	wantWarning(t, s.run(s.stage("fit", with{"from": s.runs(50, f), "solver": "lars"})), "No run has g = 1")
	runs := s.stage("evaluate", with{"from": s.stage("sample", with{"n": 32, "method": "saltelli"}), "model": s.model("m", f)})
	wantWarning(t, s.run(s.stage("indices", with{"from": runs})), "No run has g = 1")
}

func TestAFitThroughEveryLevelOfAGrid(t *testing.T) {
	s := unitStudy(t, "a", "b", "c")
	grid := s.stage("sample", with{"method": "gauss", "degree": 2})
	runs := s.stage("evaluate", with{"from": grid, "model": s.model("m", func(x []float64) float64 { return power(x[0]-0.5, 4) })})
	wantWarning(t, s.run(s.stage("fit", with{"from": runs, "degree": 2})), "has only 3 values")
}

func TestATableInOtherUnits(t *testing.T) {
	s := newStudy(t, input("a", "normal", 0, 1))
	warnings := func(scale float64) string {
		text := "a,y\n"
		for i := range 41 {
			text += fmt.Sprintf("%v,%v\n", scale*float64(i-20)/10, i)
		}
		return strings.Join(s.warnings(s.stage("fit", with{"from": s.stage("table", with{"file": s.file(text), "outputs": "y"})})), "\n")
	}
	for scale, want := range map[float64]string{1: "", 1000: "far out in", 0.001: "of its law"} {
		if got := warnings(scale); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("scale %v: warnings %q, want %q", scale, got, want)
		}
	}
}

func TestATailThatLacksADiscreteValue(t *testing.T) {
	s := newStudy(t, discreteInput("g", 1, 2, 5), input("x", "uniform", 0, 1))
	product := func(x []float64) float64 { return x[0] * x[1] }
	pool := s.runs(6000, product)
	top := s.stage("filter", with{"from": pool, "above": 2.5})
	fitted := s.stage("fit", with{"from": List{top, s.runs(60, product), pool}, "degree": 2})
	wantWarning(t, s.run(fitted), "does not occur in this tail")
	// In the tail y is uniform on (2.5, 5).
	wantNear(t, s.result("indices", with{"from": fitted}), 2.5*2.5/12, 0.01, "variance")
	wantWarning(t, s.run(s.stage("evaluate", with{"from": pool, "model": fitted})), "knows nothing of")
	bottom := s.stage("filter", with{"from": pool, "side": "bottom"})
	wantWarning(t, s.run(s.stage("indices", with{"from": fitted, "over": bottom})), "knows nothing of")
}

func TestGradientsListedInAnotherOrder(t *testing.T) {
	s := unitStudy(t, "b", "a")
	file := s.file("a,b,y,dy_da,dy_db\n0,1,4,3,4\n1,0,3,3,4\n")
	s.wantRefusal("table", with{"file": file, "outputs": "y", "gradients": Map{"y": List{Text("dy_da"), Text("dy_db")}}}, `"dy_d%s"`)
}

func TestMeanDirectionsDoNotCancel(t *testing.T) {
	replicate := func(directions ...[]float64) Result {
		all, r := list(), object()
		for _, d := range directions {
			all.items = append(all.items, named([]string{"a", "b", "c"}, d))
		}
		r.set("directions", all)
		return forOutput("y", r)
	}
	one := Average([]Result{replicate([]float64{0.6, -0.8, 0}), replicate([]float64{-0.8, 0.6, 0})}).Get("y")
	wantNear(t, one.Get("directions").Items()[0], math.Sqrt(0.5), 1e-12, "a")
	wantNear(t, one.Get("sd", "directions").Items()[0], 0.2*math.Sqrt(0.5), 1e-12, "a")

	plane := Average([]Result{
		replicate([]float64{0, 0, 1}, []float64{0.6, 0.8, 0}, []float64{0.8, -0.6, 0}),
		replicate([]float64{1, 0, 0}, []float64{0, 1, 0}),
		replicate([]float64{0, -1, 0}, []float64{1, 0, 0}),
	}).Get("y", "directions").Items()
	wantNear(t, plane[0], 1, 1e-12, "a")
	wantNear(t, plane[1], 1, 1e-12, "b")
}
