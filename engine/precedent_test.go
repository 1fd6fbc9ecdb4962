package engine

import (
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/store"
)

const steeredStudy = `
input "a" { distribution = uniform(1, 2) }
input "b" { distribution = uniform(1, 2) }
model "m" {
  command = ["echo", "y=${a * sin(3 * b)}"]
  output "y" { pattern = "y=(\\S+)" }
}
sample "first" { n = 12 }
evaluate "first" {
  from  = sample.first
  model = model.m
}
propose "next" {
  from   = [evaluate.first]
  n      = 4
  stream = "here"
}
evaluate "next" {
  from  = propose.next
  model = model.m
}
`

func proposalOf(t *testing.T, report *Report) Outcome {
	t.Helper()
	if report.Failed() {
		t.Fatal(jsonOf(t, report))
	}
	return report.Stages[slices.IndexFunc(report.Stages, func(o Outcome) bool { return o.Address == "propose.next" })]
}

// Another stream's points, stored under this one's key, stand for another processor's. As after
// an import, that key is no stage's last.
func TestPointsThatAnotherProcessorChoseStay(t *testing.T) {
	f := newFolder(t)
	foreign := proposalOf(t, f.run(edited(steeredStudy, `"here"`, `"there"`)))
	parts := f.parts(foreign.Artifact)
	f.with(store.Open, func(st *store.Store) error {
		lines, err := st.Lines(foreign.Key)
		check(t, err)
		for i, line := range lines {
			lines[i].Value = edited(line.Value, "there", "here")
		}
		_, err = st.Put(lines, parts)
		return err
	})
	for _, step := range []struct {
		n    string
		runs int
	}{{"7", 3}, {"2", 0}, {"9", 2}} {
		report := f.run(edited(steeredStudy, "= 4", "= "+step.n))
		proposalOf(t, report)
		if report.ModelRuns.New != step.runs || !strings.Contains(jsonOf(t, report), "on another processor") {
			t.Errorf("n = %s should take %d runs, and warn: %s", step.n, step.runs, jsonOf(t, report))
		}
	}
}

func TestAnotherSizeOnOneProcessorIsAsFromAnEmptyStore(t *testing.T) {
	f := newFolder(t)
	f.run(steeredStudy)
	for _, n := range []string{"7", "2"} {
		study := edited(steeredStudy, "= 4", "= "+n)
		if warm, cold := proposalOf(t, f.run(study)), proposalOf(t, newFolder(t).run(study)); warm.Artifact != cold.Artifact {
			t.Errorf("n = %s: %+v, but from an empty store %+v", n, warm, cold)
		}
	}
}
