package engine

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

const chain = `
input "a" { distribution = uniform(1, 2) }
input "b" { distribution = uniform(1, 3) }
model "m" {
  output "y" { value = a * b + a }
}
sample "s" { n = 40 }
evaluate "e" {
  from  = sample.s
  model = model.m
}
fit "f" {
  from   = evaluate.e
  degree = 3
}
indices "i" { from = fit.f }
`

// twin repeats the chain's evaluate stage under another name, and fits it otherwise.
const twin = `
evaluate "twin" {
  from  = sample.s
  model = model.m
}
fit "twin" {
  from   = evaluate.twin
  degree = 2
}
`

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A folder is where a test keeps a study and its store.
type folder struct {
	*testing.T
	dir string
}

func newFolder(t *testing.T) folder { return folder{t, t.TempDir()} }

func (f folder) storePath() string { return filepath.Join(f.dir, "store.db") }

func (f folder) parse(text string) *hclspec.Study {
	f.Helper()
	study, err := hclspec.Parse(filepath.Join(f.dir, "study.hcl"), []byte(text), hclspec.Options{})
	check(f.T, err)
	return study
}

func (f folder) with(open func(string) (*store.Store, error), do func(*store.Store) error) {
	f.Helper()
	st, err := open(f.storePath())
	check(f.T, err)
	defer func() { check(f.T, st.Close()) }()
	check(f.T, do(st))
}

func (f folder) runWith(ctx context.Context, text string, opts Options) (report *Report) {
	f.Helper()
	f.with(store.Open, func(st *store.Store) (err error) {
		report, err = Run(ctx, f.parse(text), st, opts)
		return err
	})
	return report
}

func (f folder) run(text string) *Report {
	f.Helper()
	return f.runWith(f.Context(), text, Options{})
}

func (f folder) plan(text string) (forecast *Forecast) {
	f.Helper()
	f.with(store.OpenReadOnly, func(st *store.Store) (err error) {
		forecast, err = Plan(f.Context(), f.parse(text), st, Options{})
		return err
	})
	return forecast
}

func (f folder) log() (runs []store.Run) {
	f.Helper()
	f.with(store.OpenReadOnly, func(st *store.Store) (err error) {
		runs, err = st.Runs()
		return err
	})
	return runs
}

// parts returns the stored parts of an artifact.
func (f folder) parts(hash string) (parts [][]byte) {
	f.Helper()
	f.with(store.OpenReadOnly, func(st *store.Store) (err error) {
		parts, err = st.Artifact(hash)
		return err
	})
	return parts
}

// spoil flips a bit wherever the closed store's file holds part.
func (f folder) spoil(part []byte) {
	f.Helper()
	data, err := os.ReadFile(f.storePath())
	check(f.T, err)
	if !bytes.Contains(data, part) {
		f.Fatal("the part is not in the file")
	}
	flipped := slices.Clone(part)
	flipped[len(part)/2] ^= 1
	check(f.T, os.WriteFile(f.storePath(), bytes.ReplaceAll(data, part, flipped), 0o666))
}

// expect checks every outcome that is not simply cached, as "address status: reason".
func expect(t *testing.T, outcomes []Outcome, want ...string) {
	t.Helper()
	var got []string
	for _, o := range outcomes {
		if o.Status != Cached || o.Reason != "" {
			got = append(got, o.Address+" "+string(o.Status)+": "+o.Reason)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n  %s\nwant\n  %s", strings.Join(got, "\n  "), strings.Join(want, "\n  "))
	}
}

func jsonOf(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	check(t, err)
	return string(text)
}

// expectCold checks that report has the artifacts and results of a run from nothing.
func expectCold(t *testing.T, text string, report *Report) {
	t.Helper()
	cold := newFolder(t).run(text)
	same := func(a, b Outcome) bool { return a.Key == b.Key && a.Artifact == b.Artifact }
	if !slices.EqualFunc(cold.Stages, report.Stages, same) || jsonOf(t, cold.Results) != jsonOf(t, report.Results) {
		t.Errorf("got\n%s\nbut a cold run gives\n%s", jsonOf(t, report), jsonOf(t, cold))
	}
}

func edited(text, from, to string) string { return strings.Replace(text, from, to, 1) }
