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
	"github.com/tailwise-uq/tailwise/stages/result"
)

// A Move is one value that differs between two results of a stage.
type Move struct {
	Address string `json:"address"`
	// Path leads to the value, as in ["sag", "total", "load"]. A step into a list is a position.
	Path []string `json:"path"`
	// Before and After are null where the value is missing or undefined.
	Before stages.Result `json:"before"`
	After  stages.Result `json:"after"`
	// Step is set where Path ends in a step of a series, as in "day=30".
	Step string `json:"step,omitempty"`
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
			first := len(moves)
			moves = appendMoves(moves, Move{Address: r.Address, Before: was, After: r.Result})
			nameSteps(moves[first:], was, r.Result)
		}
	}
	slices.SortStableFunc(moves, func(a, b Move) int { return cmp.Compare(b.size(), a.size()) })
	return moves
}

// nameSteps sets the Step of the moves in one stage's series. Where the axis itself changed, it has both values.
func nameSteps(moves []Move, was, is stages.Result) {
	steps := map[string][]string{}
	for _, r := range []stages.Result{was, is} {
		for _, output := range r.Keys() {
			for _, e := range result.Entries(r.Get(output)) {
				if name := output + "." + strings.Join(e.Path, "."); e.Axis != "" {
					steps[name] = append(steps[name], e.Axis+"="+strconv.FormatFloat(e.At, 'g', -1, 64))
				}
			}
		}
	}
	for i, m := range moves {
		moves[i].Step = strings.Join(slices.Compact(steps[m.Name()]), " -> ")
	}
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
		moves = appendMoves(moves, Move{Address: m.Address, Path: append(slices.Clip(m.Path), step), Before: was[step], After: is[step]})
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

// A Ranking is how the inputs of one output moved in one index.
type Ranking struct {
	Address string `json:"address"`
	Output  string `json:"output"`
	Index   string `json:"index"`
	// Inputs are in their later order.
	Inputs []Placing `json:"inputs"`
}

// A Placing is one input's index and rank, before and after. Ranks count from 1,
// and are 0 where the index is null. Indices equal to three decimals, as they
// are printed, share a rank.
type Placing struct {
	Name       string        `json:"name"`
	Before     stages.Result `json:"before"`
	After      stages.Result `json:"after"`
	RankBefore int           `json:"rank_before"`
	RankAfter  int           `json:"rank_after"`
}

// Rankings returns a Ranking for each output in which the index that ranks the inputs has moved.
func Rankings(before, after []outcome.StageResult) []Ranking {
	all := []Ranking{}
	for _, r := range after {
		i := slices.IndexFunc(before, func(old outcome.StageResult) bool { return old.Address == r.Address })
		if i < 0 {
			continue
		}
		for _, output := range r.Result.Keys() {
			formerMethod, was := result.Ranking(before[i].Result.Get(output))
			method, is := result.Ranking(r.Result.Get(output))
			if method == formerMethod && was.Keys() != nil && is.Keys() != nil && appendMoves(nil, Move{Before: was, After: is}) != nil {
				all = append(all, Ranking{r.Address, output, method.Key, placings(was, is, method.Scale == result.Signed)})
			}
		}
	}
	return all
}

func placings(was, is stages.Result, bySize bool) []Placing {
	var all []Placing
	for _, name := range slices.Concat(is.Keys(), was.Keys()) {
		if !slices.ContainsFunc(all, func(p Placing) bool { return p.Name == name }) {
			all = append(all, Placing{name, was.Get(name), is.Get(name), rankIn(was, name, bySize), rankIn(is, name, bySize)})
		}
	}
	slices.SortStableFunc(all, func(a, b Placing) int {
		return cmp.Compare(cmp.Or(a.RankAfter, math.MaxInt), cmp.Or(b.RankAfter, math.MaxInt))
	})
	return all
}

// rankIn returns an input's rank. It rounds the indices to a step of 0.001, so that
// rounding error among inputs with no effect changes no rank. Indices in the output's
// unit may all be below 0.01; the step is then a thousandth of the largest.
func rankIn(indices stages.Result, name string, bySize bool) int {
	own, defined := indices.Get(name).Float()
	if !defined {
		return 0
	}
	var values []float64
	largest := 0.0
	for _, item := range indices.Items() {
		if v, ok := item.Float(); ok {
			values, largest = append(values, v), max(largest, math.Abs(v))
		}
	}
	step, rank := 1e-3, 1
	if largest > 0 && largest < 0.01 {
		step = largest / 1000
	}
	for _, v := range values {
		if bySize {
			v, own = math.Abs(v), math.Abs(own)
		}
		if math.Round(v/step) > math.Round(own/step) {
			rank++
		}
	}
	return rank
}
