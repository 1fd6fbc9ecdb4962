package engine

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/store"
)

// An Edge leads from a stage to an upstream stage whose artifact it reads.
type Edge struct {
	// Attribute names the upstream stage, as "from", "over", "validate" or "model"
	// do. It is "" in a past run if the store no longer has the stage's key.
	Attribute string
	// Address is that of the upstream stage.
	Address string
}

// newEdge takes the label of a key line, which is "from[1]" for the second item of a list.
func newEdge(label, address string) Edge {
	attribute, _, _ := strings.Cut(label, "[")
	return Edge{attribute, address}
}

func edgesOf(stage *stages.Stage) (edges []Edge) {
	for _, line := range stage.Key(0, 0) {
		if line.Upstream != nil {
			edges = append(edges, newEdge(line.Label, line.Upstream.Address()))
		}
	}
	return edges
}

// recordedEdges returns the edges of a stage in a past run, given the sources of its key.
func recordedEdges(n store.Node, sources []store.Line) (edges []Edge) {
	for _, source := range sources {
		if slices.Contains(n.Upstream, source.Value) {
			edges = append(edges, newEdge(source.Label, source.Value))
		}
	}
	for _, up := range n.Upstream {
		if !slices.ContainsFunc(edges, func(e Edge) bool { return e.Address == up }) {
			edges = append(edges, Edge{Address: up})
		}
	}
	return edges
}

// readEdges goes by the first replicate, since all have the same edges.
func (p *Past) readEdges() error {
	s, err := p.Snapshot()
	if err != nil {
		return err
	}
	graph := nodesByAddress(p.Record.Start)
	for i, o := range p.Report.Stages {
		if state := s.states[o.Address]; state != nil {
			p.Report.Stages[i].Edges = recordedEdges(graph[o.Address], state.sources)
		}
	}
	return nil
}
