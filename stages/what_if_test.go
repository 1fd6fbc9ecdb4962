package stages

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func init() {
	moreVariants = append(moreVariants, func(s *testStudy) []variant {
		narrow := s.stage("sample", with{"n": 20, "inputs": Map{"a": marginal("uniform", 0, 0.5)}})
		fitted := s.stage("fit", with{"from": s.runs(40, func(x []float64) float64 { return x[0]*x[1] + x[2] }), "degree": 2})
		return []variant{
			{"sample", "what_if", with{"n": 20, "inputs": Map{"a": marginal("uniform", 0, 0.5)}}, with{"inputs": Map{"a": Number(0.5)}}},
			{"sample", "given", with{"file": pointsFile(s.t, "a,b,c\n0.5,2,1\n")}, with{"file": pointsFile(s.t, "a,b,c\n0.5,3,1\n")}},
			{"indices", "what_if", with{"from": fitted}, with{"over": narrow}},
		}
	})
}

func marginal(family string, params ...float64) Marginal {
	return Marginal{Distribution: Distribution{Family: family, Params: params}}
}

func pointsFile(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "points.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func namedLabels(t testing.TB, name string, labels ...string) Input {
	d, err := LabelledDistribution(labels, nil)
	if err != nil {
		t.Fatal(err)
	}
	return Input{Name: name, Distribution: d}
}

func TestWhatIfKeepsTheOtherInputsAndTheirRanks(t *testing.T) {
	s := unitStudy(t, "a", "b", "c")
	s.scope.Correlations = []Correlation{{Inputs: []string{"a", "b", "c"}, Matrix: [][]float64{{1, 0.6, 0.3}, {0.6, 1, -0.2}, {0.3, -0.2, 1}}}}
	_, x := s.run(s.stage("sample", with{"n": 4096, "inputs": Map{"a": marginal("uniform", 5, 7), "b": Number(0.25)}})).Table()
	// Between uniform inputs, Pearson's correlation is Spearman's.
	for name, c := range map[string][2]float64{
		"mean of a": {stat.Mean(x[0], nil), 6}, "least b": {slices.Min(x[1]), 0.25}, "greatest b": {slices.Max(x[1]), 0.25},
		"mean of c": {stat.Mean(x[2], nil), 0.5}, "correlation": {stat.Correlation(x[0], x[2], nil), 0.3},
	} {
		if !(math.Abs(c[0]-c[1]) < 0.005) {
			t.Errorf("%s = %v, want %v", name, c[0], c[1])
		}
	}
}

func TestIndicesUnderAWhatIfLaw(t *testing.T) {
	s := newStudy(t, input("a", "uniform", 0, 1), input("b", "uniform", 0, 1), namedLabels(t, "m", "oak", "tin", "iron"))
	y := func(x []float64) float64 { return 2*x[0] + x[1]*(1+x[2]) }
	runs := s.runs(60, y)
	// With m = "oak", y = 2a + 2b, and a has a quarter of the variance of b.
	over := s.stage("sample", with{"n": 8, "inputs": Map{"a": marginal("uniform", 0, 0.5), "m": Text("oak")}})
	for _, from := range []Setting{s.stage("fit", with{"from": runs, "degree": 2}), s.model("m", y)} {
		a := s.run(s.stage("indices", with{"from": from, "over": over}))
		r := a.Summary().Result.Get("y")
		for name, want := range map[string]float64{"a": 0.2, "b": 0.8, "m": 0} {
			wantNear(t, r, want, 0.005, "total", name)
		}
		if got, _ := r.Get("what_if").Text(); got != `a = uniform(0, 0.5), m = "oak"` || a.Summary().Warnings != nil {
			t.Errorf("what_if %q, warnings %q", got, a.Summary().Warnings)
		}
		wantNear(t, s.result("indices", with{"from": from, "over": s.stage("sample", with{"n": 8, "inputs": Map{"b": Number(0)}})}), 1, 0.005, "first", "a")
	}
	fitted, wide := s.stage("fit", with{"from": runs, "degree": 2}), s.stage("sample", with{"n": 8, "inputs": Map{"a": marginal("uniform", 0, 2)}})
	wantWarning(t, s.run(s.stage("indices", with{"from": fitted, "over": wide})), "beyond the runs, which have a from")
	wantWarning(t, s.run(s.stage("evaluate", with{"from": wide, "model": fitted})), "beyond the runs, which have a from")
}

func TestWhatIfRefusals(t *testing.T) {
	s := newStudy(t, input("width", "uniform", 0, 1), namedLabels(t, "m", "iron", "oak"))
	other := Marginal{Distribution: namedLabels(t, "m", "iron", "tin").Distribution}
	for want, inputs := range map[string]Setting{
		`Did you mean "width"`:  Map{"widht": Number(1)},
		`"iron" and "oak"`:      Map{"m": other},
		`but this is the text`:  Map{"m": Text("tin")},
		"the number 1":          Map{"m": Number(1)},
		"distribution of numbe": Map{"width": other},
		"a map by input":        marginal("normal", 0, 1),
	} {
		s.wantRefusal("sample", with{"n": 4, "inputs": inputs}, want)
	}
}

func TestGivenPoints(t *testing.T) {
	s := newStudy(t, input("a", "uniform", 0, 1), namedLabels(t, "m", "iron", "oak"))
	y := func(x []float64) float64 { return x[0] + 10*x[1] }
	given := s.stage("sample", with{"file": pointsFile(t, "note,m,a\nfirst,oak,0.5\nsecond,iron,3\n")})
	fitted := s.stage("fit", with{"from": s.runs(20, y), "degree": 1})
	predicted := s.run(s.stage("evaluate", with{"from": given, "model": fitted}))
	if _, x := predicted.Table(); math.Abs(x[2][0]-10.5)+math.Abs(x[2][1]-3) > 1e-9 {
		t.Errorf("predicted %v, want 10.5 and 3", x[2])
	}
	wantWarning(t, predicted, "a is beyond the runs at 1 of the 2 given points")
	if files := given.Files(); len(files) != 1 || filepath.Base(files[0].Path) != "points.csv" {
		t.Errorf("files %v", files)
	}
	rewritten := s.stage("sample", with{"file": pointsFile(t, "0,5;oak\n3;iron\n"), "columns": List{Text("a"), Text("m")}, "delimiter": ";", "decimal": ","})
	if s.key(rewritten) != s.key(given) {
		t.Errorf("the same points have the keys\n%s\nand\n%s", s.key(rewritten), s.key(given))
	}
	for want, text := range map[string]string{
		"need a value of every input": "a,b\n1,2\n",
		`"tin" is not`:                "a,m\n1,tin\n",
		"Row 3 has no value":          "a,m\n1,oak\n,iron\n2,oak\n",
		"points.csv":                  "a,m\n",
	} {
		s.wantRefusal("sample", with{"file": pointsFile(t, text)}, want)
	}
	s.wantRefusal("sample", with{"file": pointsFile(t, "a,m\n1,oak\n"), "n": 1}, "n is only used with")
	s.wantRefusal("sample", with{"n": 1, "sheet": "one"}, "sheet is only used with file")
}
