package dispatch

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
	"github.com/tailwise-uq/tailwise/stages/internal/slurm"
)

var errHopeless = errors.New("the first runs all failed")

// patience is how many processes may fail before any has worked. Where failures
// are expected it takes more: a program that works half the time is given up
// once in a million.
func (t *table) patience() int {
	if t.Drop {
		return 20
	}
	return 5
}

// doubtful reports whether the request has used up its patience.
func (t *table) doubtful() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return !t.proven && t.strikes >= t.patience()
}

// giveUp returns errHopeless, unless another stage or process has had a good run.
func (t *table) giveUp() error {
	_, proven, err := t.pool.Store.MeanDuration(t.Program.Digest())
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.proven = t.proven || proven; t.proven || err != nil {
		return err
	}
	return errHopeless
}

// locally runs the points that it can claim, each as a slot frees. After a fault
// it starts no more, but lets those at work finish and be committed.
func (t *table) locally(ctx context.Context, points []*Point) error {
	if len(points) == 0 {
		return nil
	}
	kit, scratch, err := t.pool.kit(t.Program)
	if err != nil {
		return err
	}
	var running sync.WaitGroup
	var fault atomic.Pointer[error]
	for batch := range slices.Chunk(points, t.Program.Batch()) {
		if err = t.takeSlot(ctx, &running); err != nil {
			break
		}
		if fault.Load() != nil {
			<-t.pool.slots
			break
		}
		running.Go(func() {
			if err := t.runBatch(ctx, kit, scratch, batch); err != nil {
				fault.CompareAndSwap(nil, &err)
			}
			<-t.pool.slots
		})
	}
	running.Wait()
	if first := fault.Load(); first != nil {
		return *first
	}
	return err
}

// takeSlot waits for a slot. Failures tend to end sooner than good runs, so
// before giving up it waits for all that are running.
func (t *table) takeSlot(ctx context.Context, running *sync.WaitGroup) error {
	for ctx.Err() == nil {
		select {
		case t.pool.slots <- struct{}{}:
		case <-ctx.Done():
			return ctx.Err()
		}
		if !t.doubtful() {
			return nil
		}
		<-t.pool.slots
		running.Wait()
		if err := t.giveUp(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (t *table) runBatch(ctx context.Context, kit *simulator.Kit, scratch string, batch []*Point) (err error) {
	claimed, err := t.claim(batch)
	if len(claimed) == 0 {
		return err
	}
	defer func() { err = errors.Join(err, t.release(claimed)) }()
	// Another process may have submitted them, and detached, since the round began.
	held, err := slurm.Held(t.pool.Spool, t.Program)
	ours := slices.DeleteFunc(slices.Clone(claimed), func(p *Point) bool { _, submitted := held[p.Key]; return submitted })
	if len(ours) == 0 || err != nil {
		return err
	}
	records, err := kit.Run(ctx, scratch, inputsOf(ours))
	if err = errors.Join(t.commit(ours, records), err); err == nil && ours[0].Failure != nil {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.strikes++
	}
	return err
}
