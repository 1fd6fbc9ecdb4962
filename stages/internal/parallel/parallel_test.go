package parallel

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func eachThreadCount(f func(threads int)) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, threads := range []int{1, 4} {
		runtime.GOMAXPROCS(threads)
		f(threads)
	}
}

func TestForCallsEachIndexOnce(t *testing.T) {
	eachThreadCount(func(int) {
		for _, n := range []int{0, 1, 3, 1000} {
			calls := make([]int, n)
			err := For(t.Context(), n, func(i int) { calls[i]++ })
			if err != nil || !slices.Equal(calls, slices.Repeat([]int{1}, n)) {
				t.Errorf("n = %d: error %v, calls %v", n, err, calls)
			}
		}
	})
}

func TestForStopsWhenCancelled(t *testing.T) {
	eachThreadCount(func(threads int) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var calls atomic.Int64
		err := For(ctx, 1000, func(int) { calls.Add(1); cancel() })
		if !errors.Is(err, context.Canceled) || int(calls.Load()) > threads {
			t.Errorf("error %v after %d calls on %d threads", err, calls.Load(), threads)
		}
	})
}

func TestForRaisesAPanicInTheCaller(t *testing.T) {
	eachThreadCount(func(int) {
		defer func() {
			if r := recover(); r != "broken" {
				t.Errorf("recovered %v", r)
			}
		}()
		_ = For(t.Context(), 100, func(i int) {
			if i >= 50 {
				panic("broken")
			}
		})
	})
}

func TestBlocksAreFixedAndScratchIsPerWorker(t *testing.T) {
	eachThreadCount(func(threads int) {
		var workers atomic.Int64
		got := make([][2]int, 3)
		err := Blocks(t.Context(), 10, 4,
			func() *[2]int { workers.Add(1); return new([2]int) },
			func(s *[2]int, block, lo, hi int) {
				*s = [2]int{lo, hi}
				runtime.Gosched()
				got[block] = *s
			})
		if err != nil || !slices.Equal(got, [][2]int{{0, 4}, {4, 8}, {8, 10}}) || int(workers.Load()) > threads {
			t.Errorf("error %v, blocks %v, %d scratches on %d threads", err, got, workers.Load(), threads)
		}
	})
}
