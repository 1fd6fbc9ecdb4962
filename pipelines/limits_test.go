package pipelines

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/stages"
)

var limitSets = flag.String("limits", "", "run TestLimitSurvey on these sets or problems of testdata/limits.json")

// widestInterval is the target for a probability, as a share of it.
const widestInterval = 0.3

// A limitProblem fails where its margin is below 0. See testdata/README.md.
type limitProblem struct {
	Name, Set, Margin string
	Inputs            []string
	Probability       float64
	RelativeError     float64 `json:"relative_error"`
}

func limitProblems(t testing.TB) (all []limitProblem) {
	readJSON(t, "testdata/limits.json", &all)
	return all
}

// model declares the inputs x1, x2, ... and model.m, whose output is y.
func (p limitProblem) model() string {
	var study strings.Builder
	for j, distribution := range p.Inputs {
		fmt.Fprintf(&study, "input \"x%d\" { distribution = %s }\n", j+1, distribution)
	}
	return study.String() + fmt.Sprintf("model \"m\" {\n output \"y\" { value = %s }\n}\n", p.Margin)
}

func block(header string, lines ...string) string {
	return header + " {\n" + strings.Join(lines, "\n") + "\n}\n"
}

// estimate returns a figure of a result, and the ends of its interval.
func estimate(r stages.Result, path ...string) (v, lo, hi float64) {
	ends := append(r.Get("interval").Get(path...).Items(), stages.Result{}, stages.Result{})
	return value(r, path...), value(ends[0]), value(ends[1])
}

// holds allows the reference value its own error.
func (p limitProblem) holds(lo, hi float64) bool {
	return lo <= p.Probability*(1+2*p.RelativeError) && hi >= p.Probability*(1-2*p.RelativeError)
}

// A limitScore gathers the relative errors and widths of some trials.
type limitScore struct {
	errors, widths             []float64
	near, held, warned, silent int
	spent                      time.Duration
}

func (s *limitScore) try(t *testing.T, p limitProblem, n int) {
	start := time.Now()
	report := newLab(t).run(p.model()+block(`extremum "e"`, "model = model.m", "budget = 150", "below = 0"), seed(n), "statistics.e.global")
	v, lo, hi := estimate(resultOf(t, report, "statistics.e.global"), "probability", "below")
	miss, warned := math.Abs(v/p.Probability-1), len(report.Stages[len(report.Stages)-1].Warnings) > 0
	t.Logf("%s, seed %d: %.3f (%.3f to %.3f) of the truth", p.Name, n, v/p.Probability, lo/p.Probability, hi/p.Probability)
	s.add(limitScore{[]float64{miss}, []float64{(hi - lo) / p.Probability},
		count(miss <= 0.1), count(p.holds(lo, hi)), count(warned), count(miss > 0.1 && !p.holds(lo, hi) && !warned), time.Since(start)})
}

func count(is bool) int {
	if is {
		return 1
	}
	return 0
}

func (s *limitScore) add(more limitScore) {
	*s = limitScore{append(s.errors, more.errors...), append(s.widths, more.widths...),
		s.near + more.near, s.held + more.held, s.warned + more.warned, s.silent + more.silent, s.spent + more.spent}
}

func (s *limitScore) print(name string) {
	fmt.Printf("| %-12s | %3d | %3d | %5.1f%% | %5.1f%% | %3d | %5.1f%% | %d | %d | %.1f |\n", name, len(s.errors), s.near, 100*median(s.errors), 100*slices.Max(s.errors),
		s.held, 100*median(s.widths), s.warned, s.silent, s.spent.Seconds()/float64(len(s.errors)))
}

// TestLimitSurvey prints the probabilities of docs/reference/accuracy.md, and holds each set to its targets.
func TestLimitSurvey(t *testing.T) {
	if *limitSets == "" {
		t.Skip("run with -limits benchmark,development,fresh")
	}
	fmt.Println("| Problem | Trials | Within 10% | Median error | Worst | Held | Median width | Warned | Silent | Seconds |")
	for name := range strings.SplitSeq(*limitSets, ",") {
		var all limitScore
		for _, p := range limitProblems(t) {
			if p.Set != name && p.Name != name {
				continue
			}
			var score limitScore
			for n := range *surveySeeds {
				score.try(t, p, 1+n)
			}
			score.print(p.Name)
			all.add(score)
		}
		all.print("**" + name + "**")
		if enough := 0.9 * float64(len(all.errors)); float64(all.near) < enough || float64(all.held) < enough || median(all.widths) > widestInterval {
			t.Errorf("%s misses a target", name)
		}
	}
}

func TestAFormulaGivesEachReferenceProbability(t *testing.T) {
	for _, p := range limitProblems(t) {
		r := resultOf(t, newLab(t).run(p.model()+block(`statistics "s"`, "from = model.m", "below = 0"), seed(1)), "statistics.s")
		v, lo, hi := estimate(r, "probability", "below")
		if math.Abs(v/p.Probability-1) > 0.02+3*p.RelativeError || !(lo < v && v < hi && hi-lo < widestInterval*v) {
			t.Errorf("%s: got %.4g (%.4g to %.4g), want %.4g", p.Name, v, lo, hi, p.Probability)
		}
	}
}

// The truth is from the function's twin, on so many draws that its own error is about 0.1%.
func TestQuantilesFromAHundredRuns(t *testing.T) {
	seeds := 1
	if *limitSets != "" {
		seeds = *surveySeeds
	}
	for _, f := range functionsNamed(t, "borehole,piston") {
		rng, x, y := rand.New(rand.NewPCG(1, 2)), make([]float64, len(f.inputs)), make([]float64, 2_000_000)
		for i := range y {
			f.draw(rng, x)
			y[i] = f.eval(x)
		}
		slices.Sort(y)
		worst := 0.0
		for n := range seeds {
			study := f.text + block(`extremum "e"`, "model = model.f", "budget = 100", "quantiles = [0.01, 0.5, 0.9, 0.99, 0.999]")
			found := resultOf(t, newLab(t).run(study, seed(1+n), "statistics.e.global"), "statistics.e.global").Get("quantiles")
			for _, level := range []float64{0.01, 0.5, 0.9, 0.99, 0.999} {
				worst = max(worst, math.Abs(value(found, fmt.Sprint(level))/y[int(level*float64(len(y)))]-1))
			}
		}
		wantAtMost(t, f.name+", worst relative error of a quantile", worst, 0.005)
	}
}
