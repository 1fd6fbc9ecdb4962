package engine

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/tailwise-uq/tailwise/stages"
)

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
	return marshal(struct {
		Format      int              `json:"format"`
		Run         int              `json:"run"`
		Interrupted bool             `json:"interrupted,omitempty"`
		Detached    bool             `json:"detached,omitempty"`
		ModelRuns   stages.ModelRuns `json:"model_runs"`
		Stages      []Outcome        `json:"stages"`
		Results     resultsByAddress `json:"results"`
	}{jsonFormat, r.Run, r.Interrupted, r.Detached, r.ModelRuns, r.Stages, r.Results})
}

// resultsByAddress is a JSON object that keeps study order.
type resultsByAddress []StageResult

func (results resultsByAddress) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(results))
	for i, r := range results {
		address, err := marshal(r.Address)
		if err != nil {
			return nil, err
		}
		value, err := marshal(r.Result)
		if err != nil {
			return nil, err
		}
		members[i] = slices.Concat(address, []byte(":"), value)
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}

// marshal leaves the arrow of a reason readable; the caller's encoder decides on escaping.
func marshal(value any) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSpace(b.Bytes()), err
}

func (r *run) report(nodes []*node) *Report {
	credit(nodes)
	report := &Report{Run: r.number, ModelRuns: r.spent, Results: r.results(nodes)}
	for _, n := range nodes {
		if n.Status == "" {
			n.Status, n.Reason = Skipped, "the store failed"
		}
		report.Interrupted = report.Interrupted || n.Status == Skipped && n.Reason == interrupted
		report.Detached = report.Detached || n.Status == Skipped && n.Reason == detached
	}
	report.Stages = outcomes(nodes)
	return report
}

// credit gives each computation to the first node with its key, whichever
// happened to start it, so that timing does not reach the report.
func credit(nodes []*node) {
	first := map[*attempt]*node{}
	for _, n := range nodes {
		switch a := n.attempt; {
		case a == nil:
		case first[a] == nil:
			first[a], n.ModelRuns = n, a.runs
			n.Warnings = append(n.Warnings, a.notices...)
			if n.Artifact != "" {
				n.Status = Computed
			}
		case n.Artifact != "":
			n.Status, n.Reason = Cached, sameAs(first[a], n)
		}
	}
}

// results averages each stage over its replicates. A mean of only those that
// succeeded would be biased, so one missing replicate leaves the stage out.
func (c *cache) results(nodes []*node) []StageResult {
	inputs := stages.InputOrder(c.study.Inputs, c.study.Stages)
	var results []StageResult
	for first, stage := range c.order {
		var replicates []stages.Result
		for i := first; i < len(nodes); i += len(c.order) {
			replicates = append(replicates, nodes[i].result)
		}
		if !slices.ContainsFunc(replicates, stages.Result.IsNull) {
			results = append(results, StageResult{stage.Address(), stage.Kind(), stages.Average(replicates).Arrange(inputs),
				c.study.Shorthand(stage), stage.Auxiliary()})
		}
	}
	return results
}
