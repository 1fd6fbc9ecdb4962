package engine

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// VerifyOptions say how to verify a study.
type VerifyOptions struct {
	// Tolerance, if above 0, passes a stage with another hash whose figures all
	// have a [Deviation] of at most this. It must be below 1.
	Tolerance float64
	// Rerun is the most points at which each replicate of each stage may run its program.
	Rerun int
	// Jobs bounds the programs that run at once; 0 means one per core.
	Jobs int
	// Observe, if set, is told of progress.
	Observe func(Event)
}

// A verifier recomputes a study in memory, one stage at a time.
type verifier struct {
	*cache
	Verification
	lock    *Lock
	opts    VerifyOptions
	events  *events
	trial   *trialRuns
	fresh   *stages.Programs // runs programs into trial
	held    map[*node]*stages.Artifact
	changed map[*node]bool  // the study changed there, or upstream
	counted map[string]bool // the points that are in a count, by key
}

// Verify recomputes a study without the stage cache and compares it with a lock,
// whose seed, replicates and variables the study must have been loaded with. It
// reads only programs' runs from the store, and writes nothing to it.
func Verify(ctx context.Context, study *hclspec.Study, st *store.Store, lock *Lock, opts VerifyOptions) (*Verification, error) {
	c, err := newCache(study, st, nil)
	if err != nil {
		return nil, err
	}
	// A spool of its own keeps it from collecting what a cluster left for the store.
	spool, err := os.MkdirTemp("", "tailwise-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(spool) }() // What is left is the system's to clear.
	nodes := c.nodes()
	if lock.partial {
		nodes = slices.DeleteFunc(nodes, func(n *node) bool { return lock.stages[placeInLock(n)] == nil })
	}
	v := &verifier{cache: c, lock: lock, opts: opts, events: newEvents(opts.Observe, len(c.order)*max(study.Replicates, 1)),
		trial: newTrialRuns(st), held: map[*node]*stages.Artifact{}, changed: map[*node]bool{}, counted: map[string]bool{}}
	c.programs = stages.NewPrograms(stages.ProgramOptions{Store: runStore{st}, Spool: spool})
	defer c.programs.Close()
	v.fresh = stages.NewPrograms(stages.ProgramOptions{Store: v.trial, Spool: spool, Jobs: Options{Jobs: opts.Jobs}.jobs()})
	defer v.fresh.Close()
	v.Stages = lock.editedDefaults(study)
	return &v.Verification, v.walk(ctx, nodes)
}

func (v *verifier) walk(ctx context.Context, nodes []*node) error {
	seen := map[lockPlace]bool{}
	for _, n := range nodes {
		verdict, err := v.examine(ctx, n)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		verdict.Address, verdict.Replicate = n.Address, n.Replicate
		v.Stages, seen[placeInLock(n)] = append(v.Stages, verdict), true
		v.events.send(n, Computed, stages.Progress{})
		for _, up := range n.upstream {
			if up.readers--; up.readers == 0 {
				delete(v.held, up)
			}
		}
	}
	for _, place := range v.lock.places() {
		if !seen[place] {
			v.Stages = append(v.Stages, StageVerdict{Address: place.address, Replicate: place.replicate, Verdict: StudyChanged, Detail: "it was removed"})
		}
	}
	return nil
}

// examine recomputes and judges n. An error is a fault of the store.
func (v *verifier) examine(ctx context.Context, n *node) (StageVerdict, error) {
	locked := v.lock.stages[placeInLock(n)]
	change := v.change(n, locked)
	v.changed[n] = change != "" || slices.ContainsFunc(n.upstream, func(up *node) bool { return v.changed[up] })
	artifact, verdict, err := v.recompute(ctx, n)
	if err != nil {
		return verdict, err
	}
	if artifact != nil && n.readers > 0 {
		v.held[n] = artifact
	}
	if artifact != nil && locked != nil && verdict.Verdict == "" {
		verdict = v.judge(n, locked, artifact)
	}
	if change != "" {
		verdict.Verdict, verdict.Detail = StudyChanged, change
	}
	return verdict, nil
}

// change says how the study differs from the lock at n itself, or returns "". It
// makes n's key from the lock's upstream hashes, so it needs nothing computed, and
// another machine's last bits do not pass for an edit.
func (v *verifier) change(n *node, locked *lockedStage) string {
	if locked == nil {
		return "it was added"
	}
	then := &node{stage: n.stage, Outcome: Outcome{Replicate: n.Replicate}}
	for _, up := range n.upstream {
		was := v.lock.stages[placeInLock(up)]
		if was == nil {
			return "it now reads " + up.Address
		}
		then.upstream = append(then.upstream, &node{stage: up.stage, Outcome: Outcome{Address: up.Address, Artifact: was.artifact}})
	}
	if then.fillKey(v.study.Seed); then.Key == locked.key {
		return ""
	}
	// The old key's lines only improve the wording, so the store need not have them.
	if lines, _ := v.store.Lines(locked.key); lines != nil {
		if change := describeChange(keyLines{lines, nil}, keyLines{then.lines, then.sources}); change != "" {
			return change
		}
	}
	return "its settings, its files or its kind's revision changed"
}

// recompute gives n its hash. It returns an artifact, a verdict, or both.
func (v *verifier) recompute(ctx context.Context, n *node) (*stages.Artifact, StageVerdict, error) {
	if up := n.lacking(); up != nil {
		return nil, StageVerdict{Verdict: Unverified, Detail: "it needs " + up.Address}, v.addCost(ctx, n, nil)
	}
	env := stages.Env{Seed: v.study.Seed, Replicate: n.Replicate, Upstream: map[*stages.Stage]*stages.Artifact{},
		Programs: v.fresh, Ledger: &stages.Ledger{}, Progress: func(p stages.Progress) { v.events.send(n, Running, p) }}
	for _, up := range n.upstream {
		env.Upstream[up.stage] = v.held[up]
	}
	v.events.send(n, Running, stages.Progress{})
	if n.stage.RunsProgram() {
		return v.replay(ctx, n, env)
	}
	return computeAside(ctx, n, env)
}

func computeAside(ctx context.Context, n *node, env stages.Env) (*stages.Artifact, StageVerdict, error) {
	artifact, _, err := n.stage.Run(ctx, env)
	var parts [][]byte
	if err == nil {
		parts, err = artifact.Encode()
	}
	if fault, ok := errors.AsType[storeFault](err); ok {
		return nil, StageVerdict{}, fault.error
	} else if err != nil {
		return nil, StageVerdict{Verdict: Unverified, Detail: "it failed: " + err.Error()}, ctx.Err()
	}
	n.Artifact = store.Hash(parts)
	return artifact, StageVerdict{}, nil
}

func (v *verifier) judge(n *node, locked *lockedStage, artifact *stages.Artifact) StageVerdict {
	verdict := StageVerdict{Largest: largestDeviation(locked.figures, artifact)}
	differs := slices.IndexFunc(n.upstream, func(up *node) bool {
		was := v.lock.stages[placeInLock(up)]
		return was == nil || was.artifact != up.Artifact
	})
	switch same := n.Artifact == locked.artifact; {
	case same && verdict.Largest == nil:
		verdict.Verdict = Identical
	case locked.figures != nil && v.tolerates(verdict.Largest):
		verdict.Verdict = WithinTolerance
	case same:
		verdict.Verdict, verdict.Detail = OtherResult, "the hash is the same, but the lock has other numbers"
	case differs >= 0:
		verdict.Verdict, verdict.Detail = UpstreamDiffers, n.upstream[differs].Address+" differs"
	case locked.figures == nil:
		verdict.Verdict, verdict.Detail = OtherResult, "the store no longer has the old numbers"
	case verdict.Largest == nil:
		verdict.Verdict, verdict.Detail = OtherResult, "the hash differs, but none of the headline numbers"
	default:
		verdict.Verdict = OtherResult
	}
	return verdict
}

func (v *verifier) tolerates(d *Deviation) bool {
	return v.opts.Tolerance > 0 && (d == nil || d.Relative <= v.opts.Tolerance)
}
