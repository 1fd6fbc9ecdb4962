package terminal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
)

// deepestBranch is the indentation beyond which a tree would leave no room for text.
const deepestBranch = 30

// Lineage writes a tree from the targets down to the inputs, each stage once.
func (s *Screen) Lineage(l *engine.Lineage) {
	s.logEntry(l.Run)
	if l.Run.Replicates > 1 {
		s.indented(2, fmt.Sprintf("This traces replicate %d (of 0 to %d).", l.Replicate, l.Run.Replicates-1))
	}
	written := map[string]bool{}
	for _, target := range l.Targets {
		s.gap()
		s.branch(l, written, target, "", "")
	}
	s.gap()
	switch {
	case l.Since == nil:
		s.Paragraph("The study is gone, does not load or was not named, so it may have changed since.")
	case len(l.Since) == 0:
		s.Paragraph("Nothing in this lineage has changed since.")
	case onlyUpgraded(l.Since):
		s.Paragraph(fmt.Sprintf("The study is the same here as in run %d, but a newer release computes it otherwise. See `tailwise plan`.", l.Run.Run))
	default:
		s.line(span{yellow, fmt.Sprintf("The study has changed since run %d, or was run with other --var or --seed:", l.Run.Run)})
		for _, c := range l.Since {
			if len(c.Changes) > 0 || c.Effect == "removed" {
				s.flow(span{plain, "  " + c.Address + ": "}, changeWords(c), 4)
			}
		}
		s.Paragraph("See `tailwise plan`.")
	}
}

// branch writes a stage and its ancestors. Its own line starts with lead, and the lines under it with stem.
func (s *Screen) branch(l *engine.Lineage, written map[string]bool, address, lead, stem string) {
	i := slices.IndexFunc(l.Stages, func(a engine.Ancestor) bool { return a.Address == address })
	if written[address] || i < 0 {
		s.line(span{faint, lead}, span{plain, address + " (see above)"})
		return
	}
	written[address] = true
	a := l.Stages[i]
	s.line(span{faint, lead}, span{bold, address})
	margin := stem + "  "
	if len(a.Upstream) > 0 {
		margin = stem + "│ "
	}
	for _, fact := range ancestorFacts(a) {
		room := width - columns(margin)
		for j, row := range wrap(fact, room, room-2) {
			hang := spaces(2 * min(j, 1))
			s.line(span{faint, margin}, span{plain, hang + shorten(row, room-len(hang))})
		}
	}
	for j, up := range a.Upstream {
		fork, below := "├ ", "│ "
		if j == len(a.Upstream)-1 {
			fork, below = "└ ", "  "
		}
		if columns(stem) >= deepestBranch {
			below = ""
		}
		s.branch(l, written, up, stem+fork, stem+below)
	}
}

func ancestorFacts(a engine.Ancestor) []string {
	var facts, settings []string
	if a.About != "" {
		facts = append(facts, a.About)
	}
	for _, setting := range a.Settings {
		if len(a.Upstream) != 1 || setting.Value != a.Upstream[0] {
			settings = append(settings, setting.Name+" = "+setting.Value)
		}
	}
	if a.Settings == nil {
		facts = append(facts, "its settings are not in the store")
	} else if settings != nil {
		facts = append(facts, commas(settings...))
	}
	for _, input := range a.Inputs {
		facts = append(facts, strings.TrimSpace(fmt.Sprintf("input %s: %s %s", input.Name, input.Distribution, input.Unit)))
	}
	for _, file := range a.Files {
		facts = append(facts, fileWords(file))
	}
	for _, share := range a.ModelRuns {
		when := "of unrecorded origin"
		if share.Run > 0 {
			when = fmt.Sprintf("first used in run %d, %s", share.Run, unbroken(timestamp(share.Time)))
		}
		facts = append(facts, fmt.Sprintf("%s of program %.12s, %s", view.Count(share.Count, "model run"), a.Program, when))
	}
	for _, sharing := range a.Shared {
		facts = append(facts, view.Sharing(sharing))
	}
	if a.Dropped > 0 {
		facts = append(facts, view.Thousands(a.Dropped)+" of them failed and were dropped")
	}
	c := a.Computed
	if c == nil {
		return append(facts, "no record tells when it was computed")
	}
	as := ""
	if c.Address != a.Address {
		as = " as " + c.Address
	}
	return append(facts, fmt.Sprintf("computed%s in run %d, %s: %s", as, c.Run, unbroken(timestamp(c.Time)), unbroken(c.Reason)))
}
