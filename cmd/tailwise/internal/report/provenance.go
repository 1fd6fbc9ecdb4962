package report

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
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
		Stages: table{Head: []string{"stage", "status", "holds", "key", "result"}, Wordy: true}}
	for _, file := range start.Files {
		p.Files.add(file.Path, texts(view.Thousands(int(file.Size)), file.Hash)...)
	}
	for _, s := range r.stages {
		if !s.Auxiliary {
			p.Stages.add(s.Address, texts(cmp.Or(string(s.Outcome.Status), "not run"), s.Outcome.About, fmt.Sprintf("%.16s", s.Outcome.Key), fmt.Sprintf("%.16s", s.Outcome.Artifact))...)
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
		add("Model runs", r.modelRuns(end.ModelRuns.New, end.ModelRuns.Failed))
	} else {
		add("Ended", "It was killed, or is still going.")
	}
	for _, sharing := range start.Shared {
		add("Shared runs", view.Sharing(sharing))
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

// modelRuns counts those that the results rest on, whenever they were made.
func (r *run) modelRuns(made, failed int) string {
	count := map[string]int{}
	for _, s := range r.stages {
		if s.Kind == "evaluate" && s.UpstreamFit() == nil || s.Kind == "table" {
			if runs := r.pointsOf(s); runs != nil {
				count[s.Kind] += runs.rows()
			}
		}
	}
	var sentences []string
	if n := count["evaluate"]; n > 0 && r.Study.Replicates > 1 {
		sentences = append(sentences, "Each replicate rests on "+view.Count(n, "run")+".")
	} else if n > 0 {
		sentences = append(sentences, "The results rest on "+view.Count(n, "run")+".")
	}
	if n := count["table"]; n > 0 {
		sentences = append(sentences, "Tables gave "+view.Count(n, "past run")+".")
	}
	if made > 0 {
		sentences = append(sentences, "This time "+view.Thousands(made)+" were made.")
	}
	if failed > 0 {
		sentences = append(sentences, view.Thousands(failed)+" failed.")
	}
	return cmp.Or(strings.Join(sentences, " "), "none")
}
