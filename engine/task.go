package engine

import (
	"context"
	"errors"

	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// An attempt is the one computation of a key in a run.
type attempt struct {
	taskResult         // written by the worker, before it hands the attempt back
	by         int     // the index of the node that started it
	waiting    []*node // the nodes with its key
	collected  bool
}

// A taskResult is what came of a task.
type taskResult struct {
	artifact *stages.Artifact
	hash     string
	summary  stages.Summary
	runs     stages.ModelRuns
	notices  []string // warnings that are no part of the artifact

	err         error // why the stage has no artifact
	fault       error // err again, if it is the store's
	interrupted bool
	detached    bool
	unreadable  *unreadable // the stage did not run, for want of an upstream artifact
}

type unreadable struct {
	key    string
	damage *store.DamageError
}

// A task is all that a worker needs to compute one node, so that it shares
// nothing that the scheduler changes.
type task struct {
	run      *run
	stage    *stages.Stage
	env      stages.Env
	lines    []store.Line
	use      store.Use
	upstream []source
}

type source struct {
	stage *stages.Stage
	key   string
	load  func() (*stages.Artifact, error)
}

func (r *run) newTask(n *node) *task {
	t := &task{run: r, stage: n.stage, lines: n.text.Lines, use: r.use(n)}
	t.use.Run, t.use.Reason = r.number, n.Reason
	t.env = stages.Env{
		Seed: r.study.Seed, Replicate: n.Replicate, Upstream: map[*stages.Stage]*stages.Artifact{},
		Progress: func(progress stages.Progress) { r.events.send(n, Running, progress) },
		Programs: r.programs, Ledger: &stages.Ledger{},
	}
	if word := r.opts.PointCommand; word != nil {
		t.env.PointCommand = func(row int) string { return word(n.Address, n.Replicate, row) }
	}
	for _, up := range n.upstream {
		t.upstream = append(t.upstream, source{up.stage, up.Key, up.load})
	}
	return t
}

// perform computes the stage and commits its artifact, even if ctx has been
// cancelled by then.
func (t *task) perform(ctx context.Context) taskResult {
	if err := t.run.store.Attend(); err != nil {
		return taskResult{err: err, fault: err}
	}
	for _, up := range t.upstream {
		artifact, err := up.load()
		if damage, ok := errors.AsType[*store.DamageError](err); ok {
			return taskResult{unreadable: &unreadable{up.key, damage}}
		} else if err != nil {
			return taskResult{err: err, fault: err}
		}
		t.env.Upstream[up.stage] = artifact
	}
	var err error
	if t.env.Precedent, err = t.run.precedent(t.stage, t.use.Place, t.lines); err != nil {
		return taskResult{err: err, fault: err}
	}
	artifact, runs, err := t.stage.Run(ctx, t.env)
	var p taskResult
	switch fault, isFault := errors.AsType[runstore.Fault](err); {
	case err == nil:
		p = t.commit(artifact)
	case isFault:
		p = taskResult{err: fault.Err, fault: fault.Err}
	default:
		p = taskResult{err: err, interrupted: ctx.Err() != nil, detached: errors.Is(err, stages.ErrDetached)}
	}
	p.runs, p.notices = runs, t.env.Ledger.Notices
	return p
}

func (t *task) commit(artifact *stages.Artifact) taskResult {
	parts, err := artifact.Encode()
	if err != nil {
		return taskResult{err: err}
	}
	// Report the summary as stored, so that a cached run prints the very same.
	summary, err := stages.DecodeSummary(parts[0])
	if err != nil {
		return taskResult{err: err}
	}
	ledger := t.env.Ledger
	runs := store.StageRuns{Keys: ledger.Keys, Dropped: ledger.Dropped, Lost: ledger.Lost}
	hash, err := t.run.store.PutWithRuns(t.lines, parts, runs, t.use)
	if err != nil {
		return taskResult{err: err, fault: err}
	}
	return taskResult{artifact: artifact, hash: hash, summary: summary}
}
