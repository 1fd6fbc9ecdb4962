package executor

import (
	"context"
	"os"
	"path/filepath"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/leftover"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// local runs programs as processes of this machine.
type local struct {
	slots chan struct{}

	mu      sync.Mutex
	scratch *leftover.Folder // made on first use
	kits    map[*simulator.Program]*simulator.Kit
}

func newLocal(opts Options) Executor {
	return &local{slots: make(chan struct{}, opts.Jobs), kits: map[*simulator.Program]*simulator.Kit{}}
}

func (*local) Accepts(*simulator.Program) bool { return true }
func (l *local) Slots() int                    { return cap(l.slots) }

func (l *local) Run(ctx context.Context, job Job) error {
	kit, scratch, err := l.kit(job.Program)
	if err != nil {
		return err
	}
	return job.InBatches(ctx, l.slots, func(points [][]float64) ([]*simulator.Record, error) {
		return kit.Run(ctx, scratch, points)
	})
}

// kit returns the program's snapshot, and the folder for its runs.
func (l *local) kit(program *simulator.Program) (kit *simulator.Kit, scratch string, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.scratch == nil {
		if l.scratch, err = leftover.NewFolder(os.TempDir()); err != nil {
			return nil, "", err
		}
	}
	if l.kits[program] == nil {
		l.kits[program], err = program.Snapshot(filepath.Join(l.scratch.Path, program.Digest()))
	}
	return l.kits[program], l.scratch.Path, err
}

func (l *local) Close() {
	for _, kit := range l.kits {
		if kit != nil {
			kit.Close()
		}
	}
	if l.scratch != nil {
		l.scratch.Remove()
	}
}
