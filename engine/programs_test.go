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
