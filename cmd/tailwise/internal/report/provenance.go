package report

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
	"github.com/tailwise-uq/tailwise/engine"
)

// provenance is what it takes to find a run again, and to check it.
type provenance struct {
	Facts, Files, Stages table
	Text                 string
	// Edited is set if the file has changed since the run, in no way that changes a result.
	Edited bool
}

const timeLayout = "2006-01-02 15:04:05 UTC"

func (r *run) byline() string {
	start := r.Record.Start
	return fmt.Sprintf("Run %d, by %s, on %s", r.Record.Number, start.User, start.Time.UTC().Format(timeLayout))
}

func (r *run) provenance() provenance {
	start := r.Record.Start
	p := provenance{Facts: r.facts(), Text: start.Text, Edited: r.Study.Text != start.Text,
		Files:  table{Head: []string{"file", "bytes", "SHA-256"}, Wordy: true},
		Stages: table{Head: []string{"stage", "status", "holds", "key", "artifact"}, Wordy: true}}
	for _, file := range start.Files {
		p.Files.add(file.Path, texts(numeral.Thousands(int(file.Size)), file.Hash)...)
	}
	for _, s := range r.stages {
		if !s.Auxiliary {
			p.Stages.add(s.Address, texts(cmp.Or(string(s.first.Status), "not run"), s.first.About, fmt.Sprintf("%.16s", s.first.Key), fmt.Sprintf("%.16s", s.first.Artifact))...)
		}
	}
	return p
}

func (r *run) facts() table {
	start, t := r.Record.Start, table{Wordy: true}
	add := func(name, text string) { t.add(name, cell{Text: text}) }
	add("Study", path.Base(start.Study))
	add("Run", strconv.Itoa(r.Record.Number))
	add("Started", start.Time.UTC().Format(timeLayout))
	if end := r.Record.End; end != nil {
		add("Ended", end.Time.UTC().Format(timeLayout)+", "+end.Outcome)
		add("Model runs", fmt.Sprintf("%s new, %s reused and %s failed. Stages that were cached count none.",
			numeral.Thousands(end.ModelRuns.New), numeral.Thousands(end.ModelRuns.Reused), numeral.Thousands(end.ModelRuns.Failed)))
	} else {
		add("Ended", "It was killed, or is still going.")
	}
	add("User", start.User)
	switch git := start.Git; {
	case git == nil || git.Commit == "":
		add("Commit", "none")
	case git.Dirty:
		add("Commit", git.Commit+", with changes that were not committed")
	default:
		add("Commit", git.Commit)
	}
	add("Version", "tailwise "+start.Version)
	if from := r.Record.Imported; from != nil {
		add("Imported", fmt.Sprintf("by %s on %s, from run %d", from.User, from.Time.UTC().Format(timeLayout), from.Run))
	}
	add("Seed", strconv.FormatInt(start.Seed, 10))
	add("Replicates", strconv.Itoa(r.Study.Replicates))
	if start.Targets != nil {
		add("Targets", strings.Join(start.Targets, ", "))
	}
	for _, name := range slices.Sorted(maps.Keys(start.Variables)) {
		add("var."+name, start.Variables[name])
	}
	return t
}

func (r *run) inputs() *exhibit {
	t := table{Head: []string{"input", "description", "distribution", "group"}, Wordy: true}
	for _, recorded := range r.Record.Start.Inputs {
		description := recorded.Description
		for _, input := range r.Study.Inputs {
			if input.Name == recorded.Name {
				description = input.Description
			}
		}
		t.add(withUnit(recorded.Name, r.inputUnit(recorded.Name)), texts(description, cmp.Or(recorded.Distribution, "as in the data"), recorded.Group)...)
	}
	for j := len(t.Head) - 1; j > 0; j-- {
		if !slices.ContainsFunc(t.Rows, func(row []cell) bool { return row[j].Text != "" }) {
			t.Head = slices.Delete(t.Head, j, j+1)
			for i := range t.Rows {
				t.Rows[i] = slices.Delete(t.Rows[i], j, j+1)
			}
		}
	}
	return &exhibit{Title: "Inputs", Table: t, Reading: "Every index depends on these distributions, and no interval covers a wrong one."}
}

// box names the box of the graph that holds a stage. The instances of a large
// for_each share one. A shorthand's rounds cannot, as they would form a cycle.
func (r *run) box(s *stage) string {
	const mostBoxes = 24
	if block, _ := s.split(); s.Shorthand == "" && len(r.stages) > mostBoxes {
		return block
	}
	return s.Address
}

func (r *run) graph() *exhibit {
	var g figure.Graph
	var members [][]*stage
	place := map[string]int{}
	for _, s := range r.stages {
		name := r.box(s)
		if _, known := place[name]; !known {
			place[name], g.Nodes, members = len(g.Nodes), append(g.Nodes, figure.Node{Label: name}), append(members, nil)
		}
		node := &g.Nodes[place[name]]
		members[place[name]] = append(members[place[name]], s)
		for _, up := range s.upstream {
			if from := place[r.box(up)]; !slices.Contains(node.From, from) {
				node.From = append(node.From, from)
			}
		}
	}
	t := table{Head: []string{"stage", "reads"}, Wordy: true}
	for i, stages := range members {
		node := &g.Nodes[i]
		node.Detail, node.Tone = describeBox(stages)
		var reads []string
		for _, from := range node.From {
			reads = append(reads, g.Nodes[from].Label)
		}
		t.add(node.Label, cell{Text: strings.Join(reads, ", ")})
	}
	return &exhibit{name: "stages", Title: "The stages", figure: g, Table: t, Reading: "An arrow leads from a stage to one that reads its result."}
}

func describeBox(members []*stage) (detail string, tone figure.Tone) {
	switch {
	case slices.ContainsFunc(members, func(s *stage) bool { return s.first.Status == engine.Failed }):
		return "failed", figure.Top
	case slices.ContainsFunc(members, func(s *stage) bool { return s.first.Artifact == "" }):
		return "not computed", figure.Top
	case len(members) > 1:
		return numeral.Count(len(members), "instance"), figure.Whole
	}
	return members[0].first.About, figure.Whole
}
