package engine

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/engine/internal/compare"
	"github.com/tailwise-uq/tailwise/engine/internal/history"
	"github.com/tailwise-uq/tailwise/engine/internal/lock"
	"github.com/tailwise-uq/tailwise/engine/internal/share"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/store"
)

type (
	// A LogEntry sums up one recorded run.
	LogEntry = history.LogEntry
	// A Past is a recorded run, read back without its study file.
	Past = history.Past
	// A Lineage traces the results at one address, in one replicate of one run.
	Lineage = history.Lineage
	// An Ancestor is one stage of a lineage.
	Ancestor = history.Ancestor
	// A KeySetting is one of a stage's settings, with defaults filled in.
	KeySetting = history.KeySetting
	// A Computation says when and why an artifact was last computed.
	Computation = history.Computation
	// A RunShare counts the model runs that one recorded run was the first to use.
	RunShare = history.RunShare
	// A Snapshot is a study at one time, with the results that the store has for it.
	Snapshot = history.Snapshot
	// A Contrast says how a study and its results differ between two snapshots.
	Contrast = history.Contrast
	// A StageChange is a stage that a change reached, or may have.
	StageChange = history.StageChange
	// A Change is one setting, variable, file or upstream stage that differs.
	Change = cachekey.Change
	// A Move is one value that differs between two results of a stage.
	Move = compare.Move
	// A Shift is a number that moved by more than its intervals allow.
	Shift = compare.Shift
	// A Ranking is how the inputs of one output moved in one index.
	Ranking = compare.Ranking
	// A Placing is one input's index and rank, before and after.
	Placing = compare.Placing
)

// Log sums up the runs of the study at path, or of all studies if that is "",
// oldest first. Runs too damaged to tell their study are always listed. A broken
// chain is a [*store.DamageError], returned with the entries.
func Log(st *store.Store, path string) ([]LogEntry, error) { return history.Log(st, path) }

// Recall reads a run back from the store. A number that it lacks is a
// [*TargetError], and a run whose records were altered is refused.
func Recall(st *store.Store, number int) (*Past, error) { return history.Recall(st, number) }

// Latest returns the newest run of the study as it is now: one that tried every
// stage, with the keys that they have today, and whose results are still stored.
// Some of its stages may have failed. Its Study is the one given, whose units and
// descriptions may be newer than the record's. With no such run, the error says what to run.
func Latest(ctx context.Context, study *hclspec.Study, st *store.Store) (*Past, error) {
	if past, err := history.Latest(study, st); err != nil {
		return nil, err
	} else if past != nil {
		return past, warnAsOfToday(past, study, st)
	}
	_, nodes, err := planWhole(ctx, study, st)
	if err != nil {
		return nil, err
	}
	why := "every stage is cached, but no run has recorded them together"
	if i := slices.IndexFunc(nodes, func(n *node) bool { return n.Status != Cached }); i >= 0 {
		why = fmt.Sprintf("%s has to run (%s)", nodes[i].Address, nodes[i].Reason)
	}
	return nil, fmt.Errorf("There is no run of the study as it is now: %s.\nUse `tailwise run` first, with the same variables and seed.", why)
}

// warnAsOfToday gives a past run the warnings that its programs have now.
func warnAsOfToday(past *Past, study *hclspec.Study, st *store.Store) error {
	warned, err := programWarnings(study, st)
	for i, o := range past.Report.Stages {
		for _, today := range warned {
			if today.Address == o.Address {
				fresh := slices.DeleteFunc(slices.Clone(today.Warnings), func(text string) bool { return slices.Contains(o.Warnings, text) })
				past.Report.Stages[i].Warnings = append(o.Warnings, fresh...)
			}
		}
	}
	return err
}

// Why traces an address in a run. With run 0 it takes the latest run of the study
// at path whose result there is that of now, or else the latest that has any.
// now is the study as it is today, or nil if that does not load.
func Why(ctx context.Context, st *store.Store, path string, now *hclspec.Study, run int, address string, replicate int) (_ *Lineage, err error) {
	var today *Snapshot
	if now != nil {
		if today, err = currentSnapshot(ctx, now, st); err != nil {
			return nil, err
		}
	}
	return history.Why(st, path, now, today, run, address, replicate)
}

// RenamedTo reports whether git has since renamed a run's study to the one at path.
//
// Deprecated: Only the tailwise command needs it.
func RenamedTo(ctx context.Context, st *store.Store, run LogEntry, path string) (bool, error) {
	return history.RenamedTo(ctx, st, run, path)
}

// AtRevision describes the study at path as it is committed in a git revision,
// under the overrides in opts. It takes a clean, complete run of that commit if
// there is one, and otherwise what the cache holds. It computes nothing, and
// changes neither the store nor the repository. A revision that does not exist,
// or holds no valid study, is a [*TargetError].
func AtRevision(ctx context.Context, st *store.Store, path, revision string, opts hclspec.Options) (*Snapshot, error) {
	return history.AtRevision(ctx, st, path, revision, opts, func(study *hclspec.Study) (*Snapshot, error) { return currentSnapshot(ctx, study, st) })
}

// Diff compares two snapshots.
func Diff(before, after *Snapshot) *Contrast { return history.Diff(before, after) }

// currentSnapshot describes a study by what the cache holds for it. It computes nothing.
func currentSnapshot(ctx context.Context, study *hclspec.Study, st *store.Store) (*Snapshot, error) {
	c, nodes, err := planWhole(ctx, study, st)
	if err != nil {
		return nil, err
	}
	var texts []cachekey.Text
	for _, n := range nodes[:len(c.order)] {
		texts = append(texts, n.text)
	}
	return history.Current(study, outcomes(nodes), c.results(nodes), texts), nil
}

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

// Only Identical, WithinTolerance and Upgraded pass. docs/reference/git.md describes each.
const (
	Identical        = lock.Identical
	WithinTolerance  = lock.WithinTolerance
	Upgraded         = lock.Upgraded
	Corrected        = lock.Corrected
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
	found, err := lock.Verify(ctx, study, st, against, opts)
	if err != nil {
		return found, err
	}
	warned, err := programWarnings(study, st)
	for _, o := range warned {
		for _, text := range o.Warnings {
			if !slices.Contains(found.Warnings, text) {
				found.Warnings = append(found.Warnings, text)
			}
		}
	}
	return found, err
}

type (
	// ExportOptions says what the store does not know of an export.
	ExportOptions = share.ExportOptions
	// Exported tells what a crate holds.
	Exported = share.Exported
	// A Crate is an exported run that has passed every check.
	Crate = share.Crate
	// Imported tells what a crate added to a store.
	Imported = share.Imported
)

// Export writes a run of the log to out as a Workflow Run RO-Crate, holding one
// artifact in memory at a time. The same run gives the same bytes.
func Export(ctx context.Context, st *store.Store, run store.Run, out io.Writer, opts ExportOptions) (Exported, error) {
	return share.Export(ctx, st, run, out, opts)
}

// OpenCrate checks a zip from [Export], or the folder that it was unpacked into:
// its size, every hash, and every artifact's structure. It writes and executes nothing.
func OpenCrate(ctx context.Context, path string) (*Crate, error) { return share.OpenCrate(ctx, path) }
