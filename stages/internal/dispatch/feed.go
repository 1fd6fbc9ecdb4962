package dispatch

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tailwise-uq/tailwise/stages/internal/executor"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// A feed is the [executor.Feed] of the points that one executor gets in a round.
type feed struct {
	*evaluation
	to     executor.Executor
	points []*Point
}

// InBatches claims each batch only as a slot frees, so that processes which share
// the store share the work. After an error it starts no more, but lets those at
// work finish and be committed.
func (f feed) InBatches(ctx context.Context, slots chan struct{}, run executor.BatchFunc) (err error) {
	var running sync.WaitGroup
	var fault atomic.Pointer[error]
	for batch := range slices.Chunk(f.points, f.Program.Batch()) {
		if err = f.takeSlot(ctx, slots, &running); err != nil {
			break
		}
		if fault.Load() != nil {
			<-slots
			break
		}
		running.Go(func() {
			if err := f.runBatch(batch, run); err != nil {
				fault.CompareAndSwap(nil, &err)
			}
			<-slots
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
func (f feed) takeSlot(ctx context.Context, slots chan struct{}, running *sync.WaitGroup) error {
	for ctx.Err() == nil {
		select {
		case slots <- struct{}{}:
		case <-ctx.Done():
			return ctx.Err()
		}
		if !f.tooManyFailures() {
			return nil
		}
		<-slots
		running.Wait()
		if err := f.giveUp(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (f feed) runBatch(batch []*Point, run executor.BatchFunc) error {
	return f.withClaims(batch, func(ours []*Point) error {
		records, err := run(inputsOf(ours))
		if err = errors.Join(f.commit(ours, records), err); err == nil && ours[0].Failure != nil {
			f.mu.Lock()
			defer f.mu.Unlock()
			f.failedBatches++
		}
		return err
	})
}

// AllAtOnce decides on an early stop by the first points submitted. The first to
// end would mislead, as they are the likeliest to be failures.
func (f feed) AllAtOnce(ctx context.Context, submit executor.SubmitFunc) error {
	return f.withClaims(f.points, func(ours []*Point) error {
		first := ours[:min(len(ours), f.failureLimit()*f.Program.Batch())]
		mayWork := func(p *Point) bool { return p.Failure == nil || p.Failure.ending == simulator.Lost }
		return submit(inputsOf(ours), func(i int, record *simulator.Record) error {
			if err := f.commit(ours[i:i+1], []*simulator.Record{record}); err != nil {
				return err
			}
			if i < len(first) && len(first) < len(ours) && ctx.Err() == nil && !slices.ContainsFunc(first, mayWork) {
				return f.giveUp()
			}
			return nil
		})
	})
}

// withClaims calls run with those of the points that it can claim, if any, and
// then releases the claims that no commit has ended.
func (f feed) withClaims(points []*Point, run func(ours []*Point) error) error {
	claimed, err := f.claim(points)
	if len(claimed) == 0 {
		return err
	}
	// Another process may have queued them elsewhere, and detached, since the round began.
	shares, err := f.divide(claimed, f.to)
	if ours := shares[0].points; len(ours) > 0 && err == nil {
		err = run(ours)
	}
	if left := slices.DeleteFunc(claimed, (*Point).settled); len(left) > 0 {
		err = errors.Join(err, f.pool.Store.Release(keysOf(left)))
	}
	return err
}

var errStoppedEarly = errors.New("the first runs all failed")

// failureLimit is how many batches may fail before any has worked. Where failures
// are expected it is higher: a program that works half the time is given up
// once in a million.
func (e *evaluation) failureLimit() int {
	if e.Drop {
		return 20
	}
	return 5
}

func (e *evaluation) tooManyFailures() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return !e.hasWorked && e.failedBatches >= e.failureLimit()
}

// giveUp returns errStoppedEarly, unless another stage or process has had a good run.
func (e *evaluation) giveUp() error {
	_, hasWorked, err := e.pool.Store.MeanDuration(e.Program.Digest())
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.hasWorked = e.hasWorked || hasWorked; e.hasWorked || err != nil {
		return err
	}
	return errStoppedEarly
}

// claim returns those of the points that are now ours to run.
func (e *evaluation) claim(points []*Point) ([]*Point, error) {
	versions := make([]string, len(points))
	for i, point := range points {
		versions[i] = point.version
	}
	won, err := e.pool.Store.Claim(keysOf(points), versions)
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

// commit stores the records of one batch and settles their points. It passes
// over a nil record. A failure never replaces a run that was good.
func (e *evaluation) commit(points []*Point, records []*simulator.Record) error {
	var runs []Run
	var spared []string
	system := map[string]string{}
	for i, record := range records {
		switch {
		case record == nil:
		case points[i].good && !record.Good:
			spared = append(spared, record.Key)
		default:
			e.pool.paid.Store(record.Key, true)
			runs = append(runs, runOf(record))
			for _, file := range record.System {
				system[file.Name] = file.Hash
			}
		}
	}
	if runs != nil {
		if err := e.pool.Store.Put(e.Program.Digest(), runs, system); err != nil {
			return err
		}
	}
	for i, record := range records {
		if record != nil {
			values, failure := e.read(record)
			points[i].Paid = true
			e.settle(points[i], values, failure)
		}
	}
	e.report("")
	if spared == nil {
		return nil
	}
	return e.pool.Store.Release(spared)
}
