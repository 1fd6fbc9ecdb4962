package slurm

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A status is what squeue says of one task.
type status struct{ state, reason string }

var endStates = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}

// ended is true too of a task that squeue does not list. A state unknown to us counts as alive.
func (s status) ended() bool { return s.state == "" || slices.Contains(endStates, s.state) }

func (s status) mayRequeue() bool { return s.state == "PREEMPTED" || s.state == "NODE_FAIL" }

// canNeverStart reports whether the task waits for something that waiting will not bring.
func (s status) canNeverStart() bool {
	if s.state != "PENDING" {
		return false
	}
	overLimit := strings.Contains(s.reason, "Max") && (strings.Contains(s.reason, "PerJob") || strings.Contains(s.reason, "PerNode"))
	return overLimit || strings.HasPrefix(s.reason, "QOSMin") || slices.Contains([]string{
		"PartitionConfig", "PartitionTimeLimit", "BadConstraints", "InvalidAccount", "InvalidQOS",
		"AccountNotAllowed", "QOSNotAllowed", "MaxMemPerLimit", "DependencyNeverSatisfied",
	}, s.reason)
}

// stalled reports whether the task waits for something other than its turn.
func (s status) stalled() bool {
	reason := strings.ToLower(s.reason)
	return s.state == "PENDING" && (strings.Contains(reason, "held") || strings.HasPrefix(reason, "partition") || strings.HasPrefix(reason, "reqnodenotavail"))
}

// A job is an array as squeue lists it.
type job struct {
	id    string
	tasks map[int]status
	// rest stands for the tasks on a line that gives no single index.
	rest status
}

func (j job) status(task int) status {
	if s, listed := j.tasks[task]; listed {
		return s
	}
	return j.rest
}

// A snapshot is one answer of squeue.
type snapshot struct {
	asked time.Time
	jobs  map[string]job // by name
	err   error
}

// latest holds the process's newest snapshot, so that one call of squeue serves
// all stages. Taking it from the channel is the right to replace it.
var latest = make(chan snapshot, 1)

func init() { latest <- snapshot{} }

// queueSince returns a snapshot asked for after the given time.
func queueSince(ctx context.Context, since time.Time) snapshot {
	select {
	case <-ctx.Done():
		return snapshot{err: ctx.Err()}
	case s := <-latest:
		if s.asked.After(since) {
			latest <- s
			return s
		}
		fresh := squeue(ctx)
		if ctx.Err() == nil {
			s = fresh
		}
		latest <- s
		return fresh
	}
}

// squeue lists the user's jobs. It names no id, since one forgotten id fails the call.
func squeue(ctx context.Context) snapshot {
	s := snapshot{asked: time.Now(), jobs: map[string]job{}}
	var printed string
	printed, s.err = call(ctx, "", "squeue", "--noheader", "--all", "--array", "--states=all", userFlag(), "--format=%j|%F|%K|%T|%r")
	for line := range strings.Lines(printed) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 5)
		if len(fields) < 5 || !strings.HasPrefix(fields[0], namePrefix) {
			continue
		}
		j, seen := s.jobs[fields[0]]
		if !seen {
			j = job{id: fields[1], tasks: map[int]status{}}
		}
		if task, err := strconv.Atoi(fields[2]); err == nil {
			j.tasks[task] = status{fields[3], fields[4]}
		} else if j.rest.ended() {
			j.rest = status{fields[3], fields[4]}
		}
		s.jobs[fields[0]] = j
	}
	return s
}
