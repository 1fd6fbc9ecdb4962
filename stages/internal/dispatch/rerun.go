package dispatch

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/tailwise-uq/tailwise/internal/remove"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// Rerun runs every point of a request, whatever the store holds, and stores nothing. It returns a
// record for each, which is nil if the runs before it had all failed.
func Rerun(ctx context.Context, opts Options, r Request) (records []*simulator.Record, err error) {
	opts.Store, opts.Detach = &memoryStore{runs: map[string]Run{}}, false
	// A spool of its own keeps these runs from being collected by a later one. Nodes must reach it.
	near := ""
	if opts.Slurm {
		near = filepath.Dir(opts.Spool)
	}
	if opts.Spool, err = os.MkdirTemp(near, "tailwise-rerun-"); err != nil {
		return nil, err
	}
	pool := NewPool(opts)
	defer func() {
		pool.Close()
		err = errors.Join(err, remove.All(opts.Spool))
	}()
	if _, err := pool.Evaluate(ctx, r); err != nil {
		return nil, err
	}
	for _, point := range r.Points {
		record, _, err := pool.Record(r.Program.Key(point))
		if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	return records, ctx.Err()
}

// A memoryStore is a Store for one request.
type memoryStore struct {
	mu   sync.Mutex
	runs map[string]Run
	puts int
}

func (m *memoryStore) Get(key string) (Run, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.runs[key], nil
}

func (m *memoryStore) Put(_ string, runs []Run, _ map[string]string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.puts++
	for _, run := range runs {
		run.Version = strconv.Itoa(m.puts)
		m.runs[run.Key] = run
	}
	return nil
}

func (*memoryStore) Claim(keys, _ []string) ([]bool, error) {
	return slices.Repeat([]bool{true}, len(keys)), nil
}

func (*memoryStore) Release([]string) error                           { return nil }
func (*memoryStore) MeanDuration(string) (time.Duration, bool, error) { return 0, false, nil }
func (*memoryStore) SystemFiles(string) (map[string][]string, error)  { return nil, nil }
