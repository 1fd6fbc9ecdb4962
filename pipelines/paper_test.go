package pipelines

import (
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/hclspec"
)

func TestEveryExampleIsValid(t *testing.T) {
	names, err := fs.Glob(Files, "*.hcl")
	if err != nil || len(names) == 0 {
		t.Fatalf("no examples: %v", err)
	}
	for _, name := range names {
		if _, err := hclspec.Load(name, hclspec.Options{}); err != nil {
			t.Error(err)
		}
	}
}

func TestComparisonsRunAndAgree(t *testing.T) {
	for _, name := range []string{"borehole", "piston"} {
		report := newLab(t).run(example(t, name+"_paper"), seed(1), "indices.global", "indices.skewness", "indices.tail")
		for _, method := range []string{"poly", "ridge", "mc"} {
			got := resultOf(t, report, "indices.global."+method).Get("total")
			wantAtMost(t, name+", totals by "+method, worstError(got, reference(t, name, "sobol", "total")), 0.03)
		}
		for _, side := range []string{"bottom", "top"} {
			wantAtMost(t, name+", 1 − held-out Q² at the "+side, 1-value(resultOf(t, report, "fit.tail."+side+"_func"), "validate", "q2"), 0.01)
		}
	}
}

func TestSkewnessIndices(t *testing.T) {
	got := resultOf(t, newLab(t).run(example(t, "additive"), seed(1), "indices.skewness"), "indices.skewness")
	wantAtMost(t, "additive", worstError(got.Get("total"), reference(t, "additive", "skewness_indices", "total")), 1e-8)

	for _, name := range []string{"borehole", "piston"} {
		report := newLab(t).run(example(t, name)+fmt.Sprintf(`
sample "many" { n = 6000 }
evaluate "many" {
  from  = sample.many
  model = model.%s
}
fit "converged" {
  from   = evaluate.many
  degree = 5
}
indices "skewness" {
  from   = fit.converged
  method = "skewness"
}`, name), seed(1), "indices.skewness")
		got := resultOf(t, report, "indices.skewness")
		for _, order := range []string{"first", "total", "second"} {
			wantAtMost(t, name+", "+order, worstError(got.Get(order), reference(t, name, "skewness_indices", order)), 0.03)
		}
	}
}

func TestRidgeExample(t *testing.T) {
	l, study := newLab(t), example(t, "ridge")
	for _, r := range l.run(study, seed(1), "indices.truth").Results {
		for output, name := range map[string]string{"s0": "ridge_s0", "s01": "ridge_s0.1"} {
			if r.Address == "indices.truth" {
				wantAtMost(t, name+" by quadrature", worstError(r.Result.Get(output, "second"), reference(t, name, "sobol", "second")), 1e-4)
			}
		}
	}
	missed, want := 0.0, reference(t, "ridge_s0", "sobol", "second")
	for s := 1; s <= 10; s++ {
		got := resultOf(t, l.run(study, seed(s), "indices.varpro.s0_60"), "indices.varpro.s0_60").Get("second")
		if !(max(math.Abs(value(got, "x1,x3")-value(want, "x1,x3")), math.Abs(value(got, "x2,x4")-value(want, "x2,x4"))) <= 0.002) {
			missed++
		}
	}
	wantAtMost(t, "seeds of 10 in which 60 runs miss by over 0.002", missed, 1)
	l.run(study, hclspec.Options{Vars: map[string]string{"runs": "[220]"}})
}

func TestPistonRidge(t *testing.T) {
	l, worst := newLab(t), 0.0
	for s := 1; s <= seeds; s++ {
		report := l.run(example(t, "piston")+ridgeStages("piston", 300, 4, 4), seed(s), "indices.ridge")
		worst = max(worst, worstError(resultOf(t, report, "indices.ridge").Get("total"), reference(t, "piston", "sobol", "total")))
	}
	wantAtMost(t, "worst error of any seed", worst, 0.015)
}

func TestLARSOnTheBorehole(t *testing.T) {
	l, study := newLab(t), edited(t, example(t, "borehole"), "n = 700", "n = 150")
	study = edited(t, study, "degree = 4", "degree = 5\nsolver = \"lars\"")
	var errors []float64
	for s := 1; s <= 11; s++ {
		got := resultOf(t, l.run(study, seed(s), "indices.global"), "indices.global")
		errors = append(errors, worstError(got.Get("total"), reference(t, "borehole", "sobol", "total")))
	}
	slices.Sort(errors)
	wantAtMost(t, "median error", errors[len(errors)/2], 0.002)
}

// With u and v orthonormal in standard normal inputs, y = u³ + 2v has variance
// 15 + 4. Knowing all but input j leaves u a variance of a = u_j², so the total's
// numerator is 15 − (9(1−a) + 6(1−a)³) + 4v_j², as u and v share no input.
func TestRidgeInFiftyInputs(t *testing.T) {
	var study strings.Builder
	var u, v []string
	weight := func(j int) float64 { return math.Pow(0.8, float64(j/2)) * 0.6 / math.Sqrt(1-math.Pow(0.64, 25)) }
	for j := range 50 {
		fmt.Fprintf(&study, "input \"x%d\" { distribution = normal(0, 1) }\n", j)
		if term := fmt.Sprintf("%v * x%d", weight(j), j); j%2 == 0 {
			u = append(u, term)
		} else {
			v = append(v, term)
		}
	}
	fmt.Fprintf(&study, "model \"m\" {\noutput \"y\" { value = pow(%s, 3) + 2 * (%s) }\n}\n", strings.Join(u, " + "), strings.Join(v, " + "))
	got := resultOf(t, newLab(t).run(study.String()+ridgeStages("m", 500, 2, 3), seed(1)), "indices.ridge")
	worst := 0.0
	for j := range 50 {
		a := weight(j) * weight(j)
		want := 4 * a
		if j%2 == 0 {
			want = 15 - 9*(1-a) - 6*(1-a)*(1-a)*(1-a)
		}
		worst = max(worst, math.Abs(value(got, "total", fmt.Sprint("x", j))-want/19))
	}
	wantAtMost(t, "worst error of a total", worst, 0.02)
}
