package pipelines

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/engine"
)

// A quick part of the survey, on one seed. A target bounds the median of the seeds, so one seed is allowed twice as much.
func TestExtremumOnABudget(t *testing.T) {
	for name, budget := range map[string]int{"borehole": 400, "piston": 100, "resonance": 400, "stall": 200} {
		t.Run(name, func(t *testing.T) {
			f := functionsNamed(t, name)[0]
			trials := survey(t, f, []int{budget}, 1, nil)
			s := scoreOf(t, f, trials)
			wantAtMost(t, "worst error of a total", max(s.errors["global"][0], s.errors["tails"][0]), 2*targets[name][budget].limit)
			wantAtMost(t, "silent results", float64(s.silent), 0)
			wantAtMost(t, "median width of large indices", median(s.large.widths), 0.1)
			if f.set == "smooth" && len(trials[0].Warnings) > 0 {
				t.Errorf("a good study warns: %q", trials[0].Warnings)
			}
		})
	}
}

func TestExtremumIsRightOrWarns(t *testing.T) {
	for _, f := range functionsNamed(t, "step,waves") {
		t.Run(f.name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "record.jsonl")
			s := scoreOf(t, f, survey(t, f, []int{100}, 1, openRecord(t, path)))
			if s.silent > 0 {
				t.Errorf("wrong with no warning:\n%s", strings.Join(s.details, "\n"))
			}
			if again := scoreOf(t, f, readRecord(t, path)); again.row(f.name, 100) != s.row(f.name, 100) {
				t.Errorf("the record scores\n%s\nand the trial itself\n%s", again.row(f.name, 100), s.row(f.name, 100))
			}
		})
	}
}

// In logarithms, a lower bound near zero puts some of the pool far outside the runs. On these
// seeds, a polynomial alone is wrong there with narrow intervals.
func TestSaturationIsRightOrWarns(t *testing.T) {
	for name, number := range map[string]int{"ratio": 1, "saturation": 8} {
		t.Run(name, func(t *testing.T) {
			f := functionsNamed(t, name)[0]
			report, truth := newLab(t).run(f.extremum(100), seed(number)), readTruth(t)[name]
			for _, region := range regions {
				address := "indices.flow." + region
				_, gap := worstTotal(f, resultOf(t, report, address), truth[region])
				warns := slices.ContainsFunc(report.Stages, func(o engine.Outcome) bool { return o.Address == address && len(o.Warnings) > 0 })
				if t.Logf("%s: off by %.3f, warns: %t", region, gap, warns); gap > 0.05 && !warns {
					t.Errorf("%s is off by %.3f with no warning", address, gap)
				}
			}
		})
	}
}

func TestMomentsOfAnExtremumFit(t *testing.T) {
	f := functionsNamed(t, "dose")[0]
	text := f.extremum(400)
	for _, method := range []string{"skewness", "kurtosis", "shapley"} {
		text += fmt.Sprintf("indices %[1]q {\n  from   = fit.flow.final\n  method = %[1]q\n}\n", method)
	}
	report := newLab(t).run(text, seed(1), "indices.skewness", "indices.kurtosis", "indices.shapley")

	// The dose is u·(v + w) for independent u, v and w, so its moments are sums of products.
	lognormal := func(k, mu, variance float64) float64 { return math.Exp(k*mu + k*k*variance/2) }
	rng, raw := rand.New(rand.NewPCG(4, 0)), [5]float64{}
	for k := range raw {
		binomial := 1.0
		for j := range k + 1 {
			decay, power := 0.0, float64(j)
			const draws = 200_000 // Only E exp(−j·decay) has no closed form.
			for range draws {
				decay += math.Exp(-power*math.Exp(-1+0.4*rng.NormFloat64())) / draws
			}
			raw[k] += binomial * lognormal(float64(k), 0, 0.09) * lognormal(power, 0, 0.25+0.16) * decay * lognormal(float64(k-j), -1, 0.25)
			binomial *= float64(k-j) / float64(j+1)
		}
	}
	mean := raw[1]
	variance := raw[2] - mean*mean
	skewness := (raw[3] - 3*mean*raw[2] + 2*mean*mean*mean) / math.Pow(variance, 1.5)
	kurtosis := (raw[4] - 4*mean*raw[3] + 6*mean*mean*raw[2] - 3*math.Pow(mean, 4)) / (variance * variance)

	// A higher moment rests on rarer points, and is allowed more.
	for _, c := range []struct {
		stage, key  string
		want, share float64
	}{{"shapley", "variance", variance, 0.02}, {"skewness", "skewness", skewness, 0.05}, {"kurtosis", "kurtosis", kurtosis, 0.15}} {
		got := value(resultOf(t, report, "indices."+c.stage), c.key)
		wantAtMost(t, fmt.Sprintf("relative error of the %s, %.4g for %.4g", c.key, got, c.want), math.Abs(got/c.want-1), c.share)
	}
}

// onTheFormula runs an extremum with no budget, and checks it against f's truth.
func onTheFormula(t *testing.T, f function, text string) *engine.Report {
	report := newLab(t).run(text+`extremum "flow" { model = model.f }`, seed(1))
	for _, outcome := range report.Stages {
		if kind, _, _ := strings.Cut(outcome.Address, "."); kind == "fit" || kind == "propose" || len(outcome.Warnings) > 0 {
			t.Errorf("want no fit and no warning, but %s ran with the warnings %q", outcome.Address, outcome.Warnings)
		}
	}
	for region, truth := range readTruth(t)[f.name] {
		got := resultOf(t, report, "indices.flow."+region)
		_, gap := worstTotal(f, got, truth)
		wantAtMost(t, region+", worst error of a total", gap, 0.02)
		wantAtMost(t, region+", furthest that the truth lies outside an interval", new(score).addIntervals(got, truth), 0.01)
	}
	return report
}

func TestExtremumOnAFormula(t *testing.T) {
	for _, f := range functionsNamed(t, "stall,column") {
		t.Run(f.name, func(t *testing.T) { onTheFormula(t, f, f.text) })
	}
}

func TestExtremumOnAFormulaWithGroups(t *testing.T) {
	f := functionsNamed(t, "modes")[0]
	text := f.text
	for _, in := range f.inputs[:2] {
		before, rest, _ := strings.Cut(text, fmt.Sprintf("input %q {", in.name))
		law, after, _ := strings.Cut(rest, "}")
		text = fmt.Sprintf("%sinput %q {\n%s\n  group = \"loads\"\n}%s", before, in.name, law, after)
	}
	report := onTheFormula(t, f, text)
	spans, err := f.spans()
	if err != nil {
		t.Fatal(err)
	}
	for region, span := range spans {
		rng := rand.New(rand.NewPCG(5, 0))
		x, y := f.pointsBetween(rng, 150_000, span.lo, span.hi)
		// averaged returns Cov(f with the inputs from lo to hi averaged out, f) / Var f.
		averaged := func(lo, hi int) float64 {
			swapped := make([]float64, len(y))
			for k := range x {
				point := slices.Clone(x[k])
				for i := lo; i < hi; i++ {
					point[i] = x[rng.IntN(len(x))][i]
				}
				swapped[k] = f.eval(point)
			}
			return stat.Covariance(swapped, y, nil) / stat.Variance(y, nil)
		}
		got := resultOf(t, report, "indices.flow."+region).Get("groups")
		wantAtMost(t, region+", error of the group's first index", math.Abs(value(got, "first", "loads")-averaged(2, len(f.inputs))), 0.03)
		wantAtMost(t, region+", error of the group's total", math.Abs(value(got, "total", "loads")-(1-averaged(0, 2))), 0.03)
	}
}
