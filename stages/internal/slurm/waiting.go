package slurm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ordinaryReasons are those of a task that waits its turn.
var ordinaryReasons = []string{"", "None", "Priority", "Resources", "JobArrayTaskLimit", "Prolog", "Cleaning", "SchedDefer", "WaitingForScheduling"}

// stalled reports whether the task waits for something other than its turn.
// Slurm has hundreds of reasons, and some are free text, so the others are listed.
func (s status) stalled() bool {
	if s.state == "PENDING" {
		return !slices.Contains(ordinaryReasons, s.reason)
	}
	return !s.ended() && !slices.Contains([]string{"RUNNING", "CONFIGURING", "COMPLETING", "STAGE_OUT", "SIGNALING", "RESIZING"}, s.state)
}

// canNeverStart reports whether the request itself is one that Slurm will not grant.
// InvalidAccount and InvalidQOS are not proof: 23.11 shows the first for healthy jobs.
func (s status) canNeverStart() bool {
	// Of several partitions, squeue gives the reason of only one.
	if s.state != "PENDING" || strings.Contains(s.partitions, ",") {
		return false
	}
	overLimit := strings.Contains(s.reason, "Max") && (strings.Contains(s.reason, "PerJob") || strings.Contains(s.reason, "PerNode"))
	barred := strings.HasPrefix(s.reason, "Job's ") && strings.Contains(s.reason, "use this partition")
	return overLimit || barred || strings.HasPrefix(s.reason, "QOSMin") || slices.Contains([]string{
		"PartitionConfig", "PartitionTimeLimit", "BadConstraints",
		"AccountNotAllowed", "QOSNotAllowed", "MaxMemPerLimit", "DependencyNeverSatisfied",
	}, s.reason)
}

// canNeverStart holds only if it does for every task. If one has started, the
// request was granted once, and a limit lowered since may be raised again.
func (w *watch) canNeverStart() bool {
	for task := range w.tasks() {
		if !w.job.status(task).canNeverStart() {
			return false
		}
	}
	return true
}

// cancelImpossible cancels the arrays that can never start, and leaves the others to the next run.
func (e *execution) cancelImpossible(ctx context.Context) error {
	impossible := slices.DeleteFunc(slices.Clone(e.watches), func(w *watch) bool { return !w.canNeverStart() })
	if len(impossible) == 0 {
		return nil
	}
	first := impossible[0]
	return errors.Join(fmt.Errorf("Slurm can never start job %s (reason: %s), so it was cancelled. "+
		"Compare the settings of the executor \"slurm\" block with `scontrol show partition`.", first.id, first.job.status(0).reason),
		e.withdraw(ctx, impossible))
}

// reportWaits tells, once for each array and reason, of the tasks that are stalled.
func (e *execution) reportWaits(w *watch) {
	for _, task := range w.unfinishedTasks() {
		s := w.job.status(task)
		if !s.stalled() {
			continue
		}
		words := s.state
		if s.reason != "" && s.reason != "None" {
			words += ", reason: " + s.reason
		}
		if strings.Contains(s.partitions, ",") {
			words += ", in one of the partitions " + s.partitions
		}
		e.notifyOnce(w.id+words, "Slurm job %s is waiting (%s). It stays queued; see `scontrol show job %s` if this does not clear.", w.id, words, w.label(task))
	}
}
