package terminal

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// These bound the rows of a ranking, and the other moves listed for one stage.
const (
	mostPlacings = 12
	mostMoves    = 6
)

const longestMoveName = 48

// Contrast writes what changed between two snapshots, and what came of it. With all, it
// lists every stage that the change reached, and the moves within the intervals too.
func (s *Screen) Contrast(c *engine.Contrast, all bool) {
	s.Paragraph(fmt.Sprintf("From %s to %s", unbroken(sideName(c.Before)), unbroken(sideName(c.After))))
	for _, side := range []*engine.Snapshot{c.Before, c.After} {
		if side.NamedThen != "" {
			s.Paragraph(fmt.Sprintf("In %s the study is %s.", side.Revision, side.NamedThen))
		}
	}
	s.gap()
	for _, change := range c.Changes {
		s.flow(span{plain, "  "}, change.String(), 4)
	}
	s.gap()
	if all {
		s.stageChanges(c.Stages)
	} else {
		s.beyondIntervals(c)
		s.gap()
		s.editedStages(c)
	}
	if len(c.Stages) == 0 && c.TextChanged {
		s.Paragraph("The study's text changed, but no stage did.")
	} else if len(c.Stages) == 0 {
		s.Paragraph("No stage changed.")
	} else if onlyUpgraded(c.Stages) {
		s.gap()
		s.Paragraph("These stages were not edited: a newer release computes them otherwise.")
	}
	if all {
		s.moves(c)
	}
	s.missing(c.Before)
	s.missing(c.After)
}

func (s *Screen) stageChanges(changes []engine.StageChange) {
	longest := 0
	for _, stage := range changes {
		longest = max(longest, columns(stage.Address))
	}
	for _, stage := range changes {
		lead := fmt.Sprintf("%-8s %s%s  ", stage.Effect, stage.Address, spaces(longest-columns(stage.Address)))
		s.flow(span{plain, lead}, effectWords(stage), min(columns(lead), width/2))
	}
}

func onlyUpgraded(changes []engine.StageChange) bool {
	return !slices.ContainsFunc(changes, func(c engine.StageChange) bool { return !c.Upgraded })
}

func sideName(side *engine.Snapshot) string {
	switch {
	case side.Revision != "" && side.Run > 0:
		return fmt.Sprintf("%s (%.10s, run %d)", side.Revision, side.Commit, side.Run)
	case side.Revision != "":
		return fmt.Sprintf("%s (%.10s, from the cache)", side.Revision, side.Commit)
	case side.Commit == "":
		return fmt.Sprintf("run %d", side.Run)
	case side.Dirty:
		return fmt.Sprintf("run %d (%.10s, dirty)", side.Run, side.Commit)
	}
	return fmt.Sprintf("run %d (%.10s)", side.Run, side.Commit)
}

func changeWords(c engine.StageChange) string {
	if c.Effect == "removed" {
		return "removed"
	}
	var phrases []string
	for _, change := range c.Changes {
		phrases = append(phrases, change.String())
	}
	return commas(phrases...)
}

func effectWords(c engine.StageChange) string {
	words := changeWords(c)
	switch {
	case c.Effect == "added", c.Effect == "removed":
		return ""
	case c.Effect == "stopped" && words != "":
		return words + "; " + unbroken("the result is the same")
	case c.Effect == "stopped":
		return "the result is the same"
	}
	return words
}

func (s *Screen) missing(side *engine.Snapshot) {
	if len(side.Missing) == 0 {
		return
	}
	s.gap()
	remedy := fmt.Sprintf("`tailwise log %d` says why, and with --text gives the study to run again.", side.Run)
	if side.Revision != "" {
		remedy = fmt.Sprintf("To get them, check out %.10s and use `tailwise run` with this store.", side.Commit)
	}
	s.Paragraph(fmt.Sprintf("Results missing for %s, and not compared: %s. %s", sideName(side), commas(side.Missing...), remedy))
}

func (s *Screen) moves(c *engine.Contrast) {
	for _, r := range c.Rankings {
		s.gap()
		s.reranking(r)
	}
	var others []engine.Move
	for _, m := range c.Moves {
		if slices.ContainsFunc(c.Rankings, func(r engine.Ranking) bool {
			return r.Address == m.Address && strings.HasPrefix(m.Name(), r.Output+"."+r.Index+".")
		}) || valueWords(m.Before) == valueWords(m.After) || len(m.Path) > 2 && (m.Path[1] == "sd" || m.Path[1] == "replicate_sd") {
			continue
		}
		others = append(others, m)
	}
	slices.SortStableFunc(others, func(a, b engine.Move) int { return strings.Compare(a.Address, b.Address) })
	for _, moves := range view.GroupBy(others, func(m engine.Move) string { return m.Address }) {
		s.gap()
		s.otherMoves(moves[0].Address, moves)
	}
	if len(c.Rankings)+len(others) == 0 && len(c.Moves) > 0 {
		s.gap()
		s.Paragraph("The results moved only in their spread, or in digits that are not printed; --json has them.")
	}
}

func (s *Screen) otherMoves(address string, moves []engine.Move) {
	// A probability comes first, however small. Numbers that only one side has come last.
	place := func(m engine.Move) int {
		if m.Before.IsNull() || m.After.IsNull() {
			return 3
		} else if len(m.Path) < 2 {
			return 0
		}
		return map[string]int{"probability": -1, "interval": 1, "what_if": 2}[m.Path[1]]
	}
	slices.SortStableFunc(moves, func(a, b engine.Move) int { return place(a) - place(b) })
	s.flow(span{bold, address + ": "}, "largest moves", 2)
	t := &table{header: []string{"", "before", "after"}}
	for _, m := range moves[:min(len(moves), mostMoves)] {
		name := m.Name()
		if m.Step != "" {
			name = strings.Join(m.Path[:len(m.Path)-1], ".") + "[" + m.Step + "]"
		}
		t.add(shorten(name, longestMoveName), valueWords(m.Before), valueWords(m.After))
	}
	s.table(2, t)
	s.moreInJSON(len(moves) - mostMoves)
}

func valueWords(r stages.Result) string {
	if v, ok := r.Float(); ok {
		return view.General(v)
	}
	if text, ok := r.Text(); ok {
		return shorten(text, 18)
	}
	return view.Undefined
}

func (s *Screen) reranking(r engine.Ranking) {
	verdict := "the ranking is the same"
	if slices.ContainsFunc(r.Inputs, func(p engine.Placing) bool { return p.RankBefore != p.RankAfter }) {
		verdict = "the ranking changed"
	}
	s.flow(span{bold, r.Address + ": "}, fmt.Sprintf("%s, %s; %s", r.Output, r.Index, verdict), 2)
	format := view.Share
	if slices.ContainsFunc(result.Methods(), func(m result.Method) bool { return m.Key == r.Index && m.Scale != result.Unitless }) {
		format = view.General
	}
	t := &table{header: []string{"input", "before", "after", "change", "rank"}}
	for _, p := range r.Inputs {
		if p.RankAfter <= mostPlacings && len(t.rows) < mostPlacings || p.RankBefore != p.RankAfter && p.RankBefore <= mostPlacings {
			t.add(placingCells(p, format)...)
		}
	}
	s.table(2, t)
	s.moreInJSON(len(r.Inputs) - len(t.rows))
}

func (s *Screen) moreInJSON(extra int) {
	if extra > 0 {
		s.line(span{faint, fmt.Sprintf("  and %s more; --json has all.", view.Thousands(extra))})
	}
}

func placingCells(p engine.Placing, format func(float64) string) []string {
	row := []string{p.Name, view.Undefined, view.Undefined, "", "-"}
	before, was := p.Before.Float()
	after, is := p.After.Float()
	rankBefore := "-"
	if was {
		row[1], rankBefore = format(before), strconv.Itoa(p.RankBefore)
	}
	if is {
		row[2], row[4] = format(after), strconv.Itoa(p.RankAfter)
	}
	if was && is {
		if row[3] = format(after - before); after > before && row[3] != format(0) {
			row[3] = "+" + row[3]
		}
	}
	if rankBefore != row[4] {
		row[4] = rankBefore + " -> " + row[4]
	}
	return row
}
