package pipelines

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

const boreholeProgram = `
model "borehole" {
  command = ["awk", "-v", "rw=${rw}", "-v", "r=${r}", "-v", "Tu=${Tu}", "-v", "Hu=${Hu}", "-v", "Tl=${Tl}", "-v", "Hl=${Hl}", "-v", "L=${L}", "-v", "Kw=${Kw}",
    "BEGIN { g = log(r / rw); printf \"%.15g\", 8 * atan2(1, 1) * Tu * (Hu - Hl) / (g * (1 + 2 * L * Tu / (g * rw * rw * Kw) + Tu / Tl)) }"]
  output "flow" { pattern = "(\\S+)" }
}
extremum "flow" {
  model  = model.borehole
  budget = 100
}
`

// The truth is taken on the formula itself, with no fit.
func TestKeptRunsServeAWiderRange(t *testing.T) {
	formula := edited(t, example(t, "flow"), "budget = 400", "")
	inputs, _, _ := strings.Cut(formula, `model "borehole"`)
	l, program, tails := newLab(t), inputs+boreholeProgram, []string{"indices.flow.bottom", "indices.flow.top"}
	l.run(program, seed(1), "evaluate.flow.round2")
	study, err := hclspec.Parse(filepath.Join(l.dir, "study.hcl"), []byte(program), seed(1))
	if err != nil {
		t.Fatal(err)
	}
	pins, err := engine.Keep(t.Context(), study, l.store)
	if err != nil || len(pins) != 1 {
		t.Fatal(pins, err)
	}
	if err := os.WriteFile(filepath.Join(l.dir, pins[0].File), pins[0].Content, 0o666); err != nil {
		t.Fatal(err)
	}
	program = edited(t, program, "budget = 100", fmt.Sprintf("budget = 130\nstart = %q", pins[0].File))
	for old, wider := range map[string]string{"uniform(1500, 15000)": "uniform(1500, 16350)", "uniform(1120, 1680)": "uniform(1120, 1736)"} {
		report, truth := l.run(edited(t, program, old, wider), seed(1), tails...), l.run(edited(t, formula, old, wider), seed(2), tails...)
		// Some of the new points may be those that an earlier range has paid for.
		if runs := report.ModelRuns; runs.New > 30 || runs.New+runs.Reused != 130 {
			t.Errorf("%s: %+v", wider, runs)
		}
		for _, tail := range tails {
			wantAtMost(t, wider+" "+tail, worstError(resultOf(t, report, tail).Get("total"), resultOf(t, truth, tail).Get("total")), 0.02)
		}
	}
}
