package dispatch_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/executor"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// memoryStore keeps the contract of dispatch.Store in maps.
type memoryStore struct {
	mu       sync.Mutex
	runs     map[string]dispatch.Run
	claimed  map[string]bool
	putError error
	// beforeClaim, if set, runs at the start of each Claim.
	beforeClaim func(keys []string)
}

func newMemoryStore() *memoryStore {
	return &memoryStore{runs: map[string]dispatch.Run{}, claimed: map[string]bool{}}
}

func (s *memoryStore) Get(key string) (dispatch.Run, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.runs[key], nil
}

func (s *memoryStore) Put(_ string, runs []dispatch.Run, _ map[string]string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.putError != nil {
		return s.putError
	}
	for _, run := range runs {
		run.Version = fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, s.runs[run.Key].Version, run.Record)))
		s.runs[run.Key] = run
		delete(s.claimed, run.Key)
	}
	return nil
}

func (s *memoryStore) Claim(keys, versions []string) ([]bool, error) {
	if s.beforeClaim != nil {
		s.beforeClaim(keys)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	won := make([]bool, len(keys))
	for i, key := range keys {
		if won[i] = !s.claimed[key] && s.runs[key].Version == versions[i]; won[i] {
			s.claimed[key] = true
		}
	}
	return won, nil
}

func (s *memoryStore) Release(keys []string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, key := range keys {
		if !s.claimed[key] {
			return fmt.Errorf("%s was released without a claim", key)
		}
		delete(s.claimed, key)
	}
	return nil
}

func (s *memoryStore) MeanDuration(string) (time.Duration, bool, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var sum, count time.Duration
	for _, run := range s.runs {
		if run.Good {
			sum, count = sum+run.Duration, count+1
		}
	}
	return sum / max(count, 1), count > 0, nil
}

func (*memoryStore) SystemFiles(string) (map[string][]string, error) { return nil, nil }

// A rig is a store and two fake executors, which outlive the pools made of them.
// Its program gives y = 10 x, in a minute.
type rig struct {
	t       *testing.T
	store   *memoryStore
	program *simulator.Program
	drop    bool
	// fails, if set, gives the ending of a run that is to fail, or "".
	fails func(x float64) simulator.Ending
	// during, if set, is called within each direct run. Its error interrupts the run.
	during   func(x float64) error
	progress []dispatch.Progress

	mu     sync.Mutex
	ran    []float64
	queued map[string]*simulator.Record // by key
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t, store: newMemoryStore(), queued: map[string]*simulator.Record{}}
	r.load(func(*simulator.Spec) {})
	setTable(t,
		func(opts executor.Options) executor.Executor { return &fakeQueue{r, opts} },
		func(opts executor.Options) executor.Executor { return &fakeDirect{r, make(chan struct{}, opts.Jobs)} })
	return r
}

func setTable(t *testing.T, table ...func(executor.Options) executor.Executor) {
	old := executor.Table
	executor.Table = table
	t.Cleanup(func() { executor.Table = old })
}

func (r *rig) load(change func(*simulator.Spec)) {
	spec := simulator.Spec{Dir: r.t.TempDir(), Command: []string{"fake", "${x}"}, Inputs: []string{"x"}, Outputs: []simulator.Output{{Name: "y"}}}
	change(&spec)
	var err error
	if r.program, err = simulator.Load(spec); err != nil {
		r.t.Fatal(err)
	}
}

// printed returns the record of a run that printed text.
func printed(program *simulator.Program, point []float64, text string) *simulator.Record {
	record := program.Unfinished(point, simulator.Exited, "")
	record.Stdout, record.Duration = simulator.Capture{Head: []byte(text), Size: int64(len(text))}, time.Minute
	_, failure := program.Read(record)
	record.Good = failure == nil
	return record
}

// run counts one run of the program, and returns its record.
func (r *rig) run(point []float64) *simulator.Record {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.ran = append(r.ran, point[0])
	if r.fails != nil && r.fails(point[0]) != "" {
		record := r.program.Unfinished(point, r.fails(point[0]), "")
		record.Exit = 1
		return record
	}
	return printed(r.program, point, fmt.Sprintf(`{"y": %v}`, 10*point[0]))
}

func (r *rig) key(x float64) string { return r.program.Key([]float64{x}) }

// enqueue leaves a finished run in the queue, as a detached process would.
func (r *rig) enqueue(point []float64) {
	record := r.run(point)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.queued[record.Key] = record
}

type fakeDirect struct {
	*rig
	slots chan struct{}
}

func (*fakeDirect) Accepts(*simulator.Program) bool { return true }
func (f *fakeDirect) Slots() int                    { return cap(f.slots) }
func (*fakeDirect) Close()                          {}

func (f *fakeDirect) Run(ctx context.Context, job executor.Job) error {
	return job.InBatches(ctx, f.slots, func(points [][]float64) ([]*simulator.Record, error) {
		records := make([]*simulator.Record, len(points))
		for i, point := range points {
			if f.during != nil {
				if err := f.during(point[0]); err != nil {
					return records, err
				}
			}
			records[i] = f.run(point)
		}
		return records, nil
	})
}

// fakeQueue finishes each run as it is submitted, and hands it over unless it detaches.
type fakeQueue struct {
	*rig
	executor.Options
}

func (f *fakeQueue) Accepts(*simulator.Program) bool { return f.Slurm }
func (*fakeQueue) Slots() int                        { return 0 }
func (*fakeQueue) Close()                            {}

func (f *fakeQueue) Run(ctx context.Context, job executor.Job) error {
	return job.AllAtOnce(ctx, func(points [][]float64, done func(int, *simulator.Record) error) error {
		if job.CollectOnly == f.Slurm {
			f.t.Errorf("CollectOnly is %v", job.CollectOnly)
		}
		for i, point := range points {
			if held, _ := f.Held(nil); !held[f.key(point[0])] {
				if f.enqueue(point); f.Detach {
					continue
				}
			}
			f.mu.Lock()
			record := f.queued[f.key(point[0])]
			delete(f.queued, record.Key)
			f.mu.Unlock()
			if err := done(i, record); err != nil {
				return err
			}
		}
		return nil
	})
}

func (f *fakeQueue) Held(*simulator.Program) (map[string]bool, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	held := map[string]bool{}
	for key := range f.queued {
		held[key] = true
	}
	return held, nil
}

func (f *fakeQueue) Sweep(_ *simulator.Program, stored func(*simulator.Record) bool) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	maps.DeleteFunc(f.queued, func(_ string, record *simulator.Record) bool { return stored(record) })
	return nil
}

func (r *rig) pool(opts dispatch.Options) *dispatch.Pool {
	opts.Store = r.store
	pool := dispatch.NewPool(opts)
	r.t.Cleanup(pool.Close)
	return pool
}

func (r *rig) request(xs ...float64) dispatch.Request {
	request := dispatch.Request{Program: r.program, Drop: r.drop}
	for _, x := range xs {
		request.Points = append(request.Points, []float64{x})
	}
	return request
}

// evaluate is one process's request, which must end without an error or a claim.
func (r *rig) evaluate(opts dispatch.Options, xs ...float64) dispatch.Outcome {
	r.t.Helper()
	request := r.request(xs...)
	request.Progress = func(p dispatch.Progress) { r.progress = append(r.progress, p) }
	outcome, err := r.pool(opts).Evaluate(r.t.Context(), request)
	if err != nil {
		r.t.Fatal(err)
	}
	r.wantNoClaims()
	return outcome
}

func (r *rig) wantNoClaims() {
	r.t.Helper()
	if len(r.store.claimed) > 0 {
		r.t.Errorf("%d claims are left", len(r.store.claimed))
	}
}

// wantRuns checks the runs made since it was last called, in any order.
func (r *rig) wantRuns(xs ...float64) {
	r.t.Helper()
	if slices.Sort(r.ran); !slices.Equal(r.ran, xs) {
		r.t.Errorf("ran %v, want %v", r.ran, xs)
	}
	r.ran = nil
}

// wantRows checks each row's value, "failed" or "open", with a * after a paid one.
func (r *rig) wantRows(outcome dispatch.Outcome, want ...string) {
	r.t.Helper()
	var got []string
	for _, point := range outcome.Rows {
		text := "open"
		if point.Values != nil {
			text = fmt.Sprint(point.Values[0])
		} else if point.Failure != nil {
			text = "failed"
		}
		if point.Paid {
			text += "*"
		}
		got = append(got, text)
	}
	if !slices.Equal(got, want) {
		r.t.Errorf("rows %v, want %v", got, want)
	}
}
