package engine

import (
	"os"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/store"
)

func TestPlan(t *testing.T) {
	f := newFolder(t)
	forecast := f.plan(chain + twin)
	expect(t, forecast.Stages[:2], "sample.s stale: new", "evaluate.e stale: new")
	if files, err := os.ReadDir(f.dir); len(files) != 0 || err != nil {
		t.Errorf("a plan wrote %v (%v)", files, err)
	}
	f.run(chain)
	expect(t, f.plan(chain).Stages)

	forecast = f.plan(edited(edited(chain, "n = 40", "n = 50"), "degree = 3", "degree = 2"))
	expect(t, forecast.Stages, "sample.s stale: n: 40 -> 50", "evaluate.e waiting: if sample.s changes",
		"fit.f stale: degree: 3 -> 2", "indices.i waiting: if fit.f changes")
	if !strings.HasPrefix(jsonOf(t, forecast), `{"format":1,"model_runs":{"new":50,`) {
		t.Errorf("got %s", jsonOf(t, forecast))
	}
	if forecast = f.plan(edited(chain, "a * b + a", "a * b") + twin); forecast.ModelRuns.New != 40 {
		t.Errorf("two stages with one key cost %+v", forecast.ModelRuns)
	}
}

// expectArtifact checks that Artifact's error holds want, or that there is none if want is empty.
func expectArtifact(f folder, text, address string, replicate int, want string) {
	f.Helper()
	f.with(store.OpenReadOnly, func(st *store.Store) error {
		artifact, outcome, err := Artifact(f.Context(), f.parse(text), st, address, replicate)
		if want == "" && (artifact == nil || outcome.Address != address) || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			f.Errorf("%s: got %+v and error %v, want %q", address, outcome, err, want)
		}
		return nil
	})
}

func TestArtifactIsNeverStale(t *testing.T) {
	f := newFolder(t)
	expectArtifact(f, chain, "fit.f", 0, "tailwise run")
	f.run(chain)
	expectArtifact(f, chain, "fit.f", 0, "")
	expectArtifact(f, chain, "fit.f", 1, "no replicate 1")
	expectArtifact(f, edited(chain, "n = 40", "n = 50"), "fit.f", 0, "sample.s has to run (n: 40 -> 50)")
	expectArtifact(f, edited(chain, "degree = 3", "degree = 2"), "evaluate.e", 0, "")
}
