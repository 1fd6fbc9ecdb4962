package terminal

import (
	"io"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

// TestMalformedResults prints results with one value replaced, as an imported artifact may hold them.
func TestMalformedResults(t *testing.T) {
	for _, name := range []string{"tails.hcl", "limit.hcl"} {
		t.Run(name, func(t *testing.T) { printMalformed(t, "../../testdata/"+name) })
	}
}

func printMalformed(t *testing.T, path string) {
	study, err := hclspec.Load(path, hclspec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	db, err := store.Open(filepath.Join(t.TempDir(), "store.db"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	report, err := engine.Run(t.Context(), study, db, engine.Options{})
	if err != nil || len(report.Results) == 0 {
		t.Fatal(report, err)
	}
	screen := NewScreen(io.Discard, Detect(io.Discard))
	token := regexp.MustCompile(`\[[^\[\]]*\]|\{[^{}]*\}|"\w+"|-?\d[\d.e-]*`)
	for i, r := range report.Results {
		text, _ := r.Result.MarshalJSON()
		places := append(token.FindAllIndex(text, -1), []int{0, len(text)})
		for _, place := range slices.Concat(places, regexp.MustCompile(`-?\d[\d.e-]*`).FindAllIndex(text, -1)) {
			for _, nonsense := range []string{`null`, `[]`, `[0]`, `{}`, `-1e300`, `1e300`, `"x"`} {
				changed, results := slices.Concat(text[:place[0]], []byte(nonsense), text[place[1]:]), slices.Clone(report.Results)
				if results[i].Result.UnmarshalJSON(changed) != nil {
					continue
				}
				func() {
					defer func() {
						if fault := recover(); fault != nil {
							t.Fatalf("%s: %v\n%s", changed, fault, debug.Stack())
						}
					}()
					screen.Results(study, results)
					screen.Artifacts(study, []*view.Artifact{{Result: results[i].Result, Stage: &view.Stage{StageResult: results[i]}}})
				}()
			}
		}
	}
}
