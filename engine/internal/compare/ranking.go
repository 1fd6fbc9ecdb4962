package compare

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/stages"
	"github.com/tailwise-uq/tailwise/stages/result"
)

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
