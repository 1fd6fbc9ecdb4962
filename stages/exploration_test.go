package stages

import (
	"fmt"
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
	for scale, want := range map[float64]string{1: "", 1000: "far out in", 0.001: "of its distribution"} {
		if got := warnings(scale); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("scale %v: warnings %q, want %q", scale, got, want)
		}
	}
}
