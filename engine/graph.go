package engine

import (
	"slices"

	"github.com/tailwise-uq/tailwise/engine/internal/cachekey"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// A node is one replicate of one stage.
type node struct {
	Outcome
	stage                *stages.Stage
	index                int // its place in the report
	upstream, dependants []*node

	text   cachekey.Text // of its key
	result stages.Result
	quiet  bool // the warnings in its artifact go unreported

	// The rest is the scheduler's.
	blockers int // upstream nodes that have not ended
	readers  int // dependants that have not ended
	attempt  *attempt
	load     func() (*stages.Artifact, error) // nil once nothing needs the artifact
}

// selectStages returns the stages that targets name, and those with all they
// need in study order. With no targets, every stage is needed.
func selectStages(study *hclspec.Study, targets []string) (named map[*stages.Stage]bool, needed []*stages.Stage, err error) {
	if len(targets) == 0 {
		return nil, study.Stages, nil
	}
	named = map[*stages.Stage]bool{}
	wanted := map[*stages.Stage]bool{}
	for _, address := range targets {
		selected, err := study.Select(address)
		if err != nil {
			return nil, nil, &TargetError{Err: err}
		}
		for _, stage := range selected {
			named[stage], wanted[stage] = true, true
		}
	}
	for _, stage := range slices.Backward(study.Stages) {
		if wanted[stage] {
			needed = append(needed, stage)
			for _, up := range stage.Upstream() {
				wanted[up] = true
			}
		}
	}
	slices.Reverse(needed)
	return named, needed, nil
}

// appendReplicate adds a node for each stage of order, which has dependencies first.
func appendReplicate(nodes []*node, order []*stages.Stage, replicate int) []*node {
	of := make(map[*stages.Stage]*node, len(order))
	for _, stage := range order {
		n := &node{stage: stage, index: len(nodes), quiet: stage.Quiet()}
		n.Outcome = Outcome{Address: stage.Address(), Replicate: replicate, Warnings: []string{}, Notes: stage.Notes()}
		for _, up := range stage.Upstream() {
			n.upstream = append(n.upstream, of[up])
			n.blockers++
			of[up].dependants = append(of[up].dependants, n)
			of[up].readers++
		}
		of[stage] = n
		nodes = append(nodes, n)
	}
	return nodes
}

// fillKey sets the text of the node's key, and the key if every upstream artifact is known.
func (n *node) fillKey(seed int64) {
	n.text, n.Key = cachekey.Of(n.stage, seed, n.Replicate, func(stage *stages.Stage) string {
		return n.upstream[slices.IndexFunc(n.upstream, func(up *node) bool { return up.stage == stage })].Artifact
	})
	var upstream []string
	for _, up := range n.upstream {
		upstream = append(upstream, up.Address)
	}
	n.Edges = n.text.Edges(upstream)
}

// missingUpstream returns the first upstream node that has no artifact, or nil.
func (n *node) missingUpstream() *node {
	if i := slices.IndexFunc(n.upstream, func(up *node) bool { return up.Artifact == "" }); i >= 0 {
		return n.upstream[i]
	}
	return nil
}

// take gives the node its artifact.
func (n *node) take(artifact string, summary stages.Summary) {
	n.Artifact, n.About, n.result = artifact, summary.About, summary.Result
	if !n.quiet {
		n.Warnings = append(n.Warnings, summary.Warnings...)
	}
}

func outcomes(nodes []*node) []Outcome {
	all := make([]Outcome, len(nodes))
	for i, n := range nodes {
		all[i] = n.Outcome
	}
	return all
}
