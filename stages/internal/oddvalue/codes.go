package oddvalue

import (
	"math"
	"slices"
)

// Codes returns, in rising order, the values of a column that programs print for "no result"
// and that lie well beyond its others. Unlike Find it suits an input, whose levels may be far apart.
func Codes(column []float64) []float64 {
	var codes []float64
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range column {
		switch {
		case slices.Contains(codes, v):
		case len(codes) < 2*mostAtAnEnd && math.Abs(v) >= 999 && isCode(v):
			codes = append(codes, v)
		default:
			low, high = min(low, v), max(high, v)
		}
	}
	slices.Sort(codes)
	// With one other value there is no scale to be far on: 0 and 999 may be two levels.
	if low >= high {
		return nil
	}
	return slices.DeleteFunc(codes, func(v float64) bool {
		// A density of 1e20 beside 1e18 and 1e19 is one more level.
		return max(low-v, v-high) <= (high-low)/2 || math.Abs(v) >= 1e20 && math.Abs(v) < 1e6*max(-low, high)
	})
}
