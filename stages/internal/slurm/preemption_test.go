package slurm

import (
	"os"
	"testing"
)

const inGraceTime = "1 RUNNING 0 N/A\n0 RUNNING 0 2025-01-01T10:00:00"

func TestPreemptedRunIsDiscarded(t *testing.T) {
	for name, test := range map[string]struct {
		standing, script string
		env              map[string]string
	}{
		"stops gracefully": {standing: inGraceTime},
		"dies":             {standing: inGraceTime, env: map[string]string{"STEP_EXIT": "143", "STEP_NEWS": ""}},
		"hides stderr":     {standing: inGraceTime, script: "\n# srun", env: map[string]string{"STEP_NEWS": ""}},
		"requeued":         {standing: "0 COMPLETING 1 N/A"},
		"squeue is silent": {},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t, 3, 3)
			c.request.Program = c.program(programScript + test.script)
			for name, value := range test.env {
				t.Setenv(name, value)
			}
			c.set("stop-1", test.standing)
			wait := c.start(t.Context())
			c.run(1, 0, "FAILED")
			c.set("standing", "0 RUNNING 0 N/A")
			c.run(2, 0, "COMPLETED")
			c.want(wait, 2, 4, "", "", "")
		})
	}
}

func TestPreemptedTaskThatSlurmRequeues(t *testing.T) {
	c := newCluster(t, 3, 3)
	c.set("stop-1", inGraceTime)
	wait := c.start(t.Context())
	c.run(1, 0, "PENDING")
	c.awaitPolls(4)
	// Its second life is to blame for its own end.
	c.set("die-2", "")
	c.run(1, 0, "TIMEOUT")
	c.want(wait, 1, 4, "", "", "timed out")
}

func TestPreemptionWithoutGraceTime(t *testing.T) {
	for _, forgotten := range []bool{false, true} {
		c := newCluster(t, 3, 3)
		c.set("die-1", "")
		c.detach()
		c.run(1, 0, "PREEMPTED")
		if forgotten {
			c.unset(stateFile(1, 0))
			must(t, os.WriteFile(c.array().path(taskFile(0, logSuffix)), []byte("*** JOB 1 ON n1 CANCELLED AT 2025-01-01T10:00:00 DUE TO PREEMPTION ***"), 0o666))
		}
		wait := c.start(t.Context())
		c.run(2, 0, "COMPLETED")
		c.want(wait, 2, 4, "", "", "")
		c.wantNotice("preempted task 1_0", 1)
	}
}

func TestCancelledStepFailsItsRun(t *testing.T) {
	c := newCluster(t, 2, 2)
	c.set("stop-0", "0 RUNNING 0 N/A")
	wait := c.start(t.Context())
	c.run(1, 0, "COMPLETED")
	c.want(wait, 1, 2, "STEP 1.0 ON n1 CANCELLED", "")
}

func TestUnconfirmedPreemptionIsNotRepeatedForEver(t *testing.T) {
	c := newCluster(t, 1, 1)
	wait := c.start(t.Context())
	for job := range maxUnconfirmed + 1 {
		c.set("stop-0", "")
		c.run(job+1, 0, "FAILED")
	}
	c.want(wait, maxUnconfirmed+1, maxUnconfirmed+1, "had a step cancelled")
}

func TestQuickRunsDoNotCallSqueue(t *testing.T) {
	c := newCluster(t, 3, 3)
	wait := c.start(t.Context())
	c.run(1, 0, "COMPLETED")
	c.want(wait, 1, 3, "", "", "")
	if calls := c.lines("worker-calls"); calls > 0 {
		t.Errorf("%d calls", calls)
	}
}
