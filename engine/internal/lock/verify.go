package lock

import (
	"context"
	"errors"
	"os"
	"slices"
	"sync"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/engine/internal/runstore"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/internal/remove"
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
	Observe func(outcome.Event)
}

// A verifier recomputes a study in memory, one stage at a time.
type verifier struct {
	Verification
	study         *hclspec.Study
	store         *store.Store
	lock          *Lock
	opts          VerifyOptions
	trial         *trialRuns
	stored, fresh *stages.Programs // one reads the store's runs, the other runs programs into trial
	counted       map[string]bool  // the points that are in a count, by key
	revisedBlocks map[string]bool  // the shorthands that an earlier release locked, by address
	observing     sync.Mutex
}

// A node is one replicate of one stage.
type node struct {
	lockPlace
	stage    *stages.Stage
	upstream []*node
	readers  int              // dependants that are yet to be examined
	hash     string           // of the recomputed artifact; "" if there is none
	artifact *stages.Artifact // held while there are readers
	changed  bool             // the study changed here, or upstream
	verdict  Verdict
	builtOn  bool // a stage that depends on it has numbers in the lock
	revised  bool // the lock has the key that an earlier release gave it
	upgraded bool // its artifact differs from the lock's, and only a newer release is the cause
	refitted bool // it depends on an upgraded artifact that is no table, such as a fit
}

// Verify recomputes a study without the stage cache and compares it with a lock.
func Verify(ctx context.Context, study *hclspec.Study, st *store.Store, lock *Lock, opts VerifyOptions) (*Verification, error) {
	// A spool of its own keeps it from collecting what a cluster left for the store.
	spool, err := os.MkdirTemp("", "tailwise-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = remove.All(spool) }() // What is left is the system's to clear.
	v := &verifier{study: study, store: st, lock: lock, opts: opts, counted: map[string]bool{}, revisedBlocks: map[string]bool{},
		trial: &trialRuns{RunStore: runstore.New(st, study), open: map[string]bool{}, runs: map[string]stages.StoredRun{}}}
	v.stored = stages.NewPrograms(stages.ProgramOptions{Store: runstore.New(st, study), Spool: spool})
	defer v.stored.Close()
	v.fresh = stages.NewPrograms(stages.ProgramOptions{Store: v.trial, Spool: spool, Jobs: opts.Jobs})
	defer v.fresh.Close()
	v.Stages = lock.editedDefaults(study)
	return &v.Verification, v.walk(ctx)
}

// nodes returns what there is to verify, by replicate and then in study order.
func (v *verifier) nodes() (nodes []*node) {
	for replicate := range max(v.study.Replicates, 1) {
		of := map[*stages.Stage]*node{}
		for _, stage := range v.study.Stages {
			n := &node{lockPlace: lockPlace{stage.Address(), replicate}, stage: stage}
			for _, up := range stage.Upstream() {
				n.upstream = append(n.upstream, of[up])
				of[up].readers++
			}
			if of[stage] = n; !v.lock.partial || v.lock.stages[n.lockPlace] != nil {
				nodes = append(nodes, n)
			}
		}
	}
	return nodes
}

func (v *verifier) observe(n *node, status outcome.Status, p stages.Progress) {
	if v.opts.Observe != nil {
		v.observing.Lock()
		defer v.observing.Unlock()
		v.opts.Observe(outcome.NewEvent(n.address, n.replicate, len(v.study.Stages)*max(v.study.Replicates, 1), status, p))
	}
}

func (v *verifier) walk(ctx context.Context) error {
	seen := map[lockPlace]bool{}
	nodes := v.nodes()
	v.survey(nodes)
	for _, n := range nodes {
		verdict, err := v.examine(ctx, n)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		verdict.Address, verdict.Replicate = n.address, n.replicate
		v.Stages, seen[n.lockPlace] = append(v.Stages, verdict), true
		v.observe(n, outcome.Computed, stages.Progress{})
		for _, up := range n.upstream {
			if up.readers--; up.readers == 0 {
				up.artifact = nil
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

// survey notes what the lock alone tells of each node.
func (v *verifier) survey(nodes []*node) {
	for _, n := range slices.Backward(nodes) {
		locked := v.lock.stages[n.lockPlace]
		if locked == nil {
			continue
		}
		for _, up := range n.upstream {
			up.builtOn = up.builtOn || n.builtOn || locked.figures == nil || len(locked.figures) > 0
		}
		text, _ := v.lockedKey(n)
		if n.revised = text.Upgrades(locked.key); n.revised {
			v.revisedBlocks[v.study.Shorthand(n.stage)] = true
		}
	}
}

// examine recomputes and judges n. An error is a fault of the store.
func (v *verifier) examine(ctx context.Context, n *node) (StageVerdict, error) {
	locked := v.lock.stages[n.lockPlace]
	change := v.change(n, locked)
	n.changed = change != "" || slices.ContainsFunc(n.upstream, func(up *node) bool { return up.changed })
	n.refitted = slices.ContainsFunc(n.upstream, func(up *node) bool { return up.refitted || up.upgraded && !isTable(up.artifact) })
	artifact, verdict, err := v.recompute(ctx, n)
	if err != nil {
		return verdict, err
	}
	if artifact != nil && n.readers > 0 {
		n.artifact = artifact
	}
	switch {
	case artifact == nil || verdict.Verdict != "":
	case locked == nil:
		verdict = StageVerdict{Verdict: Upgraded, Detail: "it is new in this release, so the lock has no numbers for it"}
	case change == "" && n.hash != locked.artifact && v.onlyUpgraded(n):
		verdict, err = v.judgeUpgrade(n, locked, artifact)
		n.upgraded = verdict.Verdict != OtherResult
	default:
		verdict = v.judge(n, locked, artifact)
	}
	if change != "" {
		verdict.Verdict, verdict.Detail = StudyChanged, change
	}
	n.verdict = verdict.Verdict
	return verdict, err
}

// onlyUpgraded reports whether a newer release computes n or something that it reads,
// and nothing that it reads differs for another reason.
func (v *verifier) onlyUpgraded(n *node) bool {
	upgraded := n.revised
	for _, up := range n.upstream {
		was := v.lock.stages[up.lockPlace]
		if !up.upgraded && !up.verdict.passes() && (was == nil || was.artifact != up.hash) {
			return false
		}
		upgraded = upgraded || up.upgraded
	}
	return upgraded
}

// lockedKey makes n's key from the lock's upstream hashes, so it needs nothing
// computed, and another machine's last bits do not pass for an edit.
func (v *verifier) lockedKey(n *node) (cachekey.Text, string) {
	return cachekey.Of(n.stage, v.study.Seed, n.replicate, func(up *stages.Stage) string {
		if locked := v.lock.stages[lockPlace{up.Address(), n.replicate}]; locked != nil {
			return locked.artifact
		}
		return ""
	})
}

// change says how the study differs from the lock at n itself, or returns "".
func (v *verifier) change(n *node, locked *lockedStage) string {
	if n.revised || locked == nil && cachekey.Gained(n.stage) && v.revisedBlocks[v.study.Shorthand(n.stage)] {
		return ""
	} else if locked == nil {
		return "it was added"
	}
	for _, up := range n.upstream {
		if v.lock.stages[up.lockPlace] == nil {
			return "it now reads " + up.address
		}
	}
	text, key := v.lockedKey(n)
	if key == locked.key {
		return ""
	}
	// The old key's lines only improve the wording, so the store need not have them.
	if lines, _ := v.store.Lines(locked.key); lines != nil {
		if change := cachekey.Describe(cachekey.Text{Lines: lines}, text); change != "" {
			return change
		}
	}
	return "its settings or its files changed"
}

// recompute gives n its hash. It returns an artifact, a verdict, or both.
func (v *verifier) recompute(ctx context.Context, n *node) (*stages.Artifact, StageVerdict, error) {
	if i := slices.IndexFunc(n.upstream, func(up *node) bool { return up.hash == "" }); i >= 0 {
		return nil, StageVerdict{Verdict: Unverified, Detail: "it needs " + n.upstream[i].address}, v.addCost(ctx, n, nil)
	}
	env := stages.Env{Seed: v.study.Seed, Replicate: n.replicate, Upstream: map[*stages.Stage]*stages.Artifact{},
		Programs: v.fresh, Ledger: &stages.Ledger{}, Progress: func(p stages.Progress) { v.observe(n, outcome.Running, p) }}
	for _, up := range n.upstream {
		env.Upstream[up.stage] = up.artifact
	}
	v.observe(n, outcome.Running, stages.Progress{})
	if n.stage.RunsProgram() {
		return v.replay(ctx, n, env)
	}
	return computeInMemory(ctx, n, env)
}

func computeInMemory(ctx context.Context, n *node, env stages.Env) (*stages.Artifact, StageVerdict, error) {
	artifact, _, err := n.stage.Run(ctx, env)
	var parts [][]byte
	if err == nil {
		parts, err = artifact.Encode()
	}
	if fault, ok := errors.AsType[runstore.Fault](err); ok {
		return nil, StageVerdict{}, fault.Err
	} else if err != nil {
		return nil, StageVerdict{Verdict: Unverified, Detail: "it failed: " + err.Error()}, ctx.Err()
	}
	n.hash = store.Hash(parts)
	return artifact, StageVerdict{}, nil
}

func (v *verifier) judge(n *node, locked *lockedStage, artifact *stages.Artifact) StageVerdict {
	verdict := StageVerdict{Largest: largestDeviation(locked.figures, artifact)}
	differs := slices.IndexFunc(n.upstream, func(up *node) bool {
		was := v.lock.stages[up.lockPlace]
		return was == nil || was.artifact != up.hash
	})
	switch same := n.hash == locked.artifact; {
	case same && verdict.Largest == nil:
		verdict.Verdict = Identical
	case locked.figures != nil && v.tolerates(verdict.Largest):
		verdict.Verdict = WithinTolerance
	case same:
		verdict.Verdict, verdict.Detail = OtherResult, "the hash is the same, but the lock has other numbers"
	case differs >= 0:
		verdict.Verdict, verdict.Detail = UpstreamDiffers, n.upstream[differs].address+" differs"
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
