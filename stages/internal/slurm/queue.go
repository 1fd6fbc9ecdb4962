package slurm

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A status is what squeue says of one task.
type status struct{ state, reason, partitions string }

var endStates = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}

// ended is true too of a task that squeue does not list. A state unknown to us counts as alive.
func (s status) ended() bool { return s.state == "" || slices.Contains(endStates, s.state) }

func (s status) mayRequeue() bool { return s.state == "PREEMPTED" || s.state == "NODE_FAIL" }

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
	alive int            // the user's unfinished jobs, whoever submitted them
	err   error
}

// latest holds the process's newest snapshot of each cluster, so that one call of squeue serves
// all stages. Taking the map from the channel is the right to change it.
var latest = make(chan map[string]snapshot, 1)

func init() { latest <- map[string]snapshot{} }

// queueSince returns a snapshot asked for after the given time.
func queueSince(ctx context.Context, cluster string, since time.Time) snapshot {
	select {
	case <-ctx.Done():
		return snapshot{err: ctx.Err()}
	case snapshots := <-latest:
		defer func() { latest <- snapshots }()
		if s := snapshots[cluster]; s.asked.After(since) {
			return s
		}
		fresh := squeue(ctx, cluster)
		if ctx.Err() == nil {
			snapshots[cluster] = fresh
		}
		return fresh
	}
}

// squeue lists the user's jobs. It names no id, since one forgotten id fails the call.
func squeue(ctx context.Context, cluster string) snapshot {
	s := snapshot{asked: time.Now(), jobs: map[string]job{}}
	var printed string
	printed, s.err = call(ctx, "", "squeue", onClusters(cluster, "--noheader", "--all", "--array", "--states=all", userFlag(), "--format=%j|%F|%K|%T|%r|%P")...)
	for line := range strings.Lines(printed) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 5)
		if len(fields) < 5 {
			continue
		}
		listed := status{state: fields[3], reason: fields[4]}
		// The reason may be free text.
		if i := strings.LastIndex(fields[4], "|"); i >= 0 {
			listed.reason, listed.partitions = fields[4][:i], fields[4][i+1:]
		}
		if !listed.ended() {
			s.alive++
		}
		if !strings.HasPrefix(fields[0], namePrefix) {
			continue
		}
		j, seen := s.jobs[fields[0]]
		if !seen {
			j = job{id: fields[1], tasks: map[int]status{}}
		}
		if task, err := strconv.Atoi(fields[2]); err == nil {
			j.tasks[task] = listed
		} else if j.rest.ended() {
			j.rest = listed
		}
		s.jobs[fields[0]] = j
	}
	return s
}
