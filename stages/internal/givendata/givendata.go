// Package givendata estimates sensitivity measures from rows alone, with no fit and
// no special design: PAWN, Borgonovo's delta, and regression coefficients.
package givendata

import (
	"cmp"
	"iter"
	"slices"
)

// An Input is one column of the rows. Labelled values are codes, in no order.
type Input struct {
	Values   []float64
	Labelled bool
}

// An Estimate is a value and its 95% interval. What is undefined is NaN.
type Estimate struct{ Value, Lo, Hi float64 }

// ascending returns the rows in order of their values.
func ascending(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(values[a], values[b]), a-b) })
	return order
}

// ties yields each run [lo, hi) of places in order that share one value.
func ties(values []float64, order []int) iter.Seq2[int, int] {
	return func(yield func(lo, hi int) bool) {
		for lo, hi := 0, 0; lo < len(order); lo = hi {
			for hi++; hi < len(order) && values[order[hi]] == values[order[lo]]; {
				hi++
			}
			if !yield(lo, hi) {
				return
			}
		}
	}
}

// ranks ranks the rows in order, and gives tied values the mean of their ranks. Any other row gets the middle rank.
func ranks(values []float64, order []int) []float64 {
	all := slices.Repeat([]float64{float64(len(order)+1) / 2}, len(values))
	for lo, hi := range ties(values, order) {
		for _, row := range order[lo:hi] {
			all[row] = float64(lo+hi+1) / 2
		}
	}
	return all
}
