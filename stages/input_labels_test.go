package stages

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/sparse"
)

func labelsInput(t testing.TB, name string, count int) Input {
	var labels []string
	for i := range count {
		labels = append(labels, "l"+strconv.Itoa(i))
	}
	d, err := LabelledDistribution(labels, nil)
	if err != nil {
		t.Fatal(err)
	}
	return Input{Name: name, Distribution: d}
}

func TestDegreeTwoHoldsALabelsInteractions(t *testing.T) {
	s := newStudy(t, labelsInput(t, "m", 5), input("x", "normal", 0, 1))
	level, slope := []float64{3, -1, 4, 0, 2}, []float64{1, 5, -2, 0, 3}
	f := func(x []float64) float64 { return level[int(x[0])] + slope[int(x[0])]*x[1] }
	mean, both := stat.PopMeanVariance(slope, nil)
	main := stat.PopVariance(level, nil)
	variance := main + both + mean*mean
	grid := s.stage("evaluate", with{"from": s.stage("sample", with{"method": "smolyak", "degree": 2}), "model": s.model("m", f)})
	for solver, from := range map[string]*Stage{"lstsq": s.runs(100, f), "lars": s.runs(100, f), "omp": s.runs(100, f), "quadrature": grid} {
		r := s.result("indices", with{"from": s.stage("fit", with{"from": from, "degree": 2, "solver": solver})})
		wantNear(t, r, main/variance, 1e-9, "first", "m")
		wantNear(t, r, (main+both)/variance, 1e-9, "total", "m")
	}
	wantNear(t, s.result("fit", with{"from": s.runs(100, f), "degree": 2}), 11, 0, "terms")
	s.wantRefusal("fit", with{"from": s.runs(10, f), "degree": 2}, "has 11 terms", "degree = 1 (6 terms)")
}

func TestTheMostLabelsAreFittedExactly(t *testing.T) {
	s := newStudy(t, labelsInput(t, "m", 30))
	var values []float64
	for i := range 30 {
		values = append(values, math.Sin(float64(i*i)))
	}
	runs := s.runs(256, func(x []float64) float64 { return values[int(x[0])] })
	for _, solver := range []string{"lstsq", "omp"} {
		r := s.result("indices", with{"from": s.stage("fit", with{"from": runs, "degree": 1, "solver": solver})})
		wantNear(t, r, stat.PopVariance(values, nil), 1e-5, "variance")
	}
}

func TestLabelsAreRefusedBeforeAnyRun(t *testing.T) {
	s := newStudy(t, labelsInput(t, "m", 31), input("x", "uniform", 0, 1))
	runs := s.runs(256, func(x []float64) float64 { return x[0] })
	s.wantRefusal("fit", with{"from": runs, "degree": 1}, "31 labels")
	s.wantRefusal("subspace", with{"from": runs, "dimension": 1}, "labels")
}

func TestSparseFitsIgnoreHowLabelsSort(t *testing.T) {
	s := newStudy(t, labelsInput(t, "m", 5), input("x", "uniform", 0, 1))
	names, runs := s.run(s.runs(40, func(x []float64) float64 { return math.Abs(math.Sin(3*x[0] + 4*x[1])) })).Table()
	families, _ := (&law.Law{Inputs: names[:2], Marginals: []Distribution{s.scope.Inputs[0].Distribution, s.scope.Inputs[1].Distribution}}).Families(4)
	fitted := func(codes ...float64) []float64 {
		x := [][]float64{nil, runs[1]}
		for _, code := range runs[0] {
			x[0] = append(x[0], codes[int(code)])
		}
		r := pce.Recode(families, x)
		fit, err := sparse.LARS(t.Context(), sparse.Search{Families: r.Families, Set: pce.Total, Degree: 4, Stream: random.Fixed("folds")}, r.X, runs[2])
		if err != nil {
			t.Fatal(err)
		}
		y, _ := r.Restore(fit.Poly).Eval(t.Context(), x)
		return y
	}
	if a, b := fitted(0, 1, 2, 3, 4), fitted(3, 0, 4, 2, 1); !slices.EqualFunc(a, b, func(u, v float64) bool { return math.Abs(u-v) < 1e-9 }) {
		t.Errorf("the fits differ:\n%v\n%v", a, b)
	}
}

// With y = level(m) + k, the tail above 10 is all pairs of k and some labels.
func TestDiscreteTailsMatchEnumeration(t *testing.T) {
	for _, kept := range [][]float64{{20, 23}, {20}} {
		s := newStudy(t, discreteInput("k", 1, 2, 5), labelsInput(t, "m", 4))
		level := []float64{kept[0], 0, 1, 2}
		if len(kept) > 1 {
			level[3] = kept[1]
		}
		f := func(x []float64) float64 { return x[0] + level[int(x[1])] }
		tail := s.stage("filter", with{"from": s.runs(8192, f), "above": 10})
		ofLabel := stat.PopVariance(kept, nil)
		if len(kept) == 1 {
			ofLabel = 0
		}
		want := ofLabel / (ofLabel + stat.PopVariance([]float64{1, 2, 5}, nil))
		for _, over := range []*Stage{tail, s.stage("kde", with{"from": tail})} {
			runs := s.stage("evaluate", with{"from": s.stage("resample", with{"from": over, "n": 60}), "model": s.model("m", f)})
			for _, attributes := range []with{
				{"from": s.stage("fit", with{"from": runs, "degree": 2})},
				{"from": s.stage("fit", with{"from": runs, "degree": 2, "solver": "lars"})},
				{"from": s.stage("fit", with{"from": s.runs(100, f), "degree": 2}), "over": over},
			} {
				r := s.result("indices", attributes)
				wantNear(t, r, want, 0.01, "total", "m")
				wantNear(t, r, 1-want, 0.01, "total", "k")
			}
		}
	}
}

func init() {
	moreVariants = append(moreVariants, func(s *testStudy) []variant {
		labelled := newStudy(s.t, labelsInput(s.t, "m", 4), input("x", "uniform", 0, 1))
		runs := labelled.runs(60, func(x []float64) float64 { return 1 / (1 + x[0] + x[1]) })
		return []variant{{"fit", "labels", with{"from": runs, "degree": 2}, with{"solver": "lars"}}}
	})
}
