package dispatch

import (
	"context"
	"errors"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tailwise-uq/tailwise/stages/internal/slurm"
)

// ErrDetached says that runs were left on the cluster, as asked.
var ErrDetached = errors.New("the runs were left on the cluster")

// Evaluate runs what the store lacks of a request. With an error, the outcome
// still has the points that ended.
func (p *Pool) Evaluate(ctx context.Context, r Request) (Outcome, error) {
	t, err := p.survey(ctx, r, false)
	if err == nil && !t.Unreadable {
		err = t.complete(ctx)
	}
	return t.Outcome, err
}

// Foresee returns the outcome as the store has it, and the mean time of a run, or 0.
// It runs nothing. Paid marks the points that Evaluate would run, which later
// calls take as done, as they do results that wait in the spool.
func (p *Pool) Foresee(ctx context.Context, r Request) (Outcome, time.Duration, error) {
	t, err := p.survey(ctx, r, true)
	if err != nil || t.Unreadable {
		return t.Outcome, t.mean, err
	}
	arrived, err := slurm.Held(p.Spool, r.Program)
	for _, point := range t.open() {
		_, counted := p.planned.LoadOrStore(point.Key, true)
		point.Paid = !counted && !arrived[point.Key]
	}
	return t.Outcome, t.mean, err
}

// complete runs the open points in rounds. A round leaves those that another
// stage or process has claimed, whose results a later look finds in the store.
func (t *table) complete(ctx context.Context) error {
	if err := t.sweep(); err != nil {
		return err
	}
	t.begin()
	pause := 5 * time.Millisecond
	for open := t.open(); len(open) > 0; open = t.open() {
		err := t.round(ctx, open)
		if t.Stopped = errors.Is(err, errHopeless); t.Stopped {
			return nil
		} else if err != nil {
			return err
		}
		if open = t.open(); len(open) > 0 {
			select {
			case <-ctx.Done():
			case <-time.After(pause):
			}
			pause = min(pause*5/4, 2*time.Second)
		}
		if err := t.look(ctx, open, true); err != nil {
			return err
		}
		t.report("")
		if t.pool.Detach && len(t.open()) > 0 {
			return ErrDetached
		}
	}
	return nil
}

func (t *table) round(ctx context.Context, open []*Point) error {
	if t.pool.Slurm {
		return t.onCluster(ctx, open)
	}
	held, err := slurm.Held(t.pool.Spool, t.Program)
	if err != nil {
		return err
	}
	var here, there []*Point
	for _, point := range open {
		if _, submitted := held[point.Key]; submitted {
			there = append(there, point)
		} else {
			here = append(here, point)
		}
	}
	// A fault on one side must not cancel the other's runs.
	var sides errgroup.Group
	sides.Go(func() error { return t.onCluster(ctx, there) })
	sides.Go(func() error { return t.locally(ctx, here) })
	return sides.Wait()
}
