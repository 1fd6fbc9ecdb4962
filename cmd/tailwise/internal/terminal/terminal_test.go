package terminal

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
)

func render(t *testing.T, device Device, kind, result string) string {
	t.Helper()
	r := engine.StageResult{Address: kind + ".x", Kind: kind}
	if err := json.Unmarshal([]byte(result), &r.Result); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	NewScreen(&out, device).Results(&hclspec.Study{Replicates: 1}, []engine.StageResult{r})
	return out.String()
}

func TestResults(t *testing.T) {
	for _, c := range []struct{ name, kind, result, want string }{
		{"negative and undefined indices", "indices",
			`{"y": {"method": "sobol", "law": "copula", "side": "top", "inside_tail": 0.85, "mean": 2, "variance": 1e-5,
			  "first": {"a": -0.02, "b": 0.5, "c": -1e-9, "d": null}, "total": {"a": -0.01, "b": 0.5, "c": -1e-7, "d": null},
			  "second": {"a,b": 0.01, "a,c": 0}, "higher": {"a,b,c": -0.02}}}`, `
indices.x: y, over the top tail by KDE and copula
  85.0% of this distribution's points lie inside the tail.
  mean 2, variance 1e-05
  input   first   total
  b       0.500   0.500  ██████████
  c       0.000   0.000
  d         n/a     n/a
  a      -0.020  -0.010
  largest interactions: a × b × c -0.020, a × b 0.010
`},
		{"skewness", "indices",
			`{"y": {"method": "skewness", "law": "independent", "skewness": -0.5, "first": {"a": 2, "b": -1}, "total": {"a": 2, "b": -1},
			  "contributions": {"total": {"a": -1, "b": 0.5}}}}`, `
indices.x: y, over the whole input range
  skewness -0.500
  input   first   total  contribution
  b      -1.000  -1.000           0.5           │████▌
  a       2.000   2.000            -1  █████████│
  A positive contribution points to the top tail, a negative one to the bottom.
`},
		{"intervals", "indices",
			`{"y": {"method": "sobol", "estimator": "saltelli", "runs": 64, "first": {"a": 0.5}, "total": {"a": 0.5}, "second": {"a,b": 0.1},
			  "interval": {"first": {"a": [null, null]}, "total": {"a": [0.4, 0.6]}, "second": {"a,b": [0, 0.2]}}}}`, `
indices.x: y
  64 runs, by Monte Carlo (saltelli)
  input  first  interval  total        interval
  a      0.500       n/a  0.500  [0.400, 0.600]  ██████████
  largest interactions: a × b 0.100 [0.000, 0.200]
`},
		{"a sparse fit", "fit",
			`{"y": {"solver": "lars", "terms": 3, "candidates": 10, "q2": null, "trials": [{"degree": 1}],
			  "validate": {"runs": 9, "q2": 0.5, "rmse": 2, "worst": 3}}}`, `
fit.x: y, by lars, 3 terms, chosen from 10, Q² n/a
  on 9 held-out runs: Q² 0.500, RMS error 2, worst error 3
`},
		{"an unknown method", "indices",
			`{"y": {"method": "other", "law": "exact", "side": "bottom", "effects": {"a": {"mu": 1.5, "sigma": 0}, "b": {"mu": 2, "sigma": null}}}}`, `
indices.x: y, over the exact bottom tail
  method: other
  effects:
        mu  sigma
    a  1.5      0
    b    2    n/a
`},
		{"an unknown field", "fit", `{"y": {"degree": 2, "q2": 0.99951, "tried": [1, 2]}}`, `
fit.x: y, degree 2, Q² 0.999510
  tried: 1, 2
`},
		{"an unknown kind", "other", `{"y": {"levels": [[1, 2], []]}, "z": 3}`, `
other.x: y
  levels:
    1:
      1, 2
    2:
      none

other.x: z
  3
`},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := "\n" + render(t, Device{}, c.kind, c.result); got != c.want {
				t.Errorf("got%swant%s", got, c.want)
			}
		})
	}
}

func TestColorOnlyWhereAllowed(t *testing.T) {
	for _, device := range []Device{{}, {Live: true}, {Live: true, Color: true}} {
		if got := strings.Contains(render(t, device, "fit", `{"y": {"degree": 2}}`), "\x1b["); got != device.Color {
			t.Errorf("%+v: colour is %v", device, got)
		}
	}
}

func TestNoControlCharacterGetsOut(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := string(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes")) + rapid.String().Draw(t, "text")
		var out strings.Builder
		s := NewScreen(&out, Device{})
		s.Error(errors.New(text))
		s.Diagnostic(hclspec.Diagnostic{Summary: text, Detail: text})
		s.table(0, &table{header: []string{text}, rows: [][]string{{text}}})
		if strings.ContainsFunc(out.String(), func(r rune) bool { return r != '\n' && (r < ' ' || r >= 0x7f && r <= 0x9f) }) {
			t.Fatalf("wrote %q", out.String())
		}
	})
}

func TestWarningsAreCountedAcrossReplicates(t *testing.T) {
	var out strings.Builder
	NewScreen(&out, Device{}).Warnings(&hclspec.Study{Replicates: 3}, []engine.Outcome{
		{Address: "e", Replicate: 0, Warnings: []string{"y1 is flat.", "Lost 3."}},
		{Address: "e", Replicate: 1, Warnings: []string{"y1 is flat.", "Lost 14."}},
		{Address: "e", Replicate: 2, Warnings: []string{"y2 is flat."}},
	})
	want := `Warning: e (2 of 3 replicates): y1 is flat.
Warning: e (2 of 3 replicates; figures from replicate 0): Lost 3.
Warning: e (replicate 2): y2 is flat.
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
}
