package pipelines

import (
	"encoding/json"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

var (
	truthOf    = flag.String("truth", "", "recompute these functions in "+truthFile)
	truthError = flag.Float64("truth-error", largestSE, "the standard error at which -truth stops")
)

const (
	truthFile = "testdata/functions/truth.json"
	largestSE = 0.0015
)

// truths are by function, then by region.
type truths map[string]map[string]figures

func readTruth(t testing.TB) (all truths) {
	t.Helper()
	data, err := os.ReadFile(truthFile)
	if err == nil {
		err = json.Unmarshal(data, &all)
	}
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestWriteTruth(t *testing.T) {
	if *truthOf == "" {
		t.Skip("needs -truth all, or a list of functions")
	}
	all := readTruth(t)
	for _, f := range functionsNamed(t, *truthOf) {
		all[f.name] = bruteForce(f, *truthError)
		data, err := json.MarshalIndent(all, "", " ")
		if err == nil {
			err = os.WriteFile(truthFile, compactFigures(data), 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
		t.Log("wrote", f.name)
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
	for _, f := range functions {
		rng := rand.New(rand.NewPCG(2, 0))
		x, y := f.pointsBetween(rng, 50_000, math.Inf(-1), math.Inf(1))
		for i, covariance := range totalCovariances(f, rng, x, y) {
			name := f.inputs[i].name
			if got, want := covariance/stat.Variance(y, nil), all[f.name]["global"]["total"][name].Value; !(math.Abs(got-want) < 0.04) {
				t.Errorf("%s: the total of %s is about %.2f, but the truth has %.2f; rerun with -truth %[1]s", f.name, name, got, want)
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

func TestFunctionsAgreeWithTheirStudies(t *testing.T) {
	for _, f := range functions {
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
	text := regexp.MustCompile(`noise\([\d.]+\)`).ReplaceAllString(f.study(t), "0") + `
sample "x" { n = 4096 }
evaluate "y" {
  from  = sample.x
  model = model.f
}
`
	l.run(text, seed(1))
	study, err := hclspec.Parse(l.dir+"/study.hcl", []byte(text), seed(1))
	if err != nil {
		t.Fatal(err)
	}
	artifact, _, err := engine.Artifact(t.Context(), study, l.store, "evaluate.y", 0)
	if err != nil {
		t.Fatal(err)
	}
	names, all := artifact.Table()
	for _, in := range f.inputs {
		if len(names) != len(f.inputs)+1 || !slices.Contains(names, in.name) {
			t.Fatalf("the study has the columns %v, and Go the inputs %v", names, f.inputs)
		}
		columns = append(columns, all[slices.Index(names, in.name)])
	}
	return columns, all[len(columns)]
}

// wantSameLaw compares marginals and correlations with those of f's own draws.
func wantSameLaw(t *testing.T, f function, columns [][]float64) {
	x, _ := f.pointsBetween(rand.New(rand.NewPCG(3, 0)), 30_000, math.Inf(-1), math.Inf(1))
	own := make([][]float64, len(columns))
	for i, in := range f.inputs {
		for _, point := range x {
			own[i] = append(own[i], point[i])
		}
		if gap := stat.KolmogorovSmirnov(slices.Sorted(slices.Values(own[i])), nil, slices.Sorted(slices.Values(columns[i])), nil); gap > 0.015 {
			t.Errorf("the two laws of %s are %.3f apart", in.name, gap)
		}
		for j := range i {
			if got, want := stat.Correlation(columns[i], columns[j], nil), stat.Correlation(own[i], own[j], nil); math.Abs(got-want) > 0.04 {
				t.Errorf("%s and %s have the correlation %.2f in the study and %.2f in Go", in.name, f.inputs[j].name, got, want)
			}
		}
	}
}
