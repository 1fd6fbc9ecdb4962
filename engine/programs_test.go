package engine

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestUntrackedPathIsWarnedOfInPlansAndRuns(t *testing.T) {
	f := newFolder(t)
	check(t, os.Mkdir(filepath.Join(f.dir, "decks"), 0o777))
	check(t, os.WriteFile(filepath.Join(f.dir, "decks", "main.inp"), []byte("1"), 0o666))
	tracked := fmt.Sprintf(`
input "a" { distribution = uniform(1, 2) }
model "m" {
  command = ["echo", "y=${a}"]
  env     = { DECKS = %q }
  files   = ["decks"]
  output "y" { pattern = "y=(\\S+)" }
}
sample "s" { n = 2 }
evaluate "e" {
  from  = sample.s
  model = model.m
}
`, filepath.Join(f.dir, "decks"))
	untracked := edited(tracked, `files   = ["decks"]`, "")
	for i, stages := range [][]Outcome{f.plan(untracked).Stages, f.run(untracked).Stages, f.run(untracked).Stages} {
		if got := strings.Join(stages[1].Warnings, ""); !strings.Contains(got, `model.m is given "decks" by an absolute path`) {
			t.Errorf("call %d warns %q", i, got)
		}
	}
	if report := f.run(tracked); report.Warned() || report.Failed() {
		t.Errorf("with the folder in files: %+v", report.Stages)
	}
}

func TestExtremumOutlivesARoundInWhichItsProgramAlwaysFails(t *testing.T) {
	f := newFolder(t)
	flag := filepath.Join(t.TempDir(), "broken")
	study := fmt.Sprintf(`
input "a" { distribution = uniform(1, 2) }
input "b" { distribution = uniform(1, 2) }
model "m" {
  command = ["sh", "-c", "test ! -e $FLAG && echo y=${a}"]
  env     = { FLAG = %q }
  output "y" { pattern = "y=(\\S+)" }
}
extremum "x" {
  model      = model.m
  budget     = 50
  on_failure = "drop"
}
`, flag)
	f.runWith(f.Context(), study, Options{Targets: []string{"evaluate.x.round1"}})
	check(t, os.WriteFile(flag, nil, 0o666))
	for range 2 { // The second reads the empty round back.
		report := f.runWith(f.Context(), edited(study, "= 50", "= 53"), Options{Targets: []string{"evaluate.x.round2", "fit.x.final"}})
		if all := jsonOf(t, report); report.Failed() || !strings.Contains(all, "Dropped 3 of 3 points") {
			t.Fatal(all)
		}
	}
}
