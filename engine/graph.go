package engine

import (
	"slices"

	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// A node is one replicate of one stage.
type node struct {
	Outcome
	stage                *stages.Stage
	index                int // its place in the report
	upstream, dependants []*node

	lines   []store.Line // of its key
	sources []store.Line // the address behind each line that holds an upstream artifact
	result  stages.Result
	quiet   bool // the warnings in its artifact go unreported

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
			return nil, nil, &TargetError{err}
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
		n.Outcome = Outcome{Address: stage.Address(), Replicate: replicate, Warnings: []string{}, Notes: stage.Notes(), Edges: edgesOf(stage)}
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

// fillKey sets the node's lines, and its key if every upstream artifact is known.
// The line of one that is not known is left empty.
func (n *node) fillKey(seed int64) {
	for _, line := range n.stage.Key(seed, n.Replicate) {
		if line.Upstream != nil {
			up := n.upstream[slices.IndexFunc(n.upstream, func(up *node) bool { return up.stage == line.Upstream })]
			line.Value = up.Artifact
			n.sources = append(n.sources, store.Line{Label: line.Label, Value: up.Address})
		} else if line.Source != "" {
			n.sources = append(n.sources, store.Line{Label: line.Label, Value: line.Source})
		}
		n.lines = append(n.lines, store.Line{Label: line.Label, Value: line.Value})
	}
	if n.lacking() == nil {
		n.Key = store.Key(n.lines)
	}
}

// lacking returns the first upstream node that has no artifact, or nil.
func (n *node) lacking() *node {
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
