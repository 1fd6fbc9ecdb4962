package engine

import (
	"cmp"
	"context"

	"github.com/tailwise-uq/tailwise/engine/internal/lock"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

type (
	// A Lock is what a study gave, in a form that [Verify] can hold it to.
	Lock = lock.Lock
	// A NewerLockError says that a later release wrote a lock file.
	NewerLockError = lock.NewerLockError
	// VerifyOptions say how to verify a study.
	VerifyOptions = lock.VerifyOptions
	// A Verification is what [Verify] found.
	Verification = lock.Verification
	// A StageVerdict is what verifying found of one replicate of one stage.
	StageVerdict = lock.StageVerdict
	// A Verdict is how a recomputed stage compares with its lock.
	Verdict = lock.Verdict
	// A Deviation is one figure that came out otherwise.
	Deviation = lock.Deviation
)

// Only Identical and WithinTolerance pass. docs/git.md describes each.
const (
	Identical        = lock.Identical
	WithinTolerance  = lock.WithinTolerance
	StudyChanged     = lock.StudyChanged
	OtherResult      = lock.OtherResult
	UpstreamDiffers  = lock.UpstreamDiffers
	NotDeterministic = lock.NotDeterministic
	Unverified       = lock.Unverified
)

// NewLock takes a lock from what the store holds for the study as it is now. It
// computes nothing, and fails if any artifact is stale, missing or damaged.
func NewLock(ctx context.Context, study *hclspec.Study, st *store.Store) (*Lock, error) {
	_, nodes, err := planWhole(ctx, study, st)
	if err != nil {
		return nil, err
	}
	l, err := lock.New(study, st, outcomes(nodes))
	return l, cmp.Or(err, ctx.Err())
}

// LockOfLastRun takes a lock from the study's last run without a failure, or returns nil.
func LockOfLastRun(st *store.Store, studyPath string) (*Lock, error) {
	return lock.OfLastRun(st, studyPath)
}

// ParseLock reads the content of a lock file. The path serves only its errors.
func ParseLock(path string, content []byte) (*Lock, error) { return lock.Parse(path, content) }

// Verify recomputes a study without the stage cache and compares it with a lock,
// whose seed, replicates and variables the study must have been loaded with. It
// reads only programs' runs from the store, and writes nothing to it.
func Verify(ctx context.Context, study *hclspec.Study, st *store.Store, against *Lock, opts VerifyOptions) (*Verification, error) {
	opts.Jobs = Options{Jobs: opts.Jobs}.jobs()
	return lock.Verify(ctx, study, st, against, opts)
}
