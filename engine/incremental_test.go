package engine

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

// editedStudy has every kind of stage. Each @name@ takes one of its studyEdits.
const editedStudy = `
study {
  seed       = @seed@
  replicates = @replicates@
}
input "a" { distribution = @a@ }
input "b" { distribution = @b@ }
@correlation@
model "m" {
  let { step = @step@ }
  output "y" { value = @formula@ }
}
sample "@sample@" {
  n      = @n@
  method = "@method@"
  @stream@
}
evaluate "e" {
  from  = sample.@sample@
  model = model.m
}
fit "@fit@" {
  from      = evaluate.e
  degree    = @degree@
  solver    = "@solver@"
  index_set = "@set@"
}
indices "i" {
  from  = fit.@fit@
  order = @order@
}
sample "pool" { n = 200 }
evaluate "pool" {
  from  = sample.pool
  model = @predictor@
}
filter "tail" {
  from     = evaluate.pool
  side     = "@side@"
  fraction = @fraction@
}
kde "tail" {
  from      = filter.tail
  bandwidth = @bandwidth@
}
resample "tail" {
  from = @tail@.tail
  n    = @draws@
}
table "t" {
  file    = "@file@"
  outputs = ["z"]
}
@extra@
`

var studyEdits = map[string][]string{
	"seed": {"1", "2"}, "replicates": {"1", "2"},
	"a": {"uniform(1, 2)", "uniform(1, 2.5)", "normal(1, 2)"}, "b": {"uniform(1, 3)", "triangular(1, 2, 3)"},
	"correlation": {"", "correlation {\ninputs = [\"a\", \"b\"]\nrank = 0.3\n}"},
	"step":        {"a * b", "a * a", "b * a"}, "formula": {"step + b", "step + 2 * b", "step + sin(b)"},
	"sample": {"s", "renamed"}, "fit": {"f", "renamed"}, "stream": {"", `stream = "sample.s"`},
	"n": {"30", "40"}, "method": {"sobol", "lhs", "halton"},
	"degree": {"2", "3"}, "solver": {"lstsq", "omp"}, "set": {"total", "tensor"}, "order": {"2", "1"},
	"predictor": {"model.m", "fit.@fit@"}, "side": {"top", "bottom"}, "fraction": {"0.2", "0.3"},
	"bandwidth": {"1", "0.5"}, "tail": {"kde", "filter"}, "draws": {"10", "20"}, "file": {"one.csv", "two.csv"},
	"extra": {"",
		"subspace \"r\" {\nfrom = evaluate.e\nmethod = \"linear\"\n}",
		"subspace \"r\" {\nfrom = evaluate.e\ndimension = 1\ndegree = 2\n}",
		"evaluate \"twin\" {\nfrom = sample.@sample@\nmodel = model.m\n}",
		"fit \"t\" {\nfrom = table.t\ndegree = 1\n}"},
}

func fillEdits(chosen map[string]string) string {
	text := editedStudy
	for strings.Contains(text, "@") {
		for name, values := range studyEdits {
			value, edited := chosen[name]
			if !edited {
				value = values[0]
			}
			text = strings.ReplaceAll(text, "@"+name+"@", value)
		}
	}
	return text
}

// runToBytes returns all that a run gives: keys, warnings, artifacts and results.
func runToBytes(t *rapid.T, study *hclspec.Study, path string) []byte {
	st, err := store.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = st.Close() }()
	report, err := Run(t.Context(), study, st, Options{})
	if err != nil || report.Failed() {
		t.Fatalf("%v in %+v", err, report)
	}
	all, err := (&Report{Results: report.Results}).MarshalJSON()
	if err != nil {
		t.Fatal(err)
	}
	for _, o := range report.Stages {
		parts, err := st.Artifact(o.Artifact)
		if err != nil {
			t.Fatal(err)
		}
		all = slices.Concat(all, []byte(o.Address+o.Key+o.Artifact+strings.Join(o.Warnings, "\n")), slices.Concat(parts...))
	}
	return all
}

// seedRapid makes a property quick and repeatable, unless the command line says otherwise.
func seedRapid(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "6", "rapid.nofailfile": "true"} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			check(t, f.Value.Set(value))
			t.Cleanup(func() { check(t, f.Value.Set(f.DefValue)) })
		}
	}
}

func TestIncrementalEqualsCold(t *testing.T) {
	seedRapid(t)
	dir := t.TempDir()
	for name, last := range map[string]string{"one.csv": "1.9,2.2,8\n", "two.csv": "1.9,2.2,9\n"} {
		check(t, os.WriteFile(filepath.Join(dir, name), []byte("a,b,z\n1.1,2,2\n1.2,1.3,3.5\n1.4,2.8,3\n1.5,1.7,6\n1.7,2.4,7\n"+last), 0o666))
	}
	newStore := func() string { return filepath.Join(t.TempDir(), "store.db") }
	rapid.Check(t, func(t *rapid.T) {
		warm, history := newStore(), []map[string]string{{}}
		for range 8 {
			study, err := hclspec.Parse(filepath.Join(dir, "study.hcl"), []byte(fillEdits(history[len(history)-1])), hclspec.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if !bytes.Equal(runToBytes(t, study, warm), runToBytes(t, study, newStore())) {
				t.Fatalf("a cold run differs after %v", history)
			}
			history = append(history, drawEdit(t, history))
		}
	})
}

// drawEdit changes one choice to another, or goes back to an earlier state.
func drawEdit(t *rapid.T, history []map[string]string) map[string]string {
	// Rapid favours small numbers, so a hash spreads its draws over the edits.
	draw := sha256.Sum256(fmt.Append(nil, rapid.Uint64().Draw(t, "edit"), history))
	if draw[0]%6 == 0 {
		return history[int(draw[1])%len(history)]
	}
	names := slices.Sorted(maps.Keys(studyEdits))
	name, next := names[int(draw[1])%len(names)], maps.Clone(history[len(history)-1])
	values := studyEdits[name]
	next[name] = values[(max(slices.Index(values, next[name]), 0)+1+int(draw[2])%(len(values)-1))%len(values)]
	return next
}
