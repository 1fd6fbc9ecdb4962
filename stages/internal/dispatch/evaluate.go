package dispatch

import (
	"context"
	"errors"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
	"github.com/tailwise-uq/tailwise/stages/internal/slurm"
)

// ErrDetached says that runs were left on the cluster, as asked.
var ErrDetached = errors.New("the runs were left on the cluster")

// Evaluate runs what the store lacks of a request. With an error, the outcome
// still has the points that ended.
func (p *Pool) Evaluate(ctx context.Context, r Request) (Outcome, error) {
	t, err := p.survey(ctx, r)
	if err == nil && !t.Unreadable {
		err = t.complete(ctx)
	}
	return t.Outcome, err
}

// Foresee returns the outcome as the store has it, and the mean time of a run, or 0.
// It runs nothing. Paid marks the points that Evaluate would run, which later
// calls take as done, as they do results that wait in the spool.
func (p *Pool) Foresee(ctx context.Context, r Request) (Outcome, time.Duration, error) {
	t, err := p.survey(ctx, r)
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

// claim returns those of the points that are now ours to run.
func (t *table) claim(points []*Point) ([]*Point, error) {
	versions := make([]string, len(points))
	for i, point := range points {
		versions[i] = point.version
	}
	won, err := t.pool.Store.Claim(keysOf(points), versions)
	if err != nil {
		return nil, err
	}
	var ours []*Point
	for i, point := range points {
		if won[i] {
			ours = append(ours, point)
		}
	}
	return ours, nil
}

// release gives up the claims that no commit has ended.
func (t *table) release(claimed []*Point) error {
	left := slices.DeleteFunc(slices.Clone(claimed), (*Point).settled)
	if len(left) == 0 {
		return nil
	}
	return t.pool.Store.Release(keysOf(left))
}

// commit stores the records of one process and settles their points. It passes
// over a nil record. A failure never replaces a run that was good.
func (t *table) commit(points []*Point, records []*simulator.Record) error {
	var runs []Run
	var spared []string
	system := map[string]string{}
	for i, record := range records {
		switch {
		case record == nil:
		case points[i].good && !record.Good:
			spared = append(spared, record.Key)
		default:
			t.pool.paid.Store(record.Key, true)
			runs = append(runs, Run{Key: record.Key, Good: record.Good, Duration: record.Duration, Record: record.Encode()})
			for _, file := range record.System {
				system[file.Name] = file.Hash
			}
		}
	}
	if runs != nil {
		if err := t.pool.Store.Put(t.Program.Digest(), runs, system); err != nil {
			return err
		}
	}
	for i, record := range records {
		if record != nil {
			values, failure := t.read(record)
			points[i].Paid = true
			t.settle(points[i], values, failure)
		}
	}
	t.report("")
	if spared == nil {
		return nil
	}
	return t.pool.Store.Release(spared)
}
