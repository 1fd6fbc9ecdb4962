package pipelines

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// example returns the text of an example study.
func example(t testing.TB, name string) string {
	t.Helper()
	text, err := Files.ReadFile(name + ".hcl")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// edited replaces a piece of a study that must be there.
func edited(t testing.TB, study, old, replacement string) string {
	t.Helper()
	if !strings.Contains(study, old) {
		t.Fatalf("the study lacks %q", old)
	}
	return strings.Replace(study, old, replacement, 1)
}

func readJSON(t testing.TB, path string, into any) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// reference returns values computed from the true functions; see testdata/README.md.
func reference(t testing.TB, path ...string) stages.Result {
	t.Helper()
	var all stages.Result
	readJSON(t, "testdata/reference.json", &all)
	if all.Get(path...).IsNull() {
		t.Fatalf("no reference value at %v", path)
	}
	return all.Get(path...)
}

// A lab runs studies against one store, so that they share what they can.
type lab struct {
	t     testing.TB
	dir   string
	store *store.Store
}

func newLab(t testing.TB) *lab {
	t.Helper()
	l := &lab{t: t, dir: t.TempDir()}
	var err error
	if l.store, err = store.Open(filepath.Join(l.dir, "store.db")); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := l.store.Close(); err != nil {
			t.Error(err)
		}
	})
	return l
}

// run fails the test if any stage fails.
func (l *lab) run(text string, options hclspec.Options, targets ...string) *engine.Report {
	l.t.Helper()
	study, err := hclspec.Parse(filepath.Join(l.dir, "study.hcl"), []byte(text), options)
	if err != nil {
		l.t.Fatal(err)
	}
	report, err := engine.Run(l.t.Context(), study, l.store, engine.Options{Targets: targets})
	if err != nil {
		l.t.Fatal(err)
	}
	for _, outcome := range report.Stages {
		if outcome.Err != nil {
			l.t.Fatalf("%s: %v", outcome.Address, outcome.Err)
		}
	}
	return report
}

// table returns the columns of a stage that has run with seed 1.
func (l *lab) table(text, address string) (names []string, columns [][]float64) {
	l.t.Helper()
	study, err := hclspec.Parse(filepath.Join(l.dir, "study.hcl"), []byte(text), seed(1))
	if err != nil {
		l.t.Fatal(err)
	}
	artifact, _, err := engine.Artifact(l.t.Context(), study, l.store, address, 0)
	if err != nil {
		l.t.Fatal(err)
	}
	return artifact.Table()
}

func seed(n int) hclspec.Options { return hclspec.Options{Seed: new(int64(n))} }

// resultOf returns a stage's result for its only output.
func resultOf(t testing.TB, report *engine.Report, address string) stages.Result {
	t.Helper()
	for _, r := range report.Results {
		if r.Address == address {
			return r.Result.Items()[0]
		}
	}
	t.Fatalf("%s has no result", address)
	return stages.Result{}
}

// value returns NaN for what is not a number, which fails every comparison.
func value(r stages.Result, path ...string) float64 {
	if v, ok := r.Get(path...).Float(); ok {
		return v
	}
	return math.NaN()
}

// worstError returns the largest difference over the keys of want.
func worstError(got, want stages.Result) float64 {
	worst := 0.0
	for _, name := range want.Keys() {
		worst = max(worst, math.Abs(value(got, name)-value(want, name)))
	}
	if len(want.Keys()) == 0 {
		return math.NaN()
	}
	return worst
}

// wantAtMost logs the figure too, so that go test -v gives those in the docs.
func wantAtMost(t testing.TB, what string, got, limit float64) {
	t.Helper()
	if t.Logf("%s: %.2g (limit %g)", what, got, limit); !(got <= limit) {
		t.Errorf("%s is %v, above %v", what, got, limit)
	}
}
