package stages

import (
	"maps"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// A variant is a block that works, and other values for its attributes, each
// of which works too. The key test and the golden test both go through them.
type variant struct {
	kind, name string
	base       with
	changes    with
}

func (v variant) changed(attribute string) with {
	attributes := maps.Clone(v.base)
	attributes[attribute] = v.changes[attribute]
	return attributes
}

// moreVariants lets a topic keep its variants beside its other tests.
var moreVariants []func(*testStudy) []variant

// variants uses no function of package math that differs between processors.
func variants(t *testing.T) (*testStudy, []variant) {
	s := newStudy(t, input("a", "uniform", 0, 1), input("b", "triangular", 1, 2, 4), discreteInput("c", 1, 2, 5))
	y := func(x []float64) float64 { return x[0]*x[1] + x[2]/(1+x[0]) }
	z := func(x []float64) float64 { return x[0] - x[1]*x[1] }
	noisy := stage.NewModel("noisy", []string{"a", "b", "c"}, []string{"y"}, goModel{"noisy", []func([]float64) float64{y}, true})
	failing := s.model("failing", func(x []float64) float64 { return 1 / max(0, x[0]-0.25) })
	few := s.stage("sample", with{"n": 6})
	points, otherPoints := s.stage("sample", with{"n": 300}), s.stage("sample", with{"n": 301})
	runs, otherRuns := s.runs(300, y, z), s.runs(310, y, z)
	ridge := s.stage("subspace", with{"from": runs, "dimension": 2, "output": "y", "restarts": 2})
	line := s.stage("subspace", with{"from": runs, "dimension": 1, "output": "y", "restarts": 2})
	fitted, otherFit := s.stage("fit", with{"from": runs, "degree": 3}), s.stage("fit", with{"from": runs, "degree": 2})
	top := s.stage("filter", with{"from": runs, "side": "top", "fraction": 0.4, "output": "y"})
	bottom := s.stage("filter", with{"from": runs, "side": "bottom", "fraction": 0.4, "output": "y"})
	density := s.stage("kde", with{"from": top})
	runsOn := func(sample with) *Stage {
		return s.stage("evaluate", with{"from": s.stage("sample", sample), "model": s.model("m", y, z)})
	}
	heldOut, grid := runsOn(with{"n": 20, "stream": "test"}), runsOn(with{"method": "smolyak", "degree": 3})
	active := s.stage("subspace", with{"from": fitted, "method": "active", "dimension": 2, "output": "y"})

	all := []variant{
		{"sample", "plain", with{"n": 20}, with{"n": 21, "method": "lhs", "stream": "other"}},
		{"sample", "saltelli", with{"n": 8, "method": "saltelli"}, with{"order": 1}},
		{"sample", "grid", with{"method": "gauss", "degree": 2}, with{"method": "smolyak", "degree": 3}},
		{"evaluate", "model", with{"from": points, "model": s.model("m", y)},
			with{"from": otherPoints, "model": s.model("other", z), "on_failure": "drop"}},
		{"evaluate", "failing", with{"from": points, "model": failing, "on_failure": "drop"}, with{"from": otherPoints}},
		{"evaluate", "program", with{"from": few, "model": echoProgram(t, "a")}, with{"model": echoProgram(t, "b"), "on_failure": "drop"}},
		{"evaluate", "noise", with{"from": points, "model": noisy}, with{"stream": "other"}},
		{"evaluate", "fit", with{"from": points, "model": fitted}, with{"model": otherFit}},
		{"subspace", "varpro", with{"from": runs, "dimension": 1, "output": "y", "restarts": 2},
			with{"from": otherRuns, "dimension": 2, "degree": 2, "restarts": 3, "output": "z", "start": active}},
		{"subspace", "linear", with{"from": runs, "method": "linear", "dimension": 1, "output": "y"}, with{"method": "mave"}},
		{"subspace", "active", with{"from": fitted, "method": "active", "dimension": 1, "output": "y"}, with{"dimension": 2}},
		{"fit", "lstsq", with{"from": runs, "degree": 2},
			with{"from": List{runs, otherRuns}, "degree": 3, "subspace": ridge, "output": "z",
				"solver": "lars", "index_set": "tensor", "validate": heldOut}},
		{"fit", "sparse", with{"from": runs, "degree": 3, "solver": "omp", "index_set": "hyperbolic"}, with{"q": 0.5}},
		{"fit", "bpdn", with{"from": runs, "degree": 3, "solver": "bpdn"}, with{"tolerance": 0.1}},
		{"fit", "quadrature", with{"from": grid, "solver": "quadrature"}, with{"degree": 2}},
		{"fit", "tail", with{"from": top, "degree": 2}, with{"basis": "gram_schmidt"}},
		{"fit", "ridge", with{"from": runs, "degree": 3, "subspace": ridge}, with{"subspace": line, "lift_degree": 2, "lift_terms": 10, "index_set": "tensor"}},
		{"filter", "rank", with{"from": runs, "side": "top", "output": "y"},
			with{"from": otherRuns, "side": "bottom", "fraction": 0.1, "output": "z"}},
		{"filter", "value", with{"from": runs, "above": 2, "output": "y"}, with{"above": 2.5, "below": 4}},
		{"filter", "simulated", with{"from": fitted, "above": 2, "output": "y"}, with{"from": otherFit}},
		{"propose", "limit", with{"from": heldOut, "n": 3, "above": 6, "output": "y"}, with{"above": 6.5, "below": 1.5}},
		{"propose", "side", with{"from": heldOut, "n": 3, "side": "top", "output": "y"}, with{"side": "bottom"}},
		{"statistics", "fit", with{"from": fitted, "output": "y"},
			with{"from": otherFit, "over": top, "output": "z", "quantiles": 0.999, "above": 6, "below": 1.5}},
		{"statistics", "runs", with{"from": runs}, with{"from": otherRuns, "quantiles": 0.9}},
		{"indices", "target", with{"from": fitted, "method": "target", "over": top}, with{"over": bottom}},
		{"kde", "rule", with{"from": top}, with{"from": bottom, "bandwidth": "scott", "correlation": "pearson"}},
		{"kde", "factor", with{"from": top, "bandwidth": 0.5}, with{"bandwidth": 0.6}},
		{"resample", "kde", with{"from": density, "n": 20}, with{"from": top, "n": 21, "stream": "other"}},
		{"indices", "sobol", with{"from": fitted}, with{"from": otherFit, "order": 3, "over": top, "output": "z"}},
		{"indices", "moment", with{"from": fitted, "method": "skewness"}, with{"method": "kurtosis"}},
		{"indices", "activity", with{"from": fitted, "method": "activity"}, with{"dimension": 1, "from": active}},
		{"indices", "saltelli", with{"from": runsOn(with{"n": 16, "method": "saltelli"})}, with{"order": 1}},
		{"indices", "copula", with{"from": fitted, "over": density}, with{"over": bottom}},
	}
	for _, more := range moreVariants {
		all = append(all, more(s)...)
	}
	return s, all
}
