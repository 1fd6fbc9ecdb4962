// Package dispatch gets a program's outputs at a table of points, paying for
// each point once. It reads what the store holds, claims the rest, hands it to
// an executor, and commits each run as it ends.
package dispatch

import (
	"sync"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/executor"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// A Run is what a Store holds for one point.
type Run struct {
	Key string
	// Version changes whenever the run is replaced. It is "" if there is none.
	Version  string
	Damaged  bool
	Good     bool
	Duration time.Duration
	// Record is nil if there is no run, or a damaged one.
	Record []byte
}

// A Store keeps runs for all processes. Its methods are called concurrently.
type Store interface {
	Get(key string) (Run, error)
	// Put commits runs of a program and ends the claims on them. System has the
	// hashes, by name, of the files outside the study that they used.
	Put(program string, runs []Run, system map[string]string) error
	// Claim wins each key that nobody holds and whose run is still of that version.
	Claim(keys, versions []string) (won []bool, err error)
	Release(keys []string) error
	// MeanDuration is that of a program's good runs, if it has any.
	MeanDuration(program string) (mean time.Duration, known bool, err error)
	// SystemFiles returns every hash that Put was given for a program, by name.
	SystemFiles(program string) (map[string][]string, error)
}

// Options say where and how programs run.
type Options struct {
	Store Store
	// Jobs bounds the programs that run at once on this machine.
	Jobs        int
	RetryFailed bool
	// Slurm submits runs to the Cluster, and Detach does not wait for them. Runs
	// that the Spool folder holds are picked up in any case.
	Slurm, Detach bool
	Cluster       executor.Cluster
	Spool         string
	Worker        []string
}

// A Pool is what all stages of one run share. It is safe for concurrent use.
type Pool struct {
	Options
	executors []executor.Executor
	queues    []executor.Queue // those of executors that are queues
	// The keys that this pool has run, and those that it has foreseen running.
	paid, planned sync.Map
}

// NewPool returns a pool, which must be closed.
func NewPool(opts Options) *Pool {
	opts.Jobs = max(opts.Jobs, 1)
	p := &Pool{Options: opts}
	for _, open := range executor.Table {
		e := open(executor.Options{Jobs: opts.Jobs, Slurm: opts.Slurm, Detach: opts.Detach, Cluster: opts.Cluster, Spool: opts.Spool, Worker: opts.Worker})
		p.executors = append(p.executors, e)
		if queue, ok := e.(executor.Queue); ok {
			p.queues = append(p.queues, queue)
		}
	}
	return p
}

// Close closes the executors, which removes their temporary files.
func (p *Pool) Close() {
	for _, e := range p.executors {
		e.Close()
	}
}

// Record is [ReadRecord] from the pool's store.
func (p *Pool) Record(key string) (*simulator.Record, Run, error) { return ReadRecord(p.Store, key) }

// ReadRecord returns the stored run with key, or nil if there is none or it is damaged.
func ReadRecord(store Store, key string) (*simulator.Record, Run, error) {
	run, err := store.Get(key)
	if run.Record == nil {
		return nil, run, err
	}
	record, bad := simulator.Decode(run.Record)
	if run.Damaged = bad != nil || record.Key != key; run.Damaged {
		record = nil
	}
	return record, run, err
}

// ChangedSystem returns the files outside the study that differ from those of
// some stored run of the program.
func (p *Pool) ChangedSystem(program *simulator.Program) (changed []simulator.SystemFile, err error) {
	used, err := p.Store.SystemFiles(program.Digest())
	if len(used) == 0 {
		return nil, err
	}
	for _, file := range program.System() {
		if hashes := used[file.Name]; len(hashes) > 1 || len(hashes) == 1 && hashes[0] != file.Hash {
			changed = append(changed, file)
		}
	}
	return changed, err
}
