package slurm

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

func TestArraysAreSplit(t *testing.T) {
	for name, config := range map[string]string{"told": "MaxArraySize = 9\nSchedulerParameters = a,max_array_tasks=2", "untold": ""} {
		t.Run(name, func(t *testing.T) {
			c := newCluster(t, 7, 2)
			c.set("config", config)
			c.set("array-limit", "2")
			wait := c.start(t.Context())
			for i := range 4 {
				c.run(1+i/2, i%2, "COMPLETED")
			}
			c.want(wait, 2, 7, make([]string, 7)...)
		})
	}
}

func TestSubmitLimitIsWaitedOut(t *testing.T) {
	c := newCluster(t, 3, 1)
	c.set("submit-limit", "1")
	wait := c.start(t.Context())
	for job := range 3 {
		c.awaitTask(job+1, 0)
		c.awaitPolls(1)
		c.run(job+1, 0, "COMPLETED")
	}
	c.want(wait, 3, 3, "", "", "")
	c.wantNotice("check the account. sbatch failed (exit status 1): sbatch: error: AssocMaxSubmitJobLimit", 1)
}

func TestUnansweredSubmission(t *testing.T) {
	for _, fault := range []string{"lose-request", "lose-answer"} {
		t.Run(fault, func(t *testing.T) {
			c := newCluster(t, 2, 2)
			c.set(fault, "")
			wait := c.start(t.Context())
			c.awaitTask(1, 0)
			c.awaitPolls(3)
			c.run(1, 0, "COMPLETED")
			c.want(wait, 1, 2, "", "")
		})
	}
}

func TestRefusalsAreReported(t *testing.T) {
	for file, text := range map[string]string{"refuse": "Invalid partition name specified", "reason": "PartitionConfig"} {
		t.Run(file, func(t *testing.T) {
			c := newCluster(t, 2, 1)
			c.set(file, text)
			c.request.Detach = true
			if _, err := c.start(t.Context())(); err == nil || !strings.Contains(err.Error(), text) {
				t.Errorf("got %v", err)
			}
			if cancelled := c.lines("scancel-calls") == 1; cancelled != (file == "reason") || len(c.results) > 0 {
				t.Errorf("cancelled %v, with results %v", cancelled, c.results)
			}
			c.wantCleanSpool()
		})
	}
}

func TestPickUpWithoutTheJobID(t *testing.T) {
	c := newCluster(t, 2, 1)
	c.detach()
	must(t, os.Remove(c.array().path(jobIDFile)))
	c.run(1, 0, "COMPLETED")
	held, err := Held(c.request.Spool, c.request.Program)
	if keys := c.array().Keys; err != nil || len(held) != 2 || !held[keys[0]] || held[keys[1]] {
		t.Errorf("the spool is said to hold %v (%v)", held, err)
	}
	wait := c.start(t.Context())
	c.awaitPolls(4)
	c.run(1, 1, "COMPLETED")
	c.want(wait, 1, 2, "", "")
}

func TestAnArrayThatArrivesLateRunsNothing(t *testing.T) {
	c := newCluster(t, 1, 1)
	c.detach()
	must(t, os.Remove(c.array().path(jobIDFile)))
	c.unset(stateFile(1, 0))
	wait := c.start(t.Context())
	c.awaitTask(2, 0)
	c.set(stateFile(1, 0), "RUNNING|None")
	c.run(1, 0, "FAILED")
	c.run(2, 0, "COMPLETED")
	c.want(wait, 2, 1, "")
}

func TestAdoptOnlyLeavesTheRest(t *testing.T) {
	c := newCluster(t, 1, 1)
	c.detach()
	c.run(1, 0, "COMPLETED")
	c.request.Points, c.request.AdoptOnly = [][]float64{{5}, {0}}, true
	if left, err := c.start(t.Context())(); err != nil || !slices.Equal(left, []int{0}) || c.results[0] == nil {
		t.Errorf("left %v, with error %v and results %v", left, err, c.results)
	}
	c.wantCleanSpool()
}

func TestKilledTaskFailsOnlyItsCurrentPoint(t *testing.T) {
	for state, cause := range map[string]string{"TIMEOUT": "1_0 timed out", "CANCELLED": "1_0 was cancelled", "OUT_OF_MEMORY": "out of memory"} {
		t.Run(state, func(t *testing.T) {
			c := newCluster(t, 3, 3)
			if c.set("die-1", ""); state != "OUT_OF_MEMORY" {
				t.Setenv("SIGNAL", "TERM")
			}
			wait := c.start(t.Context())
			c.run(1, 0, state)
			c.run(2, 0, "COMPLETED")
			c.want(wait, 2, 3, "", cause, "")
		})
	}
}

func TestRequeuedTaskSkipsFinishedPoints(t *testing.T) {
	c := newCluster(t, 3, 3)
	c.set("die-1", "")
	wait := c.start(t.Context())
	c.run(1, 0, "PENDING")
	c.awaitPolls(4)
	c.run(1, 0, "COMPLETED")
	c.want(wait, 1, 4, "", "", "")
}

func TestFailedSetupFailsTheTask(t *testing.T) {
	c := newCluster(t, 2, 2)
	c.request.Settings.Setup = []string{"echo no such module", "false"}
	wait := c.start(t.Context())
	c.run(1, 0, "FAILED")
	c.want(wait, 1, 0, "check setup", "check setup")
	if log := c.results[0].Stderr.String(); log != "no such module" {
		t.Errorf("the log is %q", log)
	}
}

func TestAnOutageIsNotAVanishedTask(t *testing.T) {
	c := newCluster(t, 2, 1)
	c.set("outage", "")
	wait := c.start(t.Context())
	c.awaitPolls(8)
	c.run(1, 0, "COMPLETED")
	c.unset(stateFile(1, 1))
	c.unset("outage")
	c.want(wait, 1, 1, "", "1_1 vanished")
	if n := strings.Count(c.notices, "Cannot see the queue"); n != 1 {
		t.Errorf("the outage was told %d times", n)
	}
}

func TestDetachedCallsSettleAVanishedTask(t *testing.T) {
	c := newCluster(t, 1, 1)
	c.detach()
	c.unset(stateFile(1, 0))
	c.detach()
	time.Sleep(2 * quick.settle)
	c.request.Detach = true
	c.want(c.start(t.Context()), 1, 0, "vanished")
}

func TestLateFilesAreWaitedFor(t *testing.T) {
	c := newCluster(t, 1, 1)
	c.pace.settle = time.Minute
	wait := c.start(t.Context())
	c.awaitTask(1, 0)
	c.set(stateFile(1, 0), "COMPLETED|None")
	c.awaitPolls(4)
	c.run(1, 0, "COMPLETED")
	c.want(wait, 1, 1, "")
}

func TestWrongRecordsAreRefused(t *testing.T) {
	c := newCluster(t, 3, 3)
	c.detach()
	c.run(1, 0, "COMPLETED")
	a := c.array()
	data, err := os.ReadFile(a.path("0.run"))
	must(t, err)
	must(t, os.WriteFile(a.path("1.run"), data, 0o666))
	must(t, os.Truncate(a.path("2.run"), int64(len(data)/2)))
	c.want(c.start(t.Context()), 1, 3, "", "of another point", "damaged record")
}

func TestInterruptCancelsAndKeepsFinishedRuns(t *testing.T) {
	c := newCluster(t, 2, 1)
	c.detach()
	c.run(1, 0, "COMPLETED")
	ctx, interrupt := context.WithCancel(t.Context())
	wait := c.start(ctx)
	interrupt()
	if left, err := wait(); !errors.Is(err, context.Canceled) || !slices.Equal(left, []int{1}) || len(c.results) != 1 {
		t.Errorf("left %v, with error %v and results %v", left, err, c.results)
	}
	if calls := c.get("scancel-calls"); !strings.HasSuffix(calls, "--name="+c.get("jobs/1/name")) {
		t.Errorf("scancel got %q", calls)
	}
	c.wantCleanSpool()
}

func TestInterruptSparesTheTasksOfOtherStages(t *testing.T) {
	c := newCluster(t, 4, 2)
	c.detach()
	all := c.request.Points
	c.request.Points = all[:1]
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	if _, err := c.start(ctx)(); !errors.Is(err, context.Canceled) || c.get("scancel-calls") != "1_[0]\n" {
		t.Errorf("got error %v, and scancel %q", err, c.get("scancel-calls"))
	}
	c.request.Points = all
	wait := c.start(t.Context())
	c.run(1, 1, "COMPLETED")
	c.run(2, 0, "COMPLETED")
	c.want(wait, 2, 4, "", "", "", "")
}

func TestEarlyStopCancelsAndLosesNoRun(t *testing.T) {
	c := newCluster(t, 2, 1)
	enough := errors.New("enough")
	c.request.Done = func(int, *simulator.Record) error { return enough }
	wait := c.start(t.Context())
	c.run(1, 0, "COMPLETED")
	if _, err := wait(); !errors.Is(err, enough) || c.lines("scancel-calls") != 1 {
		t.Errorf("got error %v, and scancel %q", err, c.get("scancel-calls"))
	}
	c.request.Done = nil
	wait = c.start(t.Context())
	c.run(2, 0, "COMPLETED")
	c.want(wait, 2, 2, "", "")
}

func TestSweepDeletesOnlyWhatIsStored(t *testing.T) {
	c := newCluster(t, 1, 1)
	c.detach()
	c.run(1, 0, "COMPLETED")
	for _, stored := range []bool{false, true} {
		must(t, Sweep(c.request.Spool, c.request.Program, func(*simulator.Record) bool { return stored }))
		if held, err := Held(c.request.Spool, c.request.Program); err != nil || (len(held) == 0) != stored {
			t.Errorf("stored %v: the spool holds %v (%v)", stored, held, err)
		}
	}
}

func TestStagesShareACallOfSqueue(t *testing.T) {
	c := newCluster(t, 0, 1)
	since := time.Now()
	for range 3 {
		must(t, queueSince(t.Context(), "", since).err)
	}
	if calls := c.lines("squeue-calls"); calls != 1 {
		t.Errorf("%d calls", calls)
	}
}
