package stages

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/slurm"
)

type (
	// ProgramOptions say where and how programs run.
	ProgramOptions = dispatch.Options
	// A RunStore keeps the runs of programs, point by point.
	RunStore = dispatch.Store
	// A StoredRun is what a RunStore holds for one point.
	StoredRun = dispatch.Run
	// Progress is how far a stage has got.
	Progress = dispatch.Progress
	// Cluster is what a study asks of Slurm.
	Cluster = slurm.Settings
)

// ErrDetached is the error of a stage that left its runs on the cluster, as asked.
var ErrDetached = dispatch.ErrDetached

// Programs is what the stages of one run share to run programs: the store, the
// slots and the cluster.
type Programs struct{ pool *dispatch.Pool }

// NewPrograms returns Programs, which must be closed.
func NewPrograms(opts ProgramOptions) *Programs { return &Programs{dispatch.NewPool(opts)} }

// Close removes temporary files.
func (p *Programs) Close() { p.pool.Close() }

// A Ledger is what a stage notes of its program's runs, outside its artifact.
type Ledger struct {
	// Keys names the run behind each row that the stage read.
	Keys []string
	// Dropped counts the rows whose run failed, and Lost those of them that a
	// cluster lost or that could not be started.
	Dropped, Lost int
	// Notices are warnings about this computation alone.
	Notices []string
}

// RunsProgram reports whether the stage runs a program. It then needs
// Env.Programs and Env.Ledger, and spends its time waiting.
func (s *Stage) RunsProgram() bool {
	e, ok := s.config.(*evaluate)
	return ok && e.program() != nil
}

// CheckCluster returns every problem of an executor block's settings.
func CheckCluster(c Cluster) []*Problem {
	var problems []*Problem
	for _, fault := range slurm.Check(c) {
		problems = append(problems, (*Problem)(fault))
	}
	return problems
}

// Work does one task on a cluster's node. Args are those that the batch script
// appends to ProgramOptions.Worker.
func Work(ctx context.Context, args []string) error { return slurm.Work(ctx, args) }
