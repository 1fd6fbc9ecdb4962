package terminal

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

// renderRegions writes Sobol' results with the given fields, for the first few regions.
func renderRegions(t *testing.T, device Device, fields ...string) string {
	t.Helper()
	laws := []string{`"law": "independent"`, `"law": "exact", "side": "bottom", "fraction": 0.05`, `"law": "exact", "side": "top", "fraction": 0.1`}
	var results []engine.StageResult
	for i, own := range fields {
		r := engine.StageResult{Address: "indices." + []string{"global", "bottom", "top"}[i], Kind: "indices"}
		if err := json.Unmarshal(fmt.Appendf(nil, `{"y": {"method": "sobol", %s, %s}}`, laws[i], own), &r.Result); err != nil {
			t.Fatal(err)
		}
		results = append(results, r)
	}
	var out strings.Builder
	NewScreen(&out, device).Results(&hclspec.Study{Replicates: 1}, results)
	return out.String()
}

func TestOverview(t *testing.T) {
	fields := []string{
		`"total": {"Hu": 0.1249, "Hl": 0.1251, "K": 0.75}, "interval": {"total": {"Hu": [0.12, 0.13], "Hl": [0.12, 0.13], "K": [0.74, 0.78]}}`,
		`"total": {"Hu": -0.02, "Hl": null, "K": 1}`,
		`"total": {"Hu": 0.5, "Hl": 0, "K": 0.25}, "sd": {"total": {"Hu": 0.01, "Hl": 0, "K": 0.02}}`,
	}
	const want = `
  input  global                  bottom 5%               top 10%
  K      0.750 ± 0.030 ██████     1.000 ±   n/a ████████  0.250 ± 0.020 ██
  Hu     0.125 ± 0.006 █         -0.020 ±   n/a           0.500 ± 0.010 ████
  Hl     0.125 ± 0.006 █                    n/a           0.000 ± 0.000
`
	words := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	got := renderRegions(t, Device{}, fields...)
	if !strings.Contains(words(got), words(want)) || !strings.Contains(words(got), "can be negative") || strings.Contains(got, "\x1b") {
		t.Errorf("got\n%s\nwant within it%s", got, want)
	}
	if got := renderRegions(t, Device{}, fields[:2]...); !strings.Contains(got, "indices.bottom: y") {
		t.Errorf("without a top tail, each stage should have its own table:\n%s", got)
	}
}

func TestOverviewFitsAndKeepsNames(t *testing.T) {
	for length := 1; length <= 70; length++ {
		name := strings.Repeat("n", length)
		fields := fmt.Sprintf(`"total": {%q: 1, "b": -0.5}, "sd": {"total": {%[1]q: 0.1, "b": 0.1}}`, name)
		got := renderRegions(t, Device{}, fields, fields, fields)
		for line := range strings.SplitSeq(got, "\n") {
			if columns(line) > width || !strings.Contains(got, "  "+name) {
				t.Fatalf("with a name of %d letters:\n%s", length, got)
			}
		}
	}
}

func TestOverviewKeepsWhatMattersInOneTail(t *testing.T) {
	totals := func(last float64) string {
		text := `"total": {"a": 1, `
		for i := range 12 {
			text += fmt.Sprintf(`"idle%d": 0, `, i)
		}
		return fmt.Sprintf(`%s"rare": %g}`, text, last)
	}
	got := renderRegions(t, Device{}, totals(0), totals(0), totals(0.4))
	if !strings.Contains(got, "\n  rare ") || !strings.Contains(got, "12 inputs below 0.001") {
		t.Errorf("got\n%s", got)
	}
}
