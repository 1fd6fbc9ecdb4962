// Package compare says how the numbers and the rankings of two sets of results differ.
package compare

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/stages"
)

// A Move is one value that differs between two results of a stage.
type Move struct {
	Address string `json:"address"`
	// Path leads to the value, as in ["sag", "total", "load"]. A step into a list is a position.
	Path []string `json:"path"`
	// Before and After are null where the value is missing or undefined.
	Before stages.Result `json:"before"`
	After  stages.Result `json:"after"`
}

// Name gives the path as in "sag.total.load".
func (m Move) Name() string { return strings.Join(m.Path, ".") }

// size is |after - before| / max(1, |before|, |after|): absolute for an index,
// and relative for a large number. It is +Inf unless both values are numbers.
func (m Move) size() float64 {
	before, was := m.Before.Float()
	after, is := m.After.Float()
	if !was || !is {
		return math.Inf(1)
	}
	scale := max(1, math.Abs(before), math.Abs(after))
	return math.Abs(after/scale - before/scale)
}

// Moves lists every value that differs in the stages that both sets have,
// largest size first, and otherwise in the order of after.
func Moves(before, after []outcome.StageResult) []Move {
	old := map[string]stages.Result{}
	for _, r := range before {
		old[r.Address] = r.Result
	}
	moves := []Move{}
	for _, r := range after {
		if was, ok := old[r.Address]; ok {
			moves = appendMoves(moves, Move{r.Address, nil, was, r.Result})
		}
	}
	slices.SortStableFunc(moves, func(a, b Move) int { return cmp.Compare(b.size(), a.size()) })
	return moves
}

func appendMoves(moves []Move, m Move) []Move {
	oldSteps, was := members(m.Before)
	steps, is := members(m.After)
	for _, step := range oldSteps {
		if _, kept := is[step]; !kept {
			steps = append(steps, step)
		}
	}
	if leafOf(m.Before) != leafOf(m.After) {
		return append(moves, m)
	}
	for _, step := range steps {
		moves = appendMoves(moves, Move{m.Address, append(slices.Clip(m.Path), step), was[step], is[step]})
	}
	return moves
}

// leafOf returns a number or a text, and nil for anything else.
func leafOf(r stages.Result) any {
	if v, ok := r.Float(); ok {
		return v
	}
	if text, ok := r.Text(); ok {
		return text
	}
	return nil
}

// members returns the steps into an object or a list, and where each leads.
func members(r stages.Result) ([]string, map[string]stages.Result) {
	steps, values := r.Keys(), map[string]stages.Result{}
	for i, item := range r.Items() {
		if i == len(steps) {
			steps = append(steps, strconv.Itoa(i))
		}
		values[steps[i]] = item
	}
	return steps, values
}
