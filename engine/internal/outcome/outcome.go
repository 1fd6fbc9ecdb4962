// Package outcome holds what a run, a plan and a past run all say of their stages.
package outcome

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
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
	// ProgramWarnings are those of Warnings that tell of its program, and are in no artifact.
	ProgramWarnings []string `json:"-"`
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
		err = fmt.Errorf("The stored result of %s is damaged (%s).\nUse `tailwise run --target %[1]s` to recompute it.", o.Address, damage.Detail)
	}
	return artifact, err
}

// JSONFormat is the version of the JSON of a run and of a plan.
const JSONFormat = 1

// A Report is what a run did and found.
type Report struct {
	Run         int // its number in the store's log
	ModelRuns   stages.ModelRuns
	Stages      []Outcome     // by replicate, then in study order
	Results     []StageResult // in study order
	Interrupted bool          // cancellation left some stage undone
	Detached    bool          // some stage has runs that are still on the cluster
	Stranded    []Stranding   // as a plan gave them at the start
}

// A StageResult holds a stage's numbers, averaged over the replicates, with the
// inputs in file order. A stage that lacks any replicate has none.
type StageResult struct {
	Address, Kind string
	Result        stages.Result
	// Shorthand is as [hclspec.Study.Shorthand], and Auxiliary as [stages.Stage.Auxiliary].
	Shorthand string
	Auxiliary bool
}

// Failed reports whether any stage failed.
func (r *Report) Failed() bool {
	return slices.ContainsFunc(r.Stages, func(o Outcome) bool { return o.Status == Failed })
}

// Warned reports whether any stage has a warning, be it computed or cached.
func (r *Report) Warned() bool {
	return slices.ContainsFunc(r.Stages, func(o Outcome) bool { return len(o.Warnings) > 0 })
}

// MarshalJSON gives the output of `tailwise run --json`.
func (r *Report) MarshalJSON() ([]byte, error) {
	return Marshal(struct {
		Format      int              `json:"format"`
		Run         int              `json:"run"`
		Interrupted bool             `json:"interrupted,omitempty"`
		Detached    bool             `json:"detached,omitempty"`
		ModelRuns   stages.ModelRuns `json:"model_runs"`
		Stranded    []Stranding      `json:"stranded,omitempty"`
		Stages      []Outcome        `json:"stages"`
		Results     resultsByAddress `json:"results"`
	}{JSONFormat, r.Run, r.Interrupted, r.Detached, r.ModelRuns, r.Stranded, r.Stages, r.Results})
}

// resultsByAddress is a JSON object that keeps study order.
type resultsByAddress []StageResult

func (results resultsByAddress) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(results))
	for i, r := range results {
		address, err := Marshal(r.Address)
		if err != nil {
			return nil, err
		}
		value, err := Marshal(r.Result)
		if err != nil {
			return nil, err
		}
		members[i] = slices.Concat(address, []byte(":"), value)
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}

// Marshal does not escape the ">" in a reason such as "3 -> 4". The caller's encoder decides that.
func Marshal(value any) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSpace(b.Bytes()), err
}
