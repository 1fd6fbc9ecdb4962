//go:build integration

package pipelines

import (
	"strings"
	"testing"
)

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

// The truth is the closed form of the circuit's step response.
func TestIntegrationTransient(t *testing.T) {
	t.Parallel()
	need(t, "ngspice")
	run := newSite(t, "study", "transient.hcl").run()
	wantNoWarnings(t, run)
	inputs, _, _ := strings.Cut(example(t, "transient"), `model "filter"`)
	exact := newLab(t).run(inputs+`model "m" {
  let {
    decay = r / (2e-3 * l)
    omega = sqrt(1e9 / (l * c) - decay * decay)
  }
  output "voltage" { value = [for t in range(0, 0.002, 0.00001) : 1 - exp(-decay * t) * (cos(omega * t) + decay / omega * sin(omega * t))] }
}
indices "i" { from = model.m }`, seed(1))
	wantAtMost(t, "the error of a weighted total", worstError(run.Results.Get("indices.step.global", "voltage", "total"), resultOf(t, exact, "indices.i").Get("total")), 0.01)
}
