package pipelines

import (
	"fmt"
	"math"
	"testing"

	"github.com/tailwise-uq/tailwise/stages"
)

const seeds = 5

func TestGlobalTotals(t *testing.T) {
	for name, limit := range map[string]float64{"borehole": 0.005, "piston": 0.005, "additive": 1e-9} {
		l, worst := newLab(t), 0.0
		for s := 1; s <= seeds; s++ {
			got := resultOf(t, l.run(example(t, name), seed(s), "indices.global"), "indices.global")
			for _, order := range []string{"first", "total", "second"} {
				worst = max(worst, worstError(got.Get(order), reference(t, name, "sobol", order)))
			}
		}
		wantAtMost(t, name+", worst error of any seed", worst, limit)
	}
}

func TestTailTotals(t *testing.T) {
	for _, name := range []string{"borehole", "piston", "additive"} {
		t.Run(name, func(t *testing.T) {
			l, study := newLab(t), example(t, name)
			checkTails(t, l, name, "copula", study)
			checkTails(t, l, name, "exact", edited(t, study, "for_each = kde.tail", "for_each = filter.tail"))
		})
	}
}

func checkTails(t *testing.T, l *lab, name, law, study string) {
	bySide := map[string][]stages.Result{}
	for s := 1; s <= seeds; s++ {
		report := l.run(study, seed(s), "indices.tail")
		for _, outcome := range report.Stages {
			if len(outcome.Warnings) > 0 {
				t.Errorf("%s, seed %d: %s warns %q", law, s, outcome.Address, outcome.Warnings)
			}
		}
		for _, r := range report.Results {
			bySide[r.Address] = append(bySide[r.Address], r.Result)
		}
	}
	for _, side := range []string{"bottom", "top"} {
		got, want := stages.Average(bySide["indices.tail."+side]).Items()[0], reference(t, name, "tails_5_percent", side)
		if used, _ := got.Get("law").Text(); used != law {
			t.Errorf("the result names its law %q, want %q", used, law)
		}
		wantAtMost(t, law+" "+side+", worst error of a total", worstError(got.Get("total"), want.Get(law+"_total")), 0.05)
		// An exact tail has no reference for this: it depends on the fit that filtered the pool.
		if law == "copula" {
			wantAtMost(t, side+", error of inside_tail", math.Abs(value(got, "inside_tail")-value(want, "copula_share_inside_tail")), 0.05)
		}
	}
}

// ridgeStages gives indices.ridge from a ridge fit on runs of the study's model.
func ridgeStages(model string, runs, dimension, degree int) string {
	return fmt.Sprintf(`
sample "few" { n = %[2]d }
evaluate "few" {
  from  = sample.few
  model = model.%[1]s
}
subspace "ridge" {
  from      = evaluate.few
  dimension = %[3]d
  degree    = %[4]d
}
fit "ridge" {
  from     = evaluate.few
  subspace = subspace.ridge
  degree   = %[4]d
}
indices "ridge" { from = fit.ridge }
`, model, runs, dimension, degree)
}

func TestRidgeTotals(t *testing.T) {
	l, worst := newLab(t), 0.0
	for s := 1; s <= seeds; s++ {
		report := l.run(example(t, "borehole")+ridgeStages("borehole", 150, 4, 3), seed(s), "indices.ridge")
		worst = max(worst, worstError(resultOf(t, report, "indices.ridge").Get("total"), reference(t, "borehole", "sobol", "total")))
	}
	wantAtMost(t, "borehole, worst error of any seed", worst, 0.01)
}
