package dispatch_test

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

var (
	direct   = dispatch.Options{}
	queued   = dispatch.Options{Slurm: true}
	detached = dispatch.Options{Slurm: true, Detach: true}
)

// onBoth runs a test with each of the two ways in which an executor takes points.
func onBoth(t *testing.T, test func(*testing.T, *rig, dispatch.Options)) {
	for name, opts := range map[string]dispatch.Options{"in batches": direct, "all at once": queued} {
		t.Run(name, func(t *testing.T) { test(t, newRig(t), opts) })
	}
}

func upTo(n int) (xs []float64) {
	for i := range n {
		xs = append(xs, float64(i+1))
	}
	return xs
}

func failing(ending simulator.Ending, xs ...float64) func(float64) simulator.Ending {
	return func(x float64) simulator.Ending {
		if slices.Contains(xs, x) {
			return ending
		}
		return ""
	}
}

func TestEachPointIsPaidForOnce(t *testing.T) {
	onBoth(t, func(t *testing.T, r *rig, opts dispatch.Options) {
		r.wantRows(r.evaluate(opts, 2, 1, 2), "20*", "10*", "20*")
		r.wantRuns(1, 2)
		if last := r.progress[len(r.progress)-1]; last != (dispatch.Progress{Done: 2, Total: 2}) {
			t.Errorf("progress ends at %+v", last)
		}
		opts.Slurm = !opts.Slurm
		r.wantRows(r.evaluate(opts, 1, 3, 2), "10", "30*", "20")
		r.wantRuns(3)
	})
}

func TestConcurrentRequestsShareRunsAndSlots(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t)
		var running atomic.Int32
		finish := make(chan struct{})
		r.during = func(float64) error { running.Add(1); <-finish; return nil }
		pool := r.pool(dispatch.Options{Jobs: 3})
		var stages sync.WaitGroup
		for range 4 {
			stages.Go(func() {
				outcome, err := pool.Evaluate(t.Context(), r.request(upTo(30)...))
				for i, point := range outcome.Rows {
					if err != nil || !slices.Equal(point.Values, []float64{10 * float64(i+1)}) {
						t.Errorf("row %d has %v (%v)", i, point.Values, err)
					}
				}
			})
		}
		if synctest.Wait(); running.Load() != 3 {
			t.Errorf("%d runs at once in 3 slots", running.Load())
		}
		close(finish)
		stages.Wait()
		r.wantRuns(upTo(30)...)
		r.wantNoClaims()
	})
}

func TestPointsClaimedByAnotherProcess(t *testing.T) {
	for name, opts := range map[string]dispatch.Options{"in batches": direct, "all at once": queued} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r := newRig(t)
				r.store.claimed = map[string]bool{r.key(2): true, r.key(3): true, r.key(4): true}
				go func() { // The other process finishes 2, fails at 3, and dies on 4.
					time.Sleep(time.Hour)
					good, bad := printed(r.program, []float64{2}, `{"y": 7}`), printed(r.program, []float64{3}, "")
					runs := []dispatch.Run{{Key: good.Key, Good: true, Record: good.Encode()}, {Key: bad.Key, Record: bad.Encode()}}
					if err := errors.Join(r.store.Put("", runs, nil), r.store.Release([]string{r.key(4)})); err != nil {
						t.Error(err)
					}
				}()
				r.wantRows(r.evaluate(opts, 1, 2, 3, 4), "10*", "7", "failed", "40*")
				r.wantRuns(1, 4)
			})
		})
	}
}

func TestWhichFailuresRunAgain(t *testing.T) {
	for name, c := range map[string]struct {
		ending             simulator.Ending
		drop, retry, again bool
		timeout            time.Duration
		retries            int
	}{
		"needed":                      {ending: simulator.Exited, again: true},
		"dropped":                     {ending: simulator.Exited, drop: true},
		"dropped, retry asked":        {ending: simulator.Exited, drop: true, retry: true, again: true},
		"dropped, more retries":       {ending: simulator.Exited, drop: true, retries: 1, again: true},
		"dropped, lost":               {ending: simulator.Lost, drop: true, again: true},
		"dropped, not started":        {ending: simulator.NotStarted, drop: true, again: true},
		"timed out, same limit":       {ending: simulator.TimedOut, drop: true, timeout: time.Minute},
		"timed out, longer limit":     {ending: simulator.TimedOut, drop: true, timeout: time.Hour, again: true},
		"timed out, limit taken away": {ending: simulator.TimedOut, drop: true, again: true},
		"not timed out, longer limit": {ending: simulator.Exited, drop: true, timeout: time.Hour},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.load(func(s *simulator.Spec) { s.Timeout = time.Minute })
			r.drop, r.fails = c.drop, failing(c.ending, 2)
			r.wantRows(r.evaluate(direct, 1, 2), "10*", "failed*")
			r.wantRuns(1, 2)

			r.fails = nil
			r.load(func(s *simulator.Spec) { s.Timeout, s.Retries = c.timeout, c.retries })
			outcome := r.evaluate(dispatch.Options{RetryFailed: c.retry}, 1, 2)
			if c.again {
				r.wantRows(outcome, "10", "20*")
				r.wantRuns(2)
			} else {
				r.wantRows(outcome, "10", "failed")
				r.wantRuns()
			}
		})
	}
}

func TestOneRunTriesAFailureOnce(t *testing.T) {
	r := newRig(t)
	r.fails = failing(simulator.Exited, 1)
	pool := r.pool(dispatch.Options{RetryFailed: true})
	for _, want := range []string{"failed*", "failed"} {
		outcome, err := pool.Evaluate(t.Context(), r.request(1))
		if err != nil {
			t.Fatal(err)
		}
		r.wantRows(outcome, want)
	}
	r.wantRuns(1)
}

func TestEarlyStop(t *testing.T) {
	for drop, limit := range map[bool]int{false: 5, true: 20} {
		onBoth(t, func(t *testing.T, r *rig, opts dispatch.Options) {
			r.drop, r.fails = drop, failing(simulator.Exited, upTo(limit)...)
			if !r.evaluate(opts, upTo(30)...).Stopped {
				t.Error("did not stop")
			}
			r.wantRuns(upTo(limit)...)
			// Untried points go first, and once one has worked nothing stops the rest.
			if r.evaluate(opts, upTo(30)...).Stopped {
				t.Error("stopped again")
			}
			r.wantRuns(upTo(30)...)
		})
	}
}

func TestNoEarlyStopOnceTheProgramHasWorked(t *testing.T) {
	onBoth(t, func(_ *testing.T, r *rig, opts dispatch.Options) {
		r.fails = failing(simulator.Exited, upTo(9)...)
		r.evaluate(opts, 10)
		r.evaluate(opts, upTo(9)...)
		r.wantRuns(upTo(10)...)
	})
}

func TestEarlyStopAwaitsASlowRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t)
		r.fails = failing(simulator.Exited, upTo(12)[1:]...)
		r.during = func(x float64) error {
			if x == 1 {
				time.Sleep(time.Hour)
			}
			return nil
		}
		r.evaluate(dispatch.Options{Jobs: 2}, upTo(12)...)
		r.wantRuns(upTo(12)...)
	})
}

func TestRunsThatAQueueLostCauseNoEarlyStop(t *testing.T) {
	r := newRig(t)
	r.fails = failing(simulator.Lost, upTo(8)...)
	r.evaluate(queued, upTo(9)...)
	r.wantRuns(upTo(9)...)
}

func TestDamagedRunsAreRepeated(t *testing.T) {
	r := newRig(t)
	r.evaluate(direct, 1, 2, 3, 4)
	r.wantRuns(1, 2, 3, 4)
	runs := r.store.runs
	runs[r.key(1)] = dispatch.Run{Version: "found by the store", Damaged: true}
	runs[r.key(2)] = dispatch.Run{Version: "cut short", Record: runs[r.key(2)].Record[:20]}
	runs[r.key(3)] = runs[r.key(4)]
	outcome := r.evaluate(direct, 1, 2, 3, 4)
	r.wantRows(outcome, "10*", "20*", "30*", "40")
	if r.wantRuns(1, 2, 3); outcome.Damaged != 3 {
		t.Errorf("%d are called damaged", outcome.Damaged)
	}
}

func TestAMistypedOutputCostsNoRun(t *testing.T) {
	r := newRig(t)
	read := func(name string, opts dispatch.Options) dispatch.Outcome {
		r.load(func(s *simulator.Spec) { s.Outputs[0].Name = name })
		return r.evaluate(opts, 1)
	}
	r.wantRows(read("typo", direct), "failed*")
	r.wantRows(read("y", direct), "10")
	if !read("typo", direct).Unreadable {
		t.Error("the stored run is not called unreadable")
	}
	r.wantRuns(1)
	// A failure on a forced retry must not replace the good run.
	r.fails = failing(simulator.Exited, 1)
	r.wantRows(read("typo", dispatch.Options{RetryFailed: true}), "failed*")
	r.wantRows(read("y", direct), "10")
	r.wantRuns(1)
}

func TestCancellingLosesNoFinishedRun(t *testing.T) {
	r := newRig(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	started := make(chan struct{})
	r.during = func(x float64) error {
		switch x {
		case 1: // ends just after the interrupt
			close(started)
			<-ctx.Done()
		case 3:
			<-started
			cancel()
			return ctx.Err()
		}
		return nil
	}
	outcome, err := r.pool(dispatch.Options{Jobs: 2}).Evaluate(ctx, r.request(1, 2, 3, 4))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	r.wantRows(outcome, "10*", "20*", "open", "open")
	r.wantNoClaims()
	r.during = nil
	r.wantRows(r.evaluate(direct, 1, 2, 3, 4), "10", "20", "30*", "40*")
	r.wantRuns(1, 2, 3, 4)
}

func TestAnInterruptedBatchKeepsItsFinishedRuns(t *testing.T) {
	r := newRig(t)
	r.load(func(s *simulator.Spec) { s.Batch, s.Command = 3, []string{"fake"} })
	broken := errors.New("broken")
	r.during = func(x float64) error { return map[float64]error{2: broken}[x] }
	if _, err := r.pool(direct).Evaluate(t.Context(), r.request(upTo(6)...)); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	r.wantRuns(1)
	if r.wantNoClaims(); len(r.store.runs) != 1 || r.store.runs[r.key(1)].Record == nil {
		t.Errorf("the store has %v", r.store.runs)
	}
}

func TestAFullStoreStartsNoMoreRuns(t *testing.T) {
	onBoth(t, func(t *testing.T, r *rig, opts dispatch.Options) {
		r.store.putError = errors.New("disk full")
		outcome, err := r.pool(opts).Evaluate(t.Context(), r.request(1, 2))
		if !errors.Is(err, r.store.putError) {
			t.Errorf("got %v", err)
		}
		r.wantRows(outcome, "open", "open")
		r.wantRuns(1)
		r.wantNoClaims()
	})
}

func TestDetachedRunsAreCollectedByAnyExecutor(t *testing.T) {
	onBoth(t, func(t *testing.T, r *rig, opts dispatch.Options) {
		outcome, err := r.pool(detached).Evaluate(t.Context(), r.request(1, 2))
		if !errors.Is(err, dispatch.ErrDetached) {
			t.Errorf("got %v", err)
		}
		r.wantRows(outcome, "open", "open")
		r.wantNoClaims()
		r.wantRuns(1, 2)
		r.wantRows(r.evaluate(opts, 1, 2, 3), "10*", "20*", "30*")
		r.wantRuns(3)
		r.wantRows(r.evaluate(detached, 1, 2, 3), "10", "20", "30")
	})
}

func TestAPointQueuedDuringARoundIsNotRunTwice(t *testing.T) {
	r := newRig(t)
	r.store.beforeClaim = func(keys []string) {
		if keys[0] == r.key(1) {
			r.enqueue([]float64{2})
		}
	}
	r.wantRows(r.evaluate(direct, 1, 2), "10*", "20*")
	r.wantRuns(1, 2)
}

func TestOnlyStoredRunsAreSweptFromAQueue(t *testing.T) {
	r := newRig(t)
	r.evaluate(direct, 1)
	r.enqueue([]float64{1})
	r.enqueue([]float64{2})
	if r.evaluate(direct, 1); len(r.queued) != 1 || r.queued[r.key(2)] == nil {
		t.Errorf("the queue holds %v", r.queued)
	}
}

func TestForesee(t *testing.T) {
	r := newRig(t)
	r.evaluate(direct, 1)
	r.enqueue([]float64{2})
	r.wantRuns(1, 2)
	r.store.beforeClaim = func([]string) { t.Error("a plan made a claim") }
	pool := r.pool(direct)
	foresee := func(xs ...float64) dispatch.Outcome {
		outcome, each, err := pool.Foresee(t.Context(), r.request(xs...))
		if err != nil || each != time.Minute {
			t.Errorf("a run takes %v (%v)", each, err)
		}
		return outcome
	}
	r.wantRows(foresee(1, 2, 3), "10", "open", "open*")
	r.wantRows(foresee(3, 4), "open", "open*")
	if r.wantRuns(); len(r.store.runs) != 1 || len(r.queued) != 1 {
		t.Errorf("the store has %d runs and the queue %d", len(r.store.runs), len(r.queued))
	}
}

func TestTimeLeftIsKnownOnlyWithSlots(t *testing.T) {
	for slurm, want := range map[bool]time.Duration{false: 3 * time.Minute, true: 0} {
		r := newRig(t)
		r.evaluate(direct, 1)
		r.progress = nil
		r.evaluate(dispatch.Options{Jobs: 2, Slurm: slurm}, upTo(6)...)
		if got := r.progress[0]; got != (dispatch.Progress{Done: 1, Total: 6, Left: want}) {
			t.Errorf("progress starts at %+v, want %v left", got, want)
		}
	}
}
