package slurm

import (
	"strings"
	"testing"
)

func TestWaitsAreReportedAndNotCancelled(t *testing.T) {
	c := newCluster(t, 1, 1)
	wait := c.start(t.Context())
	c.awaitTask(1, 0)
	c.awaitPolls(2)
	c.wantNotice("waiting", 0)
	for listed, words := range map[string]string{
		"PENDING|PartitionTimeLimit|long,short":   "PartitionTimeLimit, in one of the partitions long,short",
		"PENDING|InvalidAccount|long":             "InvalidAccount",
		"PENDING|AssocGrpBillingMinutes|long":     "AssocGrpBillingMinutes",
		"PENDING|JobHoldMaxRequeue|long":          "JobHoldMaxRequeue",
		"PENDING|Ask a|b for 100% more time|long": "Ask a|b for 100% more time)",
		"SPECIAL_EXIT|None|long":                  "(SPECIAL_EXIT)",
		"SUSPENDED|None|long":                     "(SUSPENDED)",
	} {
		c.set(stateFile(1, 0), listed)
		c.awaitPolls(3)
		c.wantNotice(words, 1)
	}
	c.run(1, 0, "COMPLETED")
	c.want(wait, 1, 1, "")
}

func TestOnlyAnArrayThatCannotStartIsCancelled(t *testing.T) {
	c := newCluster(t, 3, 1)
	c.set("array-limit", "2")
	c.set("config", "MaxArraySize = 2")
	c.detach()
	const barred = "Job's QOS not permitted to use this partition (long allows a not b)"
	c.set(stateFile(1, 0), "RUNNING|None|long")
	c.set(stateFile(1, 1), "PENDING|PartitionTimeLimit|long")
	c.set(stateFile(2, 0), "PENDING|"+barred+"|long")
	if _, err := c.start(t.Context())(); err == nil || !strings.Contains(err.Error(), barred) {
		t.Errorf("got %v", err)
	}
	if calls := c.get("scancel-calls"); c.lines("scancel-calls") != 1 || !strings.HasSuffix(calls, c.get("jobs/2/name")) {
		t.Errorf("scancel got %q", calls)
	}
	c.wantNotice("PartitionTimeLimit", 1)
}

func TestSubmitLimitWithNothingQueuedIsARefusal(t *testing.T) {
	c := newCluster(t, 4, 1)
	c.set("refuse", "AssocMaxSubmitJobLimit")
	if _, err := c.start(t.Context())(); err == nil || !strings.Contains(err.Error(), "AssocMaxSubmitJobLimit") || !strings.Contains(err.Error(), "account") {
		t.Errorf("got %v", err)
	}
	c.wantCleanSpool()
}

func TestSubmitLimitFilledByOtherJobsIsWaitedOut(t *testing.T) {
	c := newCluster(t, 1, 1)
	c.set("refuse", "AssocMaxSubmitJobLimit")
	c.set("other-jobs", "mesh|7|N/A|RUNNING|None|long")
	wait := c.start(t.Context())
	c.awaitPolls(2 * maxBaseless)
	c.unset("refuse")
	c.run(1, 0, "COMPLETED")
	c.want(wait, 1, 1, "")
}
