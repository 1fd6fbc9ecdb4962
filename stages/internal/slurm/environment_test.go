package slurm

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestEnvironment(t *testing.T) {
	for _, job := range []string{"", "17"} {
		t.Setenv("SLURM_JOB_ID", job)
		t.Setenv("SLURM_JOBID", job)
		for name, want := range map[string]bool{
			"SLURM_CONF": true, "SBATCH_ACCOUNT": true, "LICENSE_SERVER": true, "SBATCH_EXPORT": false, "SQUEUE_STATES": false,
			"SLURM_MEM_PER_CPU": job == "", "SLURM_NTASKS": job == "", "SRUN_CPUS_PER_TASK": job == "", "PMI_RANK": job == "",
		} {
			t.Setenv(name, "1")
			if got := slices.Contains(environment(), name+"=1"); got != want {
				t.Errorf("in job %q, %s is kept: %v", job, name, got)
			}
		}
	}
}

func TestJobsAreFollowedOnTheirCluster(t *testing.T) {
	c := newCluster(t, 2, 1)
	t.Setenv("SBATCH_CLUSTERS", "near,far")
	c.detach()
	t.Setenv("SBATCH_CLUSTERS", "")
	ctx, interrupt := context.WithCancel(t.Context())
	wait := c.start(ctx)
	c.awaitPolls(8)
	interrupt()
	if _, err := wait(); !errors.Is(err, context.Canceled) || len(c.results) > 0 {
		t.Errorf("got error %v and results %v", err, c.results)
	}
	if calls := c.get("scancel-calls"); !strings.HasPrefix(calls, "--clusters=far ") {
		t.Errorf("scancel got %q", calls)
	}
}
