package paid

import (
	"context"
	"errors"
	"time"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A Run is a point of a batch that was paid for.
type Run struct {
	Key string
	// Point is nil if inputs were added, removed or fixed at other values since.
	Point    Point
	Duration time.Duration
	// Good is whether it gave its outputs, then or as they are read today.
	Good bool
	// Current is whether the heir's program, as it is today, has a run there.
	Current bool
}

// Runs returns the points of a batch that the store has a run of, or that wait on a cluster. It must have an heir.
func (b *Batch) Runs(ctx context.Context, st *store.Store, programs *stages.Programs) ([]Run, error) {
	stage := b.Heir.Stages[0]
	answers, err := stage.Stored(ctx, programs, b.Points)
	if err != nil {
		return nil, err
	}
	var runs []Run
	for i, key := range b.Keys {
		stored, _, err := st.ModelRun(key)
		if err != nil && !errors.As(err, new(*store.DamageError)) {
			return nil, err
		}
		run := Run{Key: key, Good: stored == nil}
		switch {
		case stored != nil && (stored.Good || stored.Duration > 0): // A run that never started took no time.
			run.Good, run.Duration = stored.Good, stored.Duration
		case !b.Queued:
			continue
		}
		if b.Points != nil {
			run.Point, run.Good = b.Points[i], run.Good || answers[i].Outputs != nil
			run.Current = b.Program == stage.ProgramDigest() && !b.Renamed || answers[i].Outputs != nil || answers[i].Failure != ""
		}
		runs = append(runs, run)
	}
	return runs, nil
}
