package engine

import (
	"time"

	"github.com/tailwise-uq/tailwise/stages"
)

// jsonFormat is the version of the JSON of a Report and a Forecast.
const jsonFormat = 1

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
	PointCommand func(address string, replicate, row int) string
	// Targets limits the run to these addresses and what they need. The cached
	// artifact of a target is checked in full, not just its summary.
	Targets []string
	// Deprecated: HeadStart is ignored.
	HeadStart *HeadStart
	// Version is the tool's version, for the run's record.
	Version string
	// Observe, if set, is told of progress, from one goroutine at a time.
	Observe func(Event)
}

// A Status is the state of one replicate of one stage.
type Status string

// A stage of a run ends Computed, Cached, Failed or Skipped. One of a plan is
// Cached, Stale or Waiting.
const (
	Computed Status = "computed"
	Cached   Status = "cached"
	Failed   Status = "failed"
	Skipped  Status = "skipped"
	Running  Status = "running" // only in an Event
	Stale    Status = "stale"   // will run
	Waiting  Status = "waiting" // runs only if an upstream artifact changes
)

// An Event says that a stage has started, advanced or ended. A stage that ended
// Cached starts again if its artifact, or one upstream, then proves damaged.
type Event struct {
	Address     string
	Replicate   int
	Status      Status
	Done, Total int           // progress while Running; zero if not known
	Failed      int           // those of Done that failed
	Left        time.Duration // the time that the rest should take; zero if not known
	News        string        // a sentence for the user, such as that jobs were submitted
	Stages      int           // how many stage-replicates the run has in all
	// Reason and ModelRuns are set once the stage has ended. Of stages with one
	// key, the Report may credit the work to another than the events did.
	Reason    string
	ModelRuns stages.ModelRuns
}

// An Outcome is what became, or would become, of one replicate of one stage.
type Outcome struct {
	Address   string           `json:"address"`
	Replicate int              `json:"replicate"`
	Status    Status           `json:"status"`
	Reason    string           `json:"reason"`
	Key       string           `json:"key"`             // empty while an upstream artifact is not known
	Artifact  string           `json:"artifact"`        // its hash; empty if there is none
	Warnings  []string         `json:"warnings"`        // never nil
	Notes     []string         `json:"notes,omitempty"` // how the stage read its file
	About     string           `json:"about,omitempty"`
	ModelRuns stages.ModelRuns `json:"model_runs,omitzero"`
	Err       error            `json:"-"`
	Error     string           `json:"error,omitempty"` // the text of Err
	// Edges lead to the stages that it reads, by attribute and then in the order written.
	Edges []Edge `json:"-"`
}

// A TargetError says that an address or a replicate is not in the study.
type TargetError struct{ Err error }

func (e *TargetError) Error() string { return e.Err.Error() }

// Unwrap returns the cause.
func (e *TargetError) Unwrap() error { return e.Err }

func addRuns(sum *stages.ModelRuns, more stages.ModelRuns) {
	sum.New += more.New
	sum.Reused += more.Reused
	sum.Failed += more.Failed
}
