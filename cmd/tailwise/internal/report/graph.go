package report

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
)

// box names the box of the graph that holds a stage. The instances of a large
// for_each share one, and so do the rounds of a shorthand.
func (r *run) box(s *view.Stage) string {
	const mostBoxes = 24
	if block, key := s.Split(); s.Shorthand == "" && len(r.stages) > mostBoxes {
		return block
	} else if _, name, _ := strings.Cut(block, "."); s.Shorthand != "" && strings.HasPrefix(key, "round") {
		return "rounds of " + name
	}
	return s.Address
}

func (r *run) graph() *exhibit {
	var g figure.Graph
	t, place := table{Head: []string{"stage", "reads"}, Wordy: true}, map[string]int{}
	boxes := view.GroupBy(r.stages, r.box)
	for i, members := range boxes {
		place[r.box(members[0])] = i
	}
	for _, members := range boxes {
		node := figure.Node{Label: r.box(members[0])}
		node.Detail, node.Tone = describeBox(members)
		var reads []string
		for _, s := range members {
			for _, up := range s.Upstream {
				if from := r.box(up); from != node.Label && !slices.Contains(reads, from) {
					reads, node.From = append(reads, from), append(node.From, place[from])
				}
			}
		}
		g.Nodes = append(g.Nodes, node)
		t.add(node.Label, cell{Text: strings.Join(reads, ", ")})
	}
	return &exhibit{name: "stages", Title: "The stages", figure: g, Table: t, Reading: "An arrow leads from a stage to one that reads its result."}
}

func describeBox(members []*view.Stage) (detail string, tone figure.Tone) {
	switch {
	case slices.ContainsFunc(members, func(s *view.Stage) bool { return s.Outcome.Status == engine.Failed }):
		return "failed", figure.Top
	case slices.ContainsFunc(members, func(s *view.Stage) bool { return s.Outcome.Artifact == "" }):
		return "not computed", figure.Top
	case members[0].Shorthand != "" && len(members) > 1:
		return "choose points and run the model", figure.Whole
	case len(members) > 1:
		return view.Count(len(members), "instance"), figure.Whole
	}
	return members[0].Outcome.About, figure.Whole
}
