package stages

import (
	"context"
	"time"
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
	if !s.shape.runsModel {
		return Estimate{Exact: true}, nil
	}
	bound := Estimate{Runs: ModelRuns{New: s.shape.rows}, Uncounted: s.shape.rows == 0}
	if !s.RunsProgram() {
		return bound, nil
	}
	e, pool := s.config.(*evaluate), env.Programs.pool
	if env.Upstream == nil {
		var err error
		bound.Each, _, err = pool.Store.MeanDuration(e.program().Digest())
		return bound, err
	}
	outcome, each, err := pool.Foresee(ctx, e.request(&env.Upstream[e.From].body))
	return Estimate{Runs: countRuns(outcome.Rows, !outcome.Unreadable), Exact: true, Each: each}, err
}

// Cheap reports whether a plan may compute the stage, to learn a program's points.
func (s *Stage) Cheap() bool { return s.kind.cheap && !s.RunsProgram() }
