package terminal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
)

// beyondIntervals writes what moved by more than its interval, or a line to say that nothing did.
func (s *Screen) beyondIntervals(c *engine.Contrast) {
	var gone []string
	for _, stage := range c.Stages {
		if kind, _, _ := strings.Cut(stage.Address, "."); stage.Effect == "removed" && (kind == "indices" || kind == "statistics") {
			gone = append(gone, stage.Address)
		}
	}
	if gone != nil {
		s.Paragraph("Removed or renamed, and so not compared: " + view.InWords(gone) + ".")
	}
	if len(c.Shifts) == 0 {
		if len(c.Before.Missing)+len(c.After.Missing) == 0 && len(c.Stages) > 0 {
			s.Paragraph("No " + when(gone != nil, "other ") + "result moved by more than its interval, or by 5% where it has none.")
		}
		return
	}
	s.Paragraph("These moved by more than their intervals, or by 5% where they have none.")
	blocks := view.GroupBy(c.Shifts, func(m engine.Shift) string { return m.Address })
	for _, statistics := range []bool{true, false} {
		for _, shifts := range blocks {
			if strings.HasPrefix(shifts[0].Address, "statistics.") == statistics {
				s.stageShifts(c, slices.Clone(shifts))
			}
		}
	}
}

// stageShifts writes an output's ranking if that moved, which then stands for its other indices.
func (s *Screen) stageShifts(c *engine.Contrast, shifts []engine.Shift) {
	address := shifts[0].Address
	for _, r := range c.Rankings {
		if r.Address == address && slices.ContainsFunc(shifts, func(m engine.Shift) bool { return m.Output == r.Output && strings.HasPrefix(m.Name, r.Index+".") }) {
			s.gap()
			s.reranking(r)
			shifts = slices.DeleteFunc(shifts, func(m engine.Shift) bool { return m.Output == r.Output && strings.Contains(m.Name, ".") })
		}
	}
	if len(shifts) == 0 {
		return
	}
	place := func(m engine.Shift) int {
		if strings.HasPrefix(m.Name, "probability") {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(shifts, func(a, b engine.Shift) int { return place(a) - place(b) })
	words := func(v *float64) string {
		if v == nil {
			return view.Undefined
		}
		return view.General(*v)
	}
	s.gap()
	s.flow(span{bold, address + ": "}, "beyond the intervals", 2)
	t := &table{header: []string{"", "before", "after"}}
	for _, m := range shifts[:min(len(shifts), mostMoves)] {
		t.add(shorten(m.Output+"."+m.Name, longestMoveName), words(m.Before), words(m.After))
	}
	s.table(2, t)
	s.moreInJSON(len(shifts) - mostMoves)
}

// editedStages writes the stages whose own settings or files changed, and counts all that the change reached.
func (s *Screen) editedStages(c *engine.Contrast) {
	isStage := map[string]bool{}
	for _, stage := range c.Stages {
		isStage[stage.Address] = true
	}
	var edited []engine.StageChange
	for _, stage := range c.Stages {
		own := slices.ContainsFunc(stage.Changes, func(change engine.Change) bool {
			// A new seed or distribution is already among the changes to the whole study.
			repeated := (change.Subject == "seed" || strings.HasPrefix(change.Subject, "input.")) && slices.Contains(c.Changes, change)
			return !repeated && !isStage[change.Subject] && !strings.HasPrefix(change.Subject, "from[")
		})
		if own && stage.Effect != "added" && stage.Effect != "removed" && len(edited) < mostMoves {
			edited = append(edited, stage)
		}
	}
	s.stageChanges(edited)
	var counts []string
	for _, group := range view.GroupBy(slices.SortedStableFunc(slices.Values(c.Stages), func(a, b engine.StageChange) int { return strings.Compare(a.Effect, b.Effect) }),
		func(stage engine.StageChange) string { return stage.Effect }) {
		counts = append(counts, fmt.Sprintf("%d %s", len(group), group[0].Effect))
	}
	if counts != nil {
		s.Paragraph("Stages: " + commas(counts...) + ". --all lists them, and the smaller moves.")
	}
}
