package pipelines

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/stages"
)

// boreholes returns the flow example with so many outputs: the flow as the wells are longer and longer.
func boreholes(t testing.TB, outputs int) string {
	inputs, _, _ := strings.Cut(example(t, "flow"), `model "borehole"`)
	study := inputs + "model \"m\" {\n"
	for k := range outputs {
		study += fmt.Sprintf("output \"y%d\" { value = 2 * pi * Tu * (Hu - Hl) / (log(r / rw) * (1 + Tu / Tl) + 2 * (L + %d) * Tu / (pow(rw, 2) * Kw)) }\n", k, 100*k)
	}
	return study + "}\nextremum \"e\" {\nmodel = model.m\nbudget = 200\n}\n"
}

func BenchmarkTenOutputs(b *testing.B) {
	var spent [2]time.Duration
	for b.Loop() {
		for k, outputs := range []int{1, 10} {
			start := time.Now()
			newLab(b).run(boreholes(b, outputs), seed(1))
			spent[k] += time.Since(start)
		}
	}
	b.ReportMetric(spent[1].Seconds()/spent[0].Seconds(), "times-one-output")
}

const threeOutputs = `
input "a" { distribution = uniform(0, 1) }
input "b" { distribution = uniform(0, 2) }
input "c" { distribution = normal(1, 0.2) }
input "d" { distribution = lognormal(0, 0.3) }
input "e" { distribution = uniform(-1, 1) }
model "m" {
  %s
}
extremum "x" {
  model = model.m
  %s
}
`

// One output is smooth, one has a kink and one a peak. The truth is taken on the formulas themselves.
func TestThreeOutputsShareTheirRuns(t *testing.T) {
	formulas := map[string]string{"smooth": "c * exp(a * b) / d + e", "kinked": "b * d + 3 * sqrt((a + e - 0.5) * (a + e - 0.5))", "peaked": "d / (0.2 + (b - c) * (b - c)) + a"}
	calls := filepath.Join(t.TempDir(), "calls")
	exact, prints, patterns := "", "", ""
	for name, formula := range formulas {
		exact += fmt.Sprintf("output %q { value = %s }\n", name, formula)
		prints += fmt.Sprintf(`printf "%s=%%.15g\n", %s; `, name, formula)
		patterns += fmt.Sprintf("output %q { pattern = \"%[1]s=(.*)\" }\n", name)
	}
	program := fmt.Sprintf(`command = ["awk", "-v", "a=${a}", "-v", "b=${b}", "-v", "c=${c}", "-v", "d=${d}", "-v", "e=${e}", %q]`,
		fmt.Sprintf(`BEGIN { %sprint "" >> %q }`, prints, calls))
	tails := []string{"indices.x.bottom", "indices.x.top"}
	got := newLab(t).run(fmt.Sprintf(threeOutputs, program+"\n"+patterns, "budget = 200"), seed(1), tails...)
	want := newLab(t).run(fmt.Sprintf(threeOutputs, exact, ""), seed(2), tails...)
	if log, _ := os.ReadFile(calls); len(log) != 200 {
		t.Errorf("the program ran %d times", len(log))
	}
	for _, tail := range tails {
		of := func(report *engine.Report, output string) stages.Result {
			return report.Results[slices.IndexFunc(report.Results, func(r engine.StageResult) bool { return r.Address == tail })].Result.Get(output)
		}
		for output := range formulas {
			if by, _ := of(got, output).Get("tail_of").Text(); by != output {
				t.Errorf("%s of %s is over the tail of %s", tail, output, by)
			}
			wantAtMost(t, tail+" of "+output, worstError(of(got, output).Get("total"), of(want, output).Get("total")), 0.03)
		}
	}
}
