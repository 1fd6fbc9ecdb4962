// Package outcome holds what a run, a plan and a past run all say of their stages.
package outcome

import (
	"errors"
	"fmt"
	"time"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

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

// NewEvent describes the progress of one of total stage-replicates.
func NewEvent(address string, replicate, total int, status Status, p stages.Progress) Event {
	return Event{Address: address, Replicate: replicate, Status: status, Stages: total, Done: p.Done, Total: p.Total, Failed: p.Failed, Left: p.Left, News: p.News}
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

// An Edge leads from a stage to an upstream stage whose artifact it reads.
type Edge struct {
	// Attribute names the upstream stage, as "from", "over", "validate" or "model"
	// do. It is "" in a past run if the store no longer has the stage's key.
	Attribute string
	// Address is that of the upstream stage.
	Address string
}

// Load reads a whole artifact. One that cannot be decoded counts as damaged,
// since the remedy is the same.
func Load(st *store.Store, hash string) (*stages.Artifact, error) {
	parts, err := st.Artifact(hash)
	if err != nil {
		return nil, err
	}
	artifact, err := stages.Decode(parts)
	if err != nil {
		return nil, &store.DamageError{Detail: err.Error()}
	}
	return artifact, nil
}

// LoadCurrent is [Load] for a stage of the study as it is now, which a run can repair.
func LoadCurrent(st *store.Store, o Outcome) (*stages.Artifact, error) {
	artifact, err := Load(st, o.Artifact)
	if damage, ok := errors.AsType[*store.DamageError](err); ok {
		err = fmt.Errorf("The stored artifact of %s is damaged (%s).\nUse `tailwise run --target %[1]s` to recompute it.", o.Address, damage.Detail)
	}
	return artifact, err
}
