//go:build integration

package pipelines

import "testing"

func TestIntegrationAmplifier(t *testing.T) {
	t.Parallel()
	need(t, "ngspice", "sbatch")
	local := newSite(t, "local", "amplifier.hcl").run()
	wantNoWarnings(t, local)
	for _, fit := range []string{"fit.global", "fit.tail.bottom", "fit.tail.top"} {
		wantAtMost(t, "1 − Q² of "+fit, 1-value(local.Results, fit, "gain", "q2"), 0.01)
	}

	cluster := newSite(t, "cluster", "amplifier.hcl")
	remote := cluster.run("--executor", "slurm")
	wantSameArtifacts(t, remote, local)
	if tasks := len(cluster.tasks("all")); remote.ModelRuns.New != 600 || tasks != 12 {
		t.Errorf("%d new runs in %d tasks, want 600 in 12", remote.ModelRuns.New, tasks)
	}
	cluster.wantCleanSpool()
}

func TestIntegrationScript(t *testing.T) {
	t.Parallel()
	need(t, "python3")
	s := newSite(t, "study", "script.hcl")
	first := s.run()
	wantNoWarnings(t, first)
	if first.ModelRuns.New == 0 || len(first.Results.Keys()) == 0 {
		t.Errorf("%d runs gave the results %v", first.ModelRuns.New, first.Results.Keys())
	}
	second := s.run()
	wantSameArtifacts(t, second, first)
	if second.ModelRuns.New != 0 {
		t.Errorf("the second call made %d runs", second.ModelRuns.New)
	}
}
