package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// pollQueue learns from squeue which tasks have ended. If squeue fails, no task counts as ended.
func (e *execution) pollQueue(ctx context.Context) error {
	if len(e.watches) == 0 {
		return nil
	}
	since := e.asked
	for _, w := range e.watches {
		if w.since.After(since) {
			since = w.since
		}
	}
	queues := map[string]snapshot{}
	for _, w := range e.watches {
		if _, asked := queues[w.cluster]; !asked {
			queues[w.cluster] = queueSince(ctx, w.cluster, since)
		}
	}
	e.asked, e.queuePause = time.Now(), min(2*e.queuePause, e.pace.queue)
	for _, w := range e.watches {
		switch queue := queues[w.cluster]; {
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(queue.err, exec.ErrNotFound):
			return fmt.Errorf("Some of these runs were submitted to a cluster; to give them up, delete %s. %w", e.folder(), queue.err)
		case queue.err != nil:
			e.notifyOnce("outage"+w.cluster, "Cannot see the queue, and will keep trying; results are still collected. %v", queue.err)
		default:
			delete(e.told, "outage"+w.cluster)
			if err := e.review(w, queue); err != nil {
				return err
			}
		}
	}
	return e.cancelImpossible(ctx)
}

func (w *watch) unfinishedTasks() []int {
	tasks := w.unfinishedPoints()
	for i := range tasks {
		tasks[i] /= w.PerTask
	}
	return slices.Compact(tasks)
}

func (e *execution) review(w *watch, queue snapshot) error {
	w.job, w.reviewed = queue.jobs[w.name()], time.Now()
	if w.id == "" && w.job.id != "" {
		e.unanswered = 0
	}
	if err := w.noteID(w.job.id); err != nil {
		return err
	}
	if !w.canNeverStart() {
		e.reportWaits(w)
	}
	for _, task := range w.unfinishedTasks() {
		if err := w.noteEnd(task, w.job.status(task).ended()); err != nil {
			return err
		}
	}
	return nil
}

// noteEnd keeps the time since which squeue has called a task ended. The mark
// carries it from one detached call to the next, and writing it makes an NFS
// client drop its cached listing of the folder.
func (w *watch) noteEnd(task int, ended bool) error {
	seen := taskFile(task, seenSuffix)
	_, known := w.ended[task]
	switch {
	case ended == known:
		return nil
	case !ended: // it was requeued
		delete(w.ended, task)
		return ignoreMissing(os.Remove(w.path(seen)))
	}
	if info, err := os.Stat(w.path(seen)); err == nil && info.ModTime().Before(w.reviewed) {
		w.ended[task] = info.ModTime()
		return nil
	}
	w.ended[task] = w.reviewed
	return w.mark(seen)
}

// settle decides on the points that ended tasks did not deliver.
func (e *execution) settle(w *watch, files listing) error {
	for _, task := range w.unfinishedTasks() {
		ended, found := w.ended[task]
		if !found {
			continue
		}
		blameless := files[taskFile(task, withdrawnSuffix)] || w.id == "" && !files[taskFile(task, logSuffix)]
		// Without the task's last file, wait for a later answer of squeue to agree. The
		// same goes for a state from which Slurm may yet requeue the task.
		final := files[taskFile(task, endedSuffix)] && !w.job.status(task).mayRequeue()
		if blameless || final || w.reviewed.Sub(ended) >= e.pace.settle {
			if err := e.settleTask(w, task, blameless); err != nil {
				return err
			}
		}
	}
	return nil
}

// settleTask fails the points that a task died on. Those that it had not
// begun are submitted again, as are all of a preempted task. Short of preemption
// this cannot go on for ever, because a task that began no point fails them all.
func (e *execution) settleTask(w *watch, task int, blameless bool) error {
	first, end := w.span(task)
	began := false
	for point := first; point < end && !began; point++ {
		began = w.exists(pointFile(point, startedSuffix))
	}
	log, signalled := w.logTail(task), w.exists(taskFile(task, signalledSuffix))
	if !blameless && w.wasPreempted(task, log) {
		blameless = true
		e.notifyOnce(w.id+"preempted", "Slurm preempted task %s. The unfinished points of such tasks run again.", w.label(task))
	}
	for point := first; point < end; point++ {
		if !w.owed[point] {
			continue
		}
		record, err := w.record(point)
		switch {
		case err == nil:
			err = e.finish(w, point, record)
		case errors.Is(err, errDamaged):
			err = e.lose(w, point, fmt.Sprintf("Slurm task %s left a %v", w.label(task), err), log)
		case !errors.Is(err, os.ErrNotExist):
			// The record is there, so the error leaves it for the next run.
		case blameless || began && !w.exists(pointFile(point, startedSuffix)) || signalled && e.rerunAllowed(w.Keys[point]):
			err = w.close(point)
			e.markUnsent(w, point)
		default:
			err = e.lose(w, point, w.cause(task, began, log), log)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// lose hands over the record of a point that has none. The task's log stands for its stderr.
func (e *execution) lose(w *watch, point int, cause, log string) error {
	record := e.Program.Unfinished(e.Points[e.rows[w.Keys[point]][0]], simulator.Lost, cause)
	record.Stderr = simulator.Capture{Head: []byte(log), Size: int64(len(log))}
	return e.finish(w, point, record)
}

func (a *array) label(task int) string { return fmt.Sprintf("%s_%d", cmp.Or(a.id, a.name()), task) }

// cause says how a task ended. Once squeue has forgotten it, its log may still tell.
func (w *watch) cause(task int, began bool, log string) string {
	state := w.job.status(task).state
	var how string
	switch {
	case state == "TIMEOUT" || state == "" && strings.Contains(log, "DUE TO TIME LIMIT"):
		how = "timed out (raise time, or lower points_per_task)"
	case state == "OUT_OF_MEMORY" || strings.Contains(log, "oom-kill") || strings.Contains(log, "oom_kill"):
		how = "ran out of memory (raise memory)"
	case state == "CANCELLED" || state == "" && strings.Contains(log, "CANCELLED AT"):
		how = "was cancelled"
	case w.exists(taskFile(task, signalledSuffix)):
		how = "had a step cancelled, as had earlier tasks with this point"
	case state == "" && !w.exists(taskFile(task, endedSuffix)):
		how = "vanished from the queue"
	case !began && !w.exists(taskFile(task, logSuffix)):
		how = fmt.Sprintf("ended as %s and wrote nothing (do the nodes share %s?)", state, w.dir)
	case !began:
		how = "failed before its first run (check setup, and that the nodes can run tailwise)"
	default:
		how = "ended without a result, as " + cmp.Or(state, "FAILED")
	}
	return fmt.Sprintf("Slurm task %s %s", w.label(task), how)
}

// logTail returns the end of a task's log, or nothing if it has none.
func (a *array) logTail(task int) string {
	const size = 2048
	file, err := os.Open(a.path(taskFile(task, logSuffix)))
	if err != nil {
		return ""
	}
	_, _ = file.Seek(-size, io.SeekEnd) // fails on a shorter log, which is then read whole
	tail, _ := io.ReadAll(io.LimitReader(file, size))
	_ = file.Close()
	return strings.TrimSpace(strings.ToValidUTF8(string(tail), ""))
}
