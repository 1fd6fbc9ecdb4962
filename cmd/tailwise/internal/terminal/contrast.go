package terminal

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/stages"
)

// The text keeps to so many rows of a ranking, and other moves of a stage.
const (
	mostPlacings = 12
	mostMoves    = 6
)

// Contrast writes what changed between two snapshots, and what came of it.
func (s *Screen) Contrast(c *engine.Contrast) {
	s.Paragraph(fmt.Sprintf("From %s to %s", glued(sideName(c.Before)), glued(sideName(c.After))))
	s.gap()
	for _, change := range c.Changes {
		s.flow(span{plain, "  "}, change.String(), 4)
	}
	s.gap()
	longest := 0
	for _, stage := range c.Stages {
		longest = max(longest, columns(stage.Address))
	}
	for _, stage := range c.Stages {
		lead := fmt.Sprintf("%-8s %s%s  ", stage.Effect, stage.Address, spaces(longest-columns(stage.Address)))
		s.flow(span{plain, lead}, effectWords(stage), min(columns(lead), width/2))
	}
	if len(c.Stages) == 0 && c.TextChanged {
		s.Paragraph("The study's text changed, but no stage did.")
	} else if len(c.Stages) == 0 {
		s.Paragraph("No stage changed.")
	}
	s.moves(c)
	s.missing(c.Before)
	s.missing(c.After)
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
	return series(phrases)
}

func effectWords(c engine.StageChange) string {
	words := changeWords(c)
	switch {
	case c.Effect == "added", c.Effect == "removed":
		return ""
	case c.Effect == "stopped" && words != "":
		return words + "; " + glued("the result is the same")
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
	s.Paragraph(fmt.Sprintf("Results missing for %s, and not compared: %s. %s", sideName(side), series(side.Missing), remedy))
}

func (s *Screen) moves(c *engine.Contrast) {
	for _, r := range c.Rankings {
		s.gap()
		s.reranking(r)
	}
	var addresses []string
	others := map[string][]engine.Move{}
	for _, m := range c.Moves {
		if slices.ContainsFunc(c.Rankings, func(r engine.Ranking) bool {
			return r.Address == m.Address && strings.HasPrefix(m.Name(), r.Output+"."+r.Index+".")
		}) || valueWords(m.Before) == valueWords(m.After) || len(m.Path) > 2 && m.Path[1] == "sd" {
			continue
		}
		if others[m.Address] == nil {
			addresses = append(addresses, m.Address)
		}
		others[m.Address] = append(others[m.Address], m)
	}
	slices.Sort(addresses)
	for _, address := range addresses {
		s.gap()
		s.otherMoves(address, others[address])
	}
	if len(c.Rankings)+len(addresses) == 0 && len(c.Moves) > 0 {
		s.gap()
		s.Paragraph("The results moved only in their spread, or in digits that are not printed; --json has them.")
	}
}

func (s *Screen) otherMoves(address string, moves []engine.Move) {
	// A number that is on one side only says less than one that moved.
	oneSided := func(m engine.Move) int {
		if m.Before.IsNull() || m.After.IsNull() {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(moves, func(a, b engine.Move) int { return oneSided(a) - oneSided(b) })
	s.flow(span{bold, address + ": "}, "largest moves", 2)
	t := &table{header: []string{"", "before", "after"}}
	for _, m := range moves[:min(len(moves), mostMoves)] {
		t.add(shorten(m.Name(), 36), valueWords(m.Before), valueWords(m.After))
	}
	s.table(2, t)
	if extra := len(moves) - mostMoves; extra > 0 {
		s.line(span{faint, fmt.Sprintf("  and %s more; --json has all.", numeral.Thousands(extra))})
	}
}

func valueWords(r stages.Result) string {
	if v, ok := r.Float(); ok {
		return general(v)
	}
	if text, ok := r.Text(); ok {
		return shorten(text, 18)
	}
	return "n/a"
}

func (s *Screen) reranking(r engine.Ranking) {
	verdict := "the ranking is the same"
	if slices.ContainsFunc(r.Inputs, func(p engine.Placing) bool { return p.RankBefore != p.RankAfter }) {
		verdict = "the ranking changed"
	}
	s.flow(span{bold, r.Address + ": "}, fmt.Sprintf("%s, %s; %s", r.Output, r.Index, verdict), 2)
	format := share
	if r.Index == "mu_star" || r.Index == "contributions.total" { // in the output's unit
		format = general
	}
	t := &table{header: []string{"input", "before", "after", "change", "rank"}}
	for _, p := range r.Inputs {
		if p.RankAfter <= mostPlacings && len(t.rows) < mostPlacings || p.RankBefore != p.RankAfter && p.RankBefore <= mostPlacings {
			t.add(placingCells(p, format)...)
		}
	}
	s.table(2, t)
	if extra := len(r.Inputs) - len(t.rows); extra > 0 {
		s.line(span{faint, fmt.Sprintf("  and %s more; --json has all.", numeral.Thousands(extra))})
	}
}

func placingCells(p engine.Placing, format func(float64) string) []string {
	row := []string{p.Name, "n/a", "n/a", "", "-"}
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
