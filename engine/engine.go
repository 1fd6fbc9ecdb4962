package engine

import (
	"context"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// Options say how to run a study. None of them can change a result, except by
// giving failed model runs another chance.
type Options struct {
	// Jobs bounds how many stages are computed at once, and how many programs
	// run at once across all stages; 0 means one per core.
	Jobs int
	// RetryFailed runs programs again where they failed, even if those points were dropped.
	RetryFailed bool
	// Slurm submits the runs of programs to the study's cluster. With Detach, Run
	// does not wait for them.
	Slurm, Detach bool
	// Worker is the command by which a cluster's node calls [stages.Work].
	Worker []string
	// PointCommand, if set, words the command that shows one run, for messages.
	//
	// Deprecated: Only the tailwise command needs it.
	PointCommand func(address string, replicate, row int) string
	// Targets limits the run to these addresses and what they need. The cached
	// artifact of a target is checked in full, not just its summary.
	Targets []string
	// Deprecated: HeadStart is ignored.
	HeadStart *HeadStart
	// Version is the tool's version, for the run's record.
	Version string
	// Stranded, if set, is called before anything is computed, if the run leaves paid runs unused and pays for new ones.
	Stranded func([]Stranding)
	// Notice, if set, is told of what a run does before its first stage, such as clearing up after a killed one.
	Notice func(string)
	// Observe, if set, is told of progress, from one goroutine at a time.
	Observe func(Event)
}

type (
	// A Report is what a run did and found.
	Report = outcome.Report
	// An Outcome is what became, or would become, of one replicate of one stage.
	Outcome = outcome.Outcome
	// A StageResult holds a stage's numbers, averaged over the replicates.
	StageResult = outcome.StageResult
	// An Edge leads from a stage to an upstream stage, and has the attribute that names it.
	Edge = outcome.Edge
	// An Event says that a stage has started, advanced or ended.
	Event = outcome.Event
	// A Status is the state of one replicate of one stage.
	Status = outcome.Status
	// A TargetError says that an address or a replicate is not in the study.
	TargetError = outcome.TargetError
)

// A stage of a run ends Computed, Cached, Failed or Skipped. One of a plan is Cached,
// Stale (it will run) or Waiting (it runs only if an upstream artifact changes).
const (
	Computed = outcome.Computed
	Cached   = outcome.Cached
	Failed   = outcome.Failed
	Skipped  = outcome.Skipped
	Running  = outcome.Running
	Stale    = outcome.Stale
	Waiting  = outcome.Waiting
)

func addRuns(sum *stages.ModelRuns, more stages.ModelRuns) {
	sum.New += more.New
	sum.Reused += more.Reused
	sum.Failed += more.Failed
}

// A HeadStart does nothing.
//
// Deprecated: [Run] needs no preparation.
type HeadStart struct{}

// NewHeadStart returns an empty HeadStart.
//
// Deprecated: [Run] needs no preparation.
func NewHeadStart(_ context.Context, _ string, _ *store.Store) *HeadStart { return &HeadStart{} }

// Wait returns at once.
func (*HeadStart) Wait() {}
