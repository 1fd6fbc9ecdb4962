package density

import (
	"cmp"
	"slices"
)

// midRanks ranks x from 0, giving each of t equal values their mean rank. It
// also returns Σ(t³ - t)/n³, the share of the ranks' variance lost to ties.
func midRanks(x []float64) (ranks []float64, varianceLost float64) {
	type entry struct {
		value float64
		row   int
	}
	order := make([]entry, len(x))
	for row, value := range x {
		order[row] = entry{value, row}
	}
	slices.SortFunc(order, func(a, b entry) int { return cmp.Compare(a.value, b.value) })
	ranks = make([]float64, len(x))
	n := float64(len(x))
	for start, end := 0, 1; start < len(x); start, end = end, end+1 {
		for end < len(x) && order[end].value == order[start].value {
			end++
		}
		for _, e := range order[start:end] {
			ranks[e.row] = float64(start+end-1) / 2
		}
		t := float64(end - start)
		varianceLost += (t*t*t - t) / (n * n * n)
	}
	return ranks, varianceLost
}
