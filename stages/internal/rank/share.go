package rank

import (
	"slices"
	"sort"
)

// Shares returns, for each value, the share of the reference that lies below it.
// Equal values count for half.
func Shares(values, reference []float64) []float64 {
	sorted, shares := slices.Sorted(slices.Values(reference)), make([]float64, len(values))
	for i, v := range values {
		upTo := sort.Search(len(sorted), func(k int) bool { return sorted[k] > v })
		shares[i] = float64(sort.SearchFloat64s(sorted[:upTo], v)+upTo) / float64(2*len(sorted))
	}
	return shares
}
