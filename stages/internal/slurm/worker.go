package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// Work is one task of an array. args are those that the batch script appends
// to Request.Worker: the array's folder and the task's index. A run that fails
// is a record like any other, and no error.
func Work(ctx context.Context, args []string) (err error) {
	if len(args) != 2 {
		return errors.New("A worker takes an array's folder and a task's index. It is started by `tailwise run --executor slurm`.")
	}
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM, os.Interrupt)
	defer stop()
	a, err := openArray(args[0])
	if err != nil {
		return err
	}
	task, err := strconv.Atoi(args[1])
	if err != nil || task < 0 || task >= a.tasks() {
		return fmt.Errorf("%s has tasks 0 to %d, and no task %q.", a.dir, a.tasks()-1, args[1])
	}
	// A requeued task finds the marks of its earlier life.
	for _, suffix := range []string{endedSuffix, preemptedSuffix, signalledSuffix} {
		if err := ignoreMissing(os.Remove(a.path(taskFile(task, suffix)))); err != nil {
			return err
		}
	}
	defer func() { err = errors.Join(err, a.mark(taskFile(task, endedSuffix))) }()
	kit, err := simulator.OpenKit(filepath.Join(filepath.Dir(a.dir), kitFolder))
	if err != nil {
		return err
	}
	defer kit.Close()
	var points []int
	for point, end := a.span(task); point < end; point++ {
		points = append(points, point)
	}
	witness := newWitness(a, task, kit)
	for batch := range slices.Chunk(points, kit.Batch()) {
		switch err := a.runBatch(ctx, kit, witness, slices.DeleteFunc(batch, a.shouldSkip)); {
		case errors.Is(err, errPreempted):
			return errors.Join(err, a.mark(taskFile(task, preemptedSuffix)))
		case errors.Is(err, errSignalled):
			return errors.Join(err, a.mark(taskFile(task, signalledSuffix)))
		case err != nil:
			return err
		}
	}
	return nil
}

// shouldSkip reports whether the point is finished or withdrawn. close writes its mark and
// then deletes the record, so checking the record first cannot miss both.
func (a *array) shouldSkip(point int) bool {
	return a.exists(pointFile(point, runSuffix)) || a.exists(pointFile(point, closedSuffix)) || !a.exists(manifestFile)
}

var (
	errStopped   = errors.New("The task was told to stop.")
	errPreempted = errors.New("The task was preempted or requeued, so its last run is discarded.")
	errSignalled = errors.New("A step was cancelled and squeue did not say why, so the last run is discarded.")
)

// runBatch runs points that share a process, and writes their records.
func (a *array) runBatch(ctx context.Context, kit *simulator.Kit, w witness, batch []int) error {
	if len(batch) == 0 || ctx.Err() != nil {
		return ctx.Err()
	}
	values := make([][]float64, len(batch))
	for i, point := range batch {
		values[i] = a.Points[point]
		if err := a.mark(pointFile(point, startedSuffix)); err != nil {
			return err
		}
	}
	start := time.Now()
	records, err := kit.Run(ctx, a.path(scratchFolder), values)
	took := time.Since(start)
	if isBeingCancelled(ctx, records, took) {
		return errStopped
	}
	standing, cancelledStep := w.judge(ctx, records, took)
	switch {
	case standing == preempted:
		return errPreempted
	case standing == ending || standing == unknown && ctx.Err() != nil:
		return errStopped
	case standing == unknown && cancelledStep != "":
		return fmt.Errorf("%s. %w", cancelledStep, errSignalled)
	}
	for i, record := range records {
		if record != nil && record.Good && cancelledStep != "" {
			lost := kit.Unfinished(values[i], simulator.Lost, "Slurm stopped a step of the run, so its output may be partial ("+cancelledStep+")")
			lost.Stderr = record.Stderr
			record = lost
		}
		if record != nil {
			err = errors.Join(err, writeWhole(a.path(pointFile(batch[i], runSuffix)), record.Encode()))
		}
	}
	return err
}

// isBeingCancelled reports whether Slurm is ending the task. Slurm signals all of a task's
// processes, and the program may hear first: it then seems to have failed by
// itself or, if it stops gracefully, to have converged. So wait a moment for
// the worker's own signal, though never long beside a good run's own time.
func isBeingCancelled(ctx context.Context, records []*simulator.Record, took time.Duration) bool {
	const longest = 250 * time.Millisecond
	wait := min(max(took/20, 2*time.Millisecond), longest)
	if anyFailed(records) {
		wait = longest
	}
	select {
	case <-ctx.Done():
	case <-time.After(wait):
	}
	return ctx.Err() != nil
}
