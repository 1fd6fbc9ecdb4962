// Package parallel spreads independent pieces of work over the cores.
//
// Which goroutine takes which piece is left to chance. A result stays
// reproducible if each piece writes to its own place and the caller combines
// the places in index order.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls f(0), ..., f(n-1) on up to GOMAXPROCS goroutines, the caller's
// among them. Once ctx is cancelled it starts no further call and returns
// ctx.Err(). A panic in f is raised again in the caller. No call is still
// running when For returns or panics.
func For(ctx context.Context, n int, f func(i int)) error {
	return run(ctx, n, func() func(int) { return f })
}

// Blocks cuts the rows [0, n) into blocks of size rows, the last perhaps
// shorter, and calls f on each as For does. The cuts do not depend on the
// number of cores. Each goroutine calls scratch once and passes the value to
// all its calls of f.
func Blocks[S any](ctx context.Context, n, size int, scratch func() S, f func(s S, block, lo, hi int)) error {
	if size < 1 {
		panic("parallel: block size is not positive")
	}
	return run(ctx, (n+size-1)/size, func() func(int) {
		s := scratch()
		return func(block int) { f(s, block, block*size, min(n, (block+1)*size)) }
	})
}

// run hands out the indices [0, n) to workers made by newWorker.
func run(ctx context.Context, n int, newWorker func() func(int)) error {
	var next atomic.Int64
	work := func() {
		var f func(int)
		for ctx.Err() == nil {
			i := int(next.Add(1) - 1)
			if i >= n {
				return
			}
			if f == nil {
				f = newWorker()
			}
			f(i)
		}
	}
	if workers := min(n, runtime.GOMAXPROCS(0)); workers > 1 {
		together(workers, work, func() { next.Store(int64(n)) })
	} else {
		work()
	}
	return ctx.Err()
}

// together runs work on several goroutines. If one panics it calls stop,
// waits for the others and panics with the same value.
func together(workers int, work, stop func()) {
	var (
		group   sync.WaitGroup
		first   sync.Once
		failure any
	)
	guarded := func() {
		defer func() {
			if r := recover(); r != nil {
				first.Do(func() { failure = r })
				stop()
			}
		}()
		work()
	}
	for range workers - 1 {
		group.Go(guarded)
	}
	guarded()
	group.Wait()
	if failure != nil {
		panic(failure)
	}
}

// Try is For with work that can fail. It returns the error of the lowest i that has one.
func Try(ctx context.Context, n int, f func(i int) error) error {
	errs := make([]error, n)
	return cmp.Or(For(ctx, n, func(i int) { errs[i] = f(i) }), cmp.Or(errs...))
}
