package stages

import (
	"slices"
	"testing"
)

func TestFilter(t *testing.T) {
	s := unitStudy(t, "a")
	runs := s.runs(1024, func(x []float64) float64 { return -x[0] })
	_, columns := s.run(s.stage("filter", with{"from": runs, "side": "top", "fraction": 0.25})).Table()
	if len(columns[0]) != 256 || slices.Max(columns[0]) > 0.25 {
		t.Errorf("kept %d points up to %v", len(columns[0]), slices.Max(columns[0]))
	}
	wantNear(t, s.result("filter", with{"from": runs, "above": -0.75, "below": -0.25}), 512, 0, "kept")
	wantWarning(t, s.run(s.stage("filter", with{"from": runs, "side": "top"})), "only 51 points")
	_, err := s.attempt(s.stage("filter", with{"from": runs, "above": 3}))
	wantError(t, err, "No point meets the threshold", "y runs from -0.99")
}

func TestResampleKeepsEarlierPoints(t *testing.T) {
	s := unitStudy(t, "a", "b")
	top := s.stage("filter", with{"from": s.runs(4000, func(x []float64) float64 { return x[0] + x[1] }), "side": "top"})
	for _, from := range []*Stage{top, s.stage("kde", with{"from": top})} {
		_, few := s.run(s.stage("resample", with{"from": from, "n": 50})).Table()
		_, many := s.run(s.stage("resample", with{"from": from, "n": 200})).Table()
		for j := range few {
			if !slices.Equal(few[j], many[j][:50]) {
				t.Errorf("%s: a larger n moved the earlier points", from.Kind())
			}
			if distinct := slices.Compact(slices.Sorted(slices.Values(many[j]))); len(distinct) != 200 || distinct[199] > 1 {
				t.Errorf("%s: %d distinct points, up to %v", from.Kind(), len(distinct), slices.Max(distinct))
			}
		}
	}
}

// In the corner a + b > 1 of the unit square, Var a = 1/18 and Cov(a, b) = −1/36.
// There z = a + 3b has variance 7/18, Cov(a, z) = −1/36 and Cov(3b, z) = 5/12.
func TestIndicesOverAnExactTail(t *testing.T) {
	s := unitStudy(t, "a", "b")
	runs := s.runs(1<<15, func(x []float64) float64 { return x[0] + x[1] }, func(x []float64) float64 { return x[0] + 3*x[1] })
	corner := s.stage("filter", with{"from": runs, "above": 1, "output": "y"})
	for _, attributes := range []with{
		{"from": s.stage("fit", with{"from": runs, "degree": 2}), "over": corner},
		{"from": s.stage("fit", with{"from": corner, "degree": 2})},
	} {
		r := s.run(s.stage("indices", attributes)).Summary().Result.Get("z")
		wantNear(t, r, 7./18, 0.002, "variance")
		wantNear(t, r, 8./3, 0.002, "mean")
		wantNear(t, r, -1./14, 0.002, "total", "a")
		wantNear(t, r, 15./14, 0.002, "first", "b")
		wantNear(t, r, 1./7, 0.002, "structural", "first", "a")
		wantNear(t, r, -3./14, 0.002, "correlative", "first", "b")
		wantNear(t, r, 1, 1e-3, "inside_tail")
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

func TestATailOfAnotherOutputSaysSo(t *testing.T) {
	s := unitStudy(t, "a", "b")
	runs := s.runs(400, func(x []float64) float64 { return x[0] }, func(x []float64) float64 { return x[0] + x[1] })
	top := s.stage("filter", with{"from": runs, "side": "top", "fraction": 0.5, "output": "y"})
	fit := s.stage("fit", with{"from": runs, "degree": 1})
	for _, over := range []*Stage{top, s.stage("kde", with{"from": top})} {
		r := s.run(s.stage("indices", with{"from": fit, "over": over})).Summary().Result
		if got := jsonOf(r.Get("z", "tail_of")) + jsonOf(r.Get("y", "tail_of")); got != `"y""y"` {
			t.Errorf("over a %s, tail_of of z and of y: %s", over.Kind(), got)
		}
	}
}
