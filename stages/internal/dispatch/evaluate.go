package dispatch

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tailwise-uq/tailwise/stages/internal/executor"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// ErrDetached says that runs were left on the cluster, as asked.
var ErrDetached = errors.New("the runs were left on the cluster")

// Evaluate runs what the store lacks of a request. With an error, the outcome
// still has the points that ended.
func (p *Pool) Evaluate(ctx context.Context, r Request) (Outcome, error) {
	e, err := p.survey(ctx, r, false)
	if err == nil && !e.Unreadable {
		err = e.complete(ctx)
	}
	return e.Outcome, err
}

// Foresee returns the outcome as the store has it, and the mean time of a run, or 0.
// It runs nothing. Paid marks the points that Evaluate would run, except those
// that an earlier call has marked and those whose results wait in a queue.
func (p *Pool) Foresee(ctx context.Context, r Request) (Outcome, time.Duration, error) {
	e, err := p.survey(ctx, r, true)
	if err != nil || e.Unreadable {
		return e.Outcome, e.mean, err
	}
	open := e.open()
	for _, queue := range p.queues {
		finished, err := queue.Held(r.Program)
		if err != nil {
			return e.Outcome, e.mean, err
		}
		open = slices.DeleteFunc(open, func(p *Point) bool { return finished[p.Key] })
	}
	for _, point := range open {
		_, counted := p.planned.LoadOrStore(point.Key, true)
		point.Paid = !counted
	}
	return e.Outcome, e.mean, nil
}

// complete runs the open points in rounds. A round leaves those that another
// stage or process has claimed, and their results are read from the store after it.
func (e *evaluation) complete(ctx context.Context) error {
	for _, queue := range e.pool.queues {
		if err := queue.Sweep(e.Program, e.pool.stored); err != nil {
			return err
		}
	}
	e.begin()
	pause := 5 * time.Millisecond
	for open := e.open(); len(open) > 0; open = e.open() {
		err := e.round(ctx, open)
		if e.Stopped = errors.Is(err, errStoppedEarly); e.Stopped {
			return nil
		} else if err != nil {
			return err
		}
		if open = e.open(); len(open) > 0 {
			select {
			case <-ctx.Done():
			case <-time.After(pause):
			}
			pause = min(pause*5/4, 2*time.Second)
		}
		if err := e.readStore(ctx, open, true); err != nil {
			return err
		}
		e.report("")
		if e.pool.Detach && len(e.open()) > 0 {
			return ErrDetached
		}
	}
	return nil
}

// round runs the open points once, on all executors at the same time.
func (e *evaluation) round(ctx context.Context, open []*Point) error {
	shares, err := e.divide(open, e.executor)
	if err != nil {
		return err
	}
	var group errgroup.Group // with no context: one executor's error must not cancel another's runs
	for i, share := range shares {
		if len(share.points) > 0 {
			job := executor.Job{Feed: share, Program: e.Program, Dir: e.Dir, CollectOnly: i > 0, Notice: e.report}
			group.Go(func() error { return share.to.Run(ctx, job) })
		}
	}
	return group.Wait()
}

// divide gives each queue the points that it holds. The rest go to an executor,
// whose share comes first.
func (e *evaluation) divide(points []*Point, to executor.Executor) ([]feed, error) {
	shares := []feed{{e, to, slices.Clone(points)}}
	for _, queue := range e.pool.queues {
		if queue == to {
			continue
		}
		held, err := queue.Held(e.Program)
		if err != nil {
			return shares, err
		}
		share := feed{evaluation: e, to: queue}
		shares[0].points = slices.DeleteFunc(shares[0].points, func(p *Point) bool {
			_, queued := held[p.Key]
			if queued {
				share.points = append(share.points, p)
			}
			return queued
		})
		shares = append(shares, share)
	}
	return shares, nil
}

// stored reports whether the store holds this very record.
func (p *Pool) stored(record *simulator.Record) bool {
	run, err := p.Store.Get(record.Key)
	return err == nil && bytes.Equal(run.Record, record.Encode())
}
