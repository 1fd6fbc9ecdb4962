package stages

import (
	"fmt"
	"testing"
)

func TestRefusals(t *testing.T) {
	s := unitStudy(t, "a", "b", "c", "d", "e", "f", "g", "h")
	sum := func(x []float64) float64 { return x[0] + x[1] }
	points, runs, two := s.stage("sample", with{"n": 300}), s.runs(300, sum), s.runs(300, sum, sum)
	top := s.stage("filter", with{"from": runs, "side": "top", "fraction": 0.1})

	s.wantRefusal("sample", with{}, "Missing attribute", "needs n")
	s.wantRefusal("sample", with{"n": 2.5}, "a whole number", "2.5")
	s.wantRefusal("sample", with{"n": 0}, "at least 1")
	s.wantRefusal("sample", with{"n": 1e30}, "The limit on n")
	s.wantRefusal("sample", with{"n": 1e8}, "Table too large", "at most 31250000 points")
	s.wantRefusal("sample", with{"n": 3, "method": "sobel"}, `Did you mean "sobol"?`)
	s.wantRefusal("sample", with{"n": 3, "metod": "lhs"}, `Did you mean "method"?`)
	s.wantRefusal("evaluate", with{"from": points, "model": runs}, "a model or a fit")
	s.wantRefusal("fit", with{"from": points, "degree": 2}, "wrong kind", "Add an evaluate stage")
	s.wantRefusal("fit", with{"from": "evaluate.it", "degree": 2}, "Leave out the quotes")
	s.wantRefusal("fit", with{"from": runs, "degree": 5}, "Degree 5 in 8 inputs has 1287 terms", "300 points", "degree = 3 (165 terms)")
	s.wantRefusal("fit", with{"from": runs, "degree": 60}, "Basis too large")
	s.wantRefusal("fit", with{"from": s.runs(5_000_000, sum), "degree": 4}, "Fit too large")
	s.wantRefusal("fit", with{"from": runs, "degree": 2, "lift_degree": 2}, "only used with a subspace")
	s.wantRefusal("fit", with{"from": List{two, runs}, "degree": 2}, `no output "z"`)
	s.wantRefusal("subspace", with{"from": runs, "dimension": 9}, "at most 8")
	s.wantRefusal("subspace", with{"from": two, "dimension": 1}, "Which output?")
	s.wantRefusal("subspace", with{"from": top, "dimension": 3}, "20 terms", "15 unknowns", "30 points")
	s.wantRefusal("filter", with{"from": runs}, "Nothing to filter by")
	s.wantRefusal("filter", with{"from": runs, "side": "top", "above": 1}, "Two ways")
	s.wantRefusal("filter", with{"from": runs, "side": "top", "fraction": 5}, "Write 5% as 0.05")
	s.wantRefusal("filter", with{"from": runs, "side": "top", "fraction": 0.01}, "Too few points in the tail")
	s.wantRefusal("filter", with{"from": runs, "above": 2, "below": 1}, "Reversed bounds")
	s.wantRefusal("kde", with{"from": top, "bandwidth": 0}, "must lie between")
	s.wantRefusal("resample", with{"from": top, "n": 31}, "keeps 30 points")

	grid := s.stage("evaluate", with{"from": s.stage("sample", with{"method": "smolyak", "degree": 2}), "model": s.model("m", sum)})
	fitted := s.stage("fit", with{"from": runs, "degree": 2})
	s.wantRefusal("sample", with{"method": "gauss", "degree": 9}, "Grid too large", "smolyak")
	s.wantRefusal("sample", with{"method": "gauss", "degree": 1, "n": 5}, "n is only used")
	s.wantRefusal("filter", with{"from": grid, "side": "top", "fraction": 0.5}, "not spread like the inputs")
	s.wantRefusal("fit", with{"from": runs, "solver": "quadrature"}, "Not a quadrature grid")
	s.wantRefusal("fit", with{"from": grid, "solver": "quadrature", "degree": 3}, "resolves degree 2")
	s.wantRefusal("fit", with{"from": runs, "degree": 2, "validate": runs}, "No held-out runs")
	s.wantRefusal("fit", with{"from": runs, "degree": 30, "solver": "lars"}, "Basis too large")
	s.wantRefusal("subspace", with{"from": runs, "method": "active", "dimension": 1}, "No gradients")
	s.wantRefusal("subspace", with{"from": s.runs(10, sum), "method": "mave", "dimension": 1}, "at least 18 runs")
	s.wantRefusal("indices", with{"from": runs}, "saltelli", "Add a fit")
	s.wantRefusal("indices", with{"from": runs, "method": "skewness"}, "of kind fit")
	s.wantRefusal("indices", with{"from": fitted, "method": "shapley", "over": top}, "no conditionals")
	unitStudy(t).wantRefusal("sample", with{"n": 3}, "No inputs")
}

func TestSuggest(t *testing.T) {
	for name, want := range map[string]string{"tial": "tail", "Degre": "degree", "kw": "Kw", "q": "", "colour": ""} {
		if got := Suggest(name, []string{"degree", "tail", "Kw", "r"}); got != want {
			t.Errorf("Suggest(%q) = %q, want %q", name, got, want)
		}
	}
}

func TestOneProblemIsReportedOnce(t *testing.T) {
	s := unitStudy(t, "a")
	broken, _ := s.try("sample", with{"n": -1})
	runs := s.stage("evaluate", with{"from": broken, "model": s.model("m", func([]float64) float64 { return 0 })})
	s.stage("fit", with{"from": runs, "degree": Invalid{}})
	s.wantRefusal("fit", with{"from": runs, "degree": "high"}, "Wrong type")
	if _, _, err := runs.Run(t.Context(), Env{}); err == nil {
		t.Error("a stage ran on a broken one")
	}
}

func TestHugeBasisIsRefusedWithoutListingIt(t *testing.T) {
	var names []string
	for j := range MaxInputs {
		names = append(names, fmt.Sprint("x", j))
	}
	s := unitStudy(t, names...)
	s.wantRefusal("fit", with{"from": s.runs(100, func([]float64) float64 { return 0 }), "degree": 60}, "Basis too large")
}

func TestDiscreteInputsHaveFewerTerms(t *testing.T) {
	s := newStudy(t, discreteInput("a", 0, 1), input("b", "uniform", 0, 1))
	runs := s.runs(12, func(x []float64) float64 { return x[0] * x[1] })
	wantNear(t, s.result("fit", with{"from": runs, "degree": 4}), 9, 0, "terms")
}
