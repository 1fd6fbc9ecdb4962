package dispatch

import (
	"bytes"
	"context"
	"errors"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
	"github.com/tailwise-uq/tailwise/stages/internal/slurm"
)

// onCluster hands Slurm the points that it can claim. A local run only awaits
// those that were submitted earlier.
func (t *table) onCluster(ctx context.Context, points []*Point) error {
	if len(points) == 0 {
		return nil
	}
	claimed, err := t.claim(points)
	if len(claimed) == 0 {
		return err
	}
	// The first points submitted decide on an early stop, not the first to end,
	// which are the likeliest to be failures.
	first := claimed[:min(len(claimed), t.patience()*t.Program.Batch())]
	_, err = slurm.Execute(ctx, slurm.Request{
		Spool: t.pool.Spool, Dir: t.Dir, Worker: t.pool.Worker, Settings: t.pool.Cluster,
		Program: t.Program, Points: inputsOf(claimed), Detach: t.pool.Detach, AdoptOnly: !t.pool.Slurm,
		Notice: t.report,
		Done: func(i int, record *simulator.Record) error {
			if err := t.commit(claimed[i:i+1], []*simulator.Record{record}); err != nil {
				return err
			}
			hopeful := func(p *Point) bool { return p.Failure == nil || p.Failure.ending == simulator.Lost }
			if i < len(first) && len(first) < len(claimed) && ctx.Err() == nil && !slices.ContainsFunc(first, hopeful) {
				return t.giveUp()
			}
			return nil
		},
	})
	return errors.Join(err, t.release(claimed))
}

// sweep clears the spool of results that a killed process had committed already.
func (t *table) sweep() error {
	return slurm.Sweep(t.pool.Spool, t.Program, func(record *simulator.Record) bool {
		run, err := t.pool.Store.Get(record.Key)
		return err == nil && bytes.Equal(run.Record, record.Encode())
	})
}
