package indices

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// A request is the indices to estimate, in the order that the result has them.
type request struct {
	first, total, groupFirst, groupTotal, sets []*anova.Index
}

func (x *indices) request(inputs int) (q request) {
	both := func(first, total *[]*anova.Index, set []int) {
		*first, *total = append(*first, &anova.Index{Kind: anova.First, Inputs: set}), append(*total, &anova.Index{Kind: anova.Total, Inputs: set})
	}
	for j := range inputs {
		both(&q.first, &q.total, []int{j})
	}
	for _, group := range x.groups.Members {
		if len(group) > 1 {
			both(&q.groupFirst, &q.groupTotal, group)
		} else {
			q.groupFirst, q.groupTotal = append(q.groupFirst, q.first[group[0]]), append(q.groupTotal, q.total[group[0]])
		}
	}
	return q
}

// main returns each index once, but for those of sets.
func (q request) main() []*anova.Index {
	joint := slices.DeleteFunc(slices.Concat(q.groupFirst, q.groupTotal), func(i *anova.Index) bool { return len(i.Inputs) == 1 })
	return slices.Concat(q.first, q.total, joint)
}

// withSets adds the leading sets to the request, and returns all of its indices.
func (q *request) withSets(reach []float64, order int) []*anova.Index {
	for _, set := range leadingSets(reach, order) {
		q.sets = append(q.sets, &anova.Index{Kind: anova.Joint, Inputs: set})
	}
	return append(q.main(), q.sets...)
}

// leadingSets returns the sets of two to order inputs, among as many of the inputs of
// greatest reach as keeps them few. An input of next to no reach is in none.
func leadingSets(reach []float64, order int) (sets [][]int) {
	const mostSets, negligible = 500, 1e-3
	var inputs []int
	for j, r := range reach {
		if r > negligible {
			inputs = append(inputs, j)
		}
	}
	slices.SortStableFunc(inputs, func(a, b int) int { return cmp.Compare(reach[b], reach[a]) })
	// A set costs an evaluation for each of its subsets.
	cost := func(n int) (sum float64) {
		for size := 2; size <= min(order, n); size++ {
			sum += math.Ldexp(combin.GeneralizedBinomial(float64(n), float64(size)), size-2)
		}
		return sum
	}
	for cost(len(inputs)) > mostSets {
		inputs = inputs[:len(inputs)-1]
	}
	slices.Sort(inputs)
	for size := 2; size <= min(order, len(inputs)); size++ {
		for _, set := range combin.Combinations(len(inputs), size) {
			for k, at := range set {
				set[k] = inputs[at]
			}
			sets = append(sets, set)
		}
	}
	return sets
}

// fill answers a request from the shares of all sets.
func (x *indices) fill(q *request, shares sensitivity.Shares) {
	groupFirst, groupTotal := x.groups.Members.Sum(shares)
	all := slices.Concat(shares.First(len(q.first)), shares.Total(len(q.first)), groupFirst, groupTotal)
	for k, index := range slices.Concat(q.first, q.total, q.groupFirst, q.groupTotal) {
		index.Value = all[k]
	}
	for _, share := range shares {
		if len(share.Inputs) > 1 {
			q.sets = append(q.sets, &anova.Index{Kind: anova.Joint, Inputs: share.Inputs, Value: share.Value})
		}
	}
}

// ofSets returns the index of each set. One that was not estimated is 0, to within a
// bound that the reach of its inputs sets. A set's fit is as doubtful as its surest input's.
func (q request) ofSets(sets [][]int, reach []float64) (all []*anova.Index) {
	for _, set := range sets {
		index := &anova.Index{Kind: anova.Joint, Inputs: set, SamplingError: 1}
		for k := 0; k < len(set) && reach != nil; k++ {
			index.SamplingError = min(index.SamplingError, reach[set[k]]/4)
		}
		if at := slices.IndexFunc(q.sets, func(i *anova.Index) bool { return slices.Equal(i.Inputs, set) }); at >= 0 {
			index = q.sets[at]
		}
		index.FitError = 1
		for _, j := range set {
			index.FitError = min(index.FitError, math.Hypot(q.first[j].FitError, q.total[j].FitError))
		}
		all = append(all, index)
	}
	return all
}

func values(indices []*anova.Index) (all []float64) {
	for _, i := range indices {
		all = append(all, i.Value)
	}
	return all
}
