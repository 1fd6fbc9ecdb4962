package stage

import (
	"context"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
)

// An Estimate is what computing a stage would cost in runs of a model block.
type Estimate struct {
	Runs ModelRuns
	// Exact is set if the points are known. Otherwise Runs.New is a bound, and 0
	// with Uncounted, where even their number depends on an earlier stage's values.
	Exact, Uncounted bool
	// Each is the mean time of a program's stored runs, or 0.
	Each time.Duration
}

// Estimate runs and writes nothing. Env.Upstream may be nil if it is not known.
// A point that an earlier call with the same Programs counted as new is reused.
func (s *Stage) Estimate(ctx context.Context, env Env) (Estimate, error) {
	if !s.shape.RunsModel {
		return Estimate{Exact: true}, nil
	}
	bound := Estimate{Runs: ModelRuns{New: s.shape.Rows}, Uncounted: s.shape.Rows == 0}
	if !s.RunsProgram() {
		return bound, nil
	}
	call, pool := s.shape.Call, env.Programs.pool
	if env.Upstream == nil {
		var err error
		bound.Each, _, err = pool.Store.MeanDuration(call.Program.Digest())
		return bound, err
	}
	outcome, each, err := pool.Foresee(ctx, call.Request(env))
	return Estimate{Runs: countRuns(outcome.Rows, !outcome.Unreadable), Exact: true, Each: each}, err
}

// Cheap reports whether a plan may compute the stage, to learn a program's points. A stage
// that runs a program is not, though a plan may try it with Env.Preview.
func (s *Stage) Cheap() bool { return s.kind.Cheap && !s.RunsProgram() }

// countRuns counts each row once. A row that has no run yet counts only in a plan.
func countRuns(rows []*dispatch.Point, plan bool) (runs ModelRuns) {
	seen := map[*dispatch.Point]bool{}
	for _, point := range rows {
		switch {
		case point.Failure != nil:
			runs.Failed++
		case point.Paid && !seen[point]:
			seen[point] = true
			runs.New++
		case point.Values != nil || plan:
			runs.Reused++
		}
	}
	return runs
}
