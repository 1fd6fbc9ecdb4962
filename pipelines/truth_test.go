package pipelines

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
)

var (
	truthOf    = flag.String("truth", "", "recompute these functions in "+truthFile)
	truthError = flag.Float64("truth-error", largestSE, "the standard error at which -truth stops")
)

const (
	truthFile = "testdata/functions/truth.json"
	largestSE = 0.002
)

// truths are by function, then by region.
type truths map[string]map[string]figures

func readTruth(t testing.TB) (all truths) {
	t.Helper()
	readJSON(t, truthFile, &all)
	return all
}

func TestWriteTruth(t *testing.T) {
	if *truthOf == "" {
		t.Skip("needs -truth all, or a list of functions")
	}
	all := readTruth(t)
	for _, f := range functionsNamed(t, *truthOf) {
		start := time.Now()
		found, err := bruteForce(f, *truthError)
		if err != nil {
			t.Error(err)
			continue
		}
		all[f.name] = found
		data, err := json.MarshalIndent(all, "", " ")
		if err == nil {
			err = os.WriteFile(truthFile, compactFigures(data), 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
		t.Logf("wrote %s in %.1f s", f.name, time.Since(start).Seconds())
	}
}

// compactFigures puts each figure on one line, with six digits.
func compactFigures(data []byte) []byte {
	pattern := regexp.MustCompile(`\{\s*"value": (\S+),\s*"se": ([^\s}]+)\s*\}`)
	short := func(number []byte) string {
		v, _ := strconv.ParseFloat(string(number), 64) // the encoder wrote it
		return strconv.FormatFloat(v, 'g', 6, 64)
	}
	return append(pattern.ReplaceAllFunc(data, func(match []byte) []byte {
		parts := pattern.FindSubmatch(match)
		return []byte(`{"value": ` + short(parts[1]) + `, "se": ` + short(parts[2]) + `}`)
	}), '\n')
}

// A rough brute force finds a truth that was left behind when its function changed.
func TestTruthIsPreciseAndCurrent(t *testing.T) {
	all := readTruth(t)
	for _, f := range functionsNamed(t, "all") {
		batches := make([]map[string]batch, 20)
		for k := range batches {
			batches[k] = f.batches(math.MaxUint32+uint64(k), map[string]span{"global": everywhere})
		}
		rough, _ := f.indices(batches, "global")
		for name, got := range rough["total"] {
			if want := all[f.name]["global"]["total"][name]; !(math.Abs(got.Value-want.Value) <= 0.001+5*math.Hypot(got.SE, want.SE)) {
				t.Errorf("%s: the total of %s is about %.3f, but the truth has %.3f; rerun with -truth %[1]s", f.name, name, got.Value, want.Value)
			}
			for _, region := range regions {
				for _, order := range orders {
					if got, ok := all[f.name][region][order][name]; !ok || got.SE > largestSE {
						t.Errorf("%s, %s, %s of %s is missing or rough: %v", f.name, region, order, name, got)
					}
				}
			}
		}
	}
}

// The reference's global indices are exact, and its tails good to about 0.005.
func TestTruthMatchesReference(t *testing.T) {
	all := readTruth(t)
	check := func(name, region, order string, slack float64, path ...string) {
		want, worst := reference(t, append([]string{name}, path...)...), 0.0
		for _, in := range want.Keys() {
			got := all[name][region][order][in]
			gap := math.Abs(got.Value - value(want, in))
			if worst = max(worst, gap); !(gap <= slack+4*got.SE) {
				t.Errorf("%s, %s, %s of %s is %v, want %v", name, region, order, in, got, value(want, in))
			}
		}
		t.Logf("%s, %s, %s: largest gap %.4f", name, region, order, worst)
	}
	for _, name := range []string{"borehole", "piston", "ishigami"} {
		for _, order := range orders {
			check(name, "global", order, 1e-8, "sobol", order)
		}
	}
	for _, name := range []string{"borehole", "piston"} {
		for _, side := range regions[1:] {
			check(name, side, "total", 0.005, "tails_5_percent", side, "exact_total")
		}
	}
}

func TestRoughTruthMatchesReference(t *testing.T) {
	var reference map[string]map[string]map[string]float64
	readJSON(t, "testdata/rough.json", &reference)
	all := readTruth(t)
	for _, f := range functionsNamed(t, "rough") {
		worst := 0.0
		for _, region := range regions {
			for _, in := range f.inputs {
				want, ok := reference[f.name][region][in.name]
				if !ok {
					t.Fatalf("the reference lacks %s, %s, %s", f.name, region, in.name)
				}
				worst = max(worst, math.Abs(all[f.name][region]["total"][in.name].Value-want))
			}
		}
		wantAtMost(t, f.name+", largest gap of a total", worst, 0.01)
	}
}

// Every law that a twin can draw is checked, whether or not a function has it.
func TestLawsAgreeWithTheStudyLanguage(t *testing.T) {
	text := ""
	for i, law := range []string{
		"uniform(-pi, 2)", "normal(1, 2)", "lognormal(1, 0.3)", "loguniform(2, 50)", "gumbel(3, 2)", "weibull(2, 3)", "exponential(4)",
		"triangular(1, 2, 5)", "gamma(3, 2)", "beta(2, 5, 1, 3)", "truncated(normal(0, 1), -1, 2)", "discrete([4, 1, 2], [1, 2, 5])", "discrete([1, 2, 3])",
	} {
		text += fmt.Sprintf("input \"x%d\" { distribution = %s }\n", i, law)
	}
	for _, pair := range []string{`"x0", "x4"`, `"x4", "x8"`} {
		text += "correlation {\n  inputs = [" + pair + "]\n  rank = 0.5\n}\n"
	}
	f := function{name: "laws", text: text + "model \"f\" {\n  output \"y\" { value = x0 }\n}\n", eval: func(x []float64) float64 { return x[0] }}
	f.readInputs(t)
	columns, _ := noiselessRuns(t, f)
	wantSameLaw(t, f, columns)
}

func TestFunctionsAgreeWithTheirStudies(t *testing.T) {
	for _, f := range functionsNamed(t, "all") {
		t.Run(f.name, func(t *testing.T) {
			columns, y := noiselessRuns(t, f)
			point := make([]float64, len(columns))
			for k, got := range y {
				for i := range point {
					point[i] = columns[i][k]
				}
				if want := f.eval(point); !(math.Abs(got-want) <= 1e-10*(1+math.Abs(want))) {
					t.Fatalf("at %v the study gives %v and Go %v", point, got, want)
				}
			}
			wantSameLaw(t, f, columns)
		})
	}
}

// noiselessRuns samples the function's study, and returns the inputs' columns in f's order.
func noiselessRuns(t *testing.T, f function) (columns [][]float64, y []float64) {
	l := newLab(t)
	text := regexp.MustCompile(`noise\([\d.]+\)`).ReplaceAllString(f.text, "0") + `
sample "x" { n = 4096 }
evaluate "y" {
  from  = sample.x
  model = model.f
}
`
	l.run(text, seed(1))
	names, all := l.table(text, "evaluate.y")
	for _, in := range f.inputs {
		if len(names) != len(f.inputs)+1 || !slices.Contains(names, in.name) {
			t.Fatalf("the study has the columns %v, and Go the inputs %v", names, f.inputs)
		}
		columns = append(columns, all[slices.Index(names, in.name)])
	}
	return columns, all[len(columns)]
}

// wantSameLaw compares marginals and rank correlations with those of f's own draws.
func wantSameLaw(t *testing.T, f function, columns [][]float64) {
	x, _ := f.pointsBetween(rand.New(rand.NewPCG(3, 0)), 30_000, math.Inf(-1), math.Inf(1))
	var ownRanks, studyRanks [][]float64
	own := make([][]float64, len(columns))
	for i, in := range f.inputs {
		for _, point := range x {
			own[i] = append(own[i], point[i])
		}
		if gap := stat.KolmogorovSmirnov(slices.Sorted(slices.Values(own[i])), nil, slices.Sorted(slices.Values(columns[i])), nil); gap > 0.015 {
			t.Errorf("the two laws of %s are %.3f apart", in.name, gap)
		}
		ownRanks, studyRanks = append(ownRanks, ranks(own[i])), append(studyRanks, ranks(columns[i]))
		for j := range i {
			if got, want := stat.Correlation(studyRanks[i], studyRanks[j], nil), stat.Correlation(ownRanks[i], ownRanks[j], nil); math.Abs(got-want) > 0.04 {
				t.Errorf("%s and %s have the rank correlation %.2f in the study and %.2f in Go", in.name, f.inputs[j].name, got, want)
			}
		}
	}
}

// ranks counts the smaller values for each.
func ranks(values []float64) []float64 {
	sorted, found := slices.Sorted(slices.Values(values)), make([]float64, len(values))
	for k, v := range values {
		below, _ := slices.BinarySearch(sorted, v)
		found[k] = float64(below)
	}
	return found
}
