package outcome

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/tailwise-uq/tailwise/stages"
)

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
		Stages      []Outcome        `json:"stages"`
		Results     resultsByAddress `json:"results"`
	}{JSONFormat, r.Run, r.Interrupted, r.Detached, r.ModelRuns, r.Stages, r.Results})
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
