package stage

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
)

// Programs is what the stages of one run share to run programs: the store, the
// slots and the cluster.
type Programs struct{ pool *dispatch.Pool }

// NewPrograms returns Programs, which must be closed.
func NewPrograms(opts dispatch.Options) *Programs { return &Programs{dispatch.NewPool(opts)} }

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
func (s *Stage) RunsProgram() bool { return s.shape.Call != nil }

// Dispatch runs a program, and counts its runs.
func (j *Job) Dispatch(ctx context.Context, request dispatch.Request) (dispatch.Outcome, error) {
	outcome, err := j.Programs.pool.Evaluate(ctx, request)
	j.Runs = countRuns(outcome.Rows, false)
	return outcome, err
}
