package compare

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine/internal/outcome"
	"github.com/tailwise-uq/tailwise/stages"
)

// signedIndex ranks by its size, since its sign tells which tail an input drives.
const signedIndex = "contributions.total"

// rankedBy lists the members of a result that may rank its inputs, by preference.
var rankedBy = []string{"shapley", signedIndex, "total", "mu_star", "statistic", "scores", "activity", "first"}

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

// Rankings covers each output whose leading index has moved.
func Rankings(before, after []outcome.StageResult) []Ranking {
	all := []Ranking{}
	for _, r := range after {
		i := slices.IndexFunc(before, func(old outcome.StageResult) bool { return old.Address == r.Address })
		if i < 0 {
			continue
		}
		for _, output := range r.Result.Keys() {
			was, is := before[i].Result.Get(output), r.Result.Get(output)
			j := slices.IndexFunc(rankedBy, func(index string) bool { return indexOf(was, index).Keys() != nil && indexOf(is, index).Keys() != nil })
			if j < 0 || leafOf(was.Get("method")) != leafOf(is.Get("method")) {
				continue
			}
			if was, is = indexOf(was, rankedBy[j]), indexOf(is, rankedBy[j]); appendMoves(nil, Move{Before: was, After: is}) != nil {
				all = append(all, Ranking{r.Address, output, rankedBy[j], placings(was, is, rankedBy[j] == signedIndex)})
			}
		}
	}
	return all
}

func indexOf(r stages.Result, index string) stages.Result { return r.Get(strings.Split(index, ".")...) }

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

// rankIn keeps rounding noise among idle inputs from passing for a new order. An
// index in the output's unit may be small throughout, so the step shrinks with it.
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
