package dist

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"
)

func moved(of Spec, by float64) Spec { return Spec{Family: "shifted", Of: &of, Params: []float64{by}} }

func open(side string, of Spec, bound float64) Spec {
	return Spec{Family: "truncated", Of: &of, Params: []float64{bound}, Open: side}
}

func bins(edges []float64, weights ...float64) Spec {
	return Spec{Family: "histogram", Values: edges, Weights: weights}
}

func withMoments(t *testing.T, family string, mean, sd float64) Spec {
	t.Helper()
	s, err := FromMoments(family, mean, sd)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// testdata/make.py wrote the values.
func TestLawsMatchSciPy(t *testing.T) {
	specs := map[string]Spec{
		"uniform by moments":          withMoments(t, "uniform", -4, 2),
		"normal by moments":           withMoments(t, "normal", -4, 2),
		"lognormal by moments":        withMoments(t, "lognormal", 30000, 3600),
		"gamma by moments":            withMoments(t, "gamma", 10, 4),
		"gumbel by moments":           withMoments(t, "gumbel", 1500, 350),
		"weibull by moments":          withMoments(t, "weibull", 8, 3),
		"narrow weibull by moments":   withMoments(t, "weibull", 500, 5),
		"wide weibull by moments":     withMoments(t, "weibull", 2, 7),
		"open above":                  open("hi", spec("normal", 30, 7.5), 0),
		"open below":                  open("lo", spec("normal", 3, 2), 0),
		"shifted lognormal":           moved(spec("lognormal", -1.7, 0.5), 1.15),
		"shifted weibull":             moved(moved(spec("weibull", 1.5, 4), 5), -25),
		"shifted, then cut":           cut(moved(spec("exponential", 0.5), 10), 12, 18),
		"cut, then shifted":           moved(open("hi", spec("normal", 0, 2), 0), -7),
		"integer":                     spec("integer", 10, 100),
		"shifted integer":             moved(spec("integer", 1, 7), -3),
		"long integer":                spec("integer", -500, 20002),
		"cut long integer":            open("hi", spec("integer", 0, 9000), 1000.5),
		"histogram":                   bins([]float64{0, 1, 2}, 3, 1),
		"uneven histogram with a gap": bins([]float64{-3, -1, 0, 0.5, 10}, 2, 0, 5, 1),
		"cut histogram":               open("hi", bins([]float64{0, 1, 2, 3}, 3, 1, 0), 0.5),
		"empirical":                   {Family: "empirical", Values: []float64{5, 1.2, 3.4, 1.2}},
	}
	var stored map[string]struct {
		Mean, SD               float64
		Levels, Quantiles, CDF []float64
	}
	text, err := os.ReadFile("testdata/scipy.json")
	if err == nil {
		err = json.Unmarshal(text, &stored)
	}
	if err != nil || len(stored) != len(specs) {
		t.Fatalf("%d stored laws for %d: %v", len(stored), len(specs), err)
	}
	for name, want := range stored {
		d := must(t, specs[name])
		check := func(what string, got, want, scale float64) {
			if !(math.Abs(got-want) <= 1e-9*scale) {
				t.Errorf("%s: %s is %v, want %v", name, what, got, want)
			}
		}
		mean, sd := d.Moments()
		check("the mean", mean, want.Mean, want.SD)
		check("the sd", sd, want.SD, want.SD)
		mean, sd = ruleMoments(Discretize(d, 3))
		check("the rule's mean", mean, want.Mean, want.SD)
		check("the rule's sd", sd, want.SD, want.SD)
		for i, p := range want.Levels {
			check("a quantile", d.Quantile(p), want.Quantiles[i], want.SD)
			check("the CDF", d.CDF(want.Quantiles[i]), want.CDF[i], 1)
		}
	}
}

func TestFromMomentsKeepsThemAtAnyScale(t *testing.T) {
	for _, f := range byMoments {
		for _, mean := range []float64{3e-9, 1, 2.1e11} {
			for _, cov := range []float64{0.004, 0.025, 0.027, 0.3, 1, 5} {
				gotMean, gotSD := must(t, withMoments(t, f.family, mean, cov*mean)).Moments()
				if !near(gotMean, mean, 1e-11) || !near(gotSD, cov*mean, 1e-9) {
					t.Errorf("%s of mean %g and cov %g has mean %v and sd %v", f.family, mean, cov, gotMean, gotSD)
				}
			}
		}
	}
}

// A copula draws through normal scores, and a program may be unable to run between the values of a law.
func TestScoresStayInTheLaw(t *testing.T) {
	var z []float64
	for v := -4.0; v < 4; v += 1e-4 {
		z = append(z, v)
	}
	for _, c := range []struct {
		spec  Spec
		holds func(x float64) bool
	}{
		{spec("integer", 0, 5000), func(x float64) bool { return x == math.Floor(x) }},
		{moved(bins([]float64{0, 1, 2, 3}, 1, 0, 2), 10), func(x float64) bool { return x <= 11 || x >= 12 }},
	} {
		x := make([]float64, len(z))
		NewScoreQuantile(must(t, c.spec)).Apply(x, z)
		for i, v := range x {
			if !c.holds(v) {
				t.Fatalf("%v gives %v at the score %v", c.spec, v, z[i])
			}
		}
	}
}

func TestDerivedLawsAreWrittenAsInAStudy(t *testing.T) {
	for want, s := range map[string]Spec{
		"truncated(normal(0, 1), 2, null)": open("hi", spec("normal", 0, 1), 2),
		"truncated(normal(0, 1), null, 2)": open("lo", spec("normal", 0, 1), 2),
		"shifted(gamma(2, 1), -3)":         moved(spec("gamma", 2, 1), -3),
		"histogram([0, 1, 2], [3, 1])":     bins([]float64{0, 1, 2}, 3, 1),
		"empirical([1, 1, 4])":             {Family: "empirical", Values: []float64{1, 4, 1}},
	} {
		if got := s.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestDerivedLawRefusals(t *testing.T) {
	for want, s := range map[string]Spec{
		"not a whole number":      spec("integer", 0.5, 3),
		"reversed":                spec("integer", 3, 1),
		"last digits":             spec("integer", 0, 1e16),
		"by a fraction":           moved(spec("integer", 0, 5000), 0.5),
		"too narrow":              moved(spec("normal", 0, 1), 1e20),
		"has no bin":              bins([]float64{1}),
		"3 edges but 3 weights":   bins([]float64{0, 1, 2}, 1, 1, 1),
		"edges that increase":     bins([]float64{0, 2, 1}, 1, 1),
		"negative weight":         bins([]float64{0, 1, 2}, 1, -1),
		"keeps no probability":    cut(bins([]float64{0, 1, 2, 3}, 1, 0, 1), 1.2, 1.8),
		"empirical(...) has no v": {Family: "empirical"},
	} {
		if _, err := New(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", s, err, want)
		}
	}
}
