// Package rank finds values by their rank, in linear time.
package rank

import (
	"math/bits"
	"slices"
)

// Extremes returns, in row order, the count rows where y is lowest, or highest
// if top is set. The threshold is the kept value nearest the rest. Of rows tied
// at it the earliest are kept, and leftOut counts the others. y must be finite,
// and count between 1 and its length.
func Extremes(y []float64, count int, top bool) (rows []int, threshold float64, leftOut int) {
	sign := 1.0
	if top {
		sign = -1
	}
	work := make([]float64, len(y))
	for i, v := range y {
		work[i] = sign * v
	}
	edge := Select(work, count-1)
	ties := count
	for _, v := range work[:count] {
		if v < edge {
			ties--
		}
	}
	rows = make([]int, 0, count)
	for i, v := range y {
		switch v *= sign; {
		case v < edge:
			rows = append(rows, i)
		case v == edge && ties > 0:
			rows, ties = append(rows, i), ties-1
		case v == edge:
			leftOut++
		}
	}
	return rows, sign * edge, leftOut
}

// Select returns the value that sorting would put at x[k]. It reorders x so that
// nothing before k is greater and nothing after it less (Hoare's selection).
func Select(x []float64, k int) float64 {
	lo, hi := 0, len(x)-1
	// Sorting takes over if the pivots keep falling badly.
	for budget := 4 * bits.Len(uint(len(x))); hi-lo > 16 && budget > 0; budget-- {
		a, b, c := x[lo], x[(lo+hi)/2], x[hi]
		pivot := max(min(a, b), min(max(a, b), c))
		i, j := lo, hi
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case k <= j:
			hi = j
		case k >= i:
			lo = i
		default:
			return x[k]
		}
	}
	slices.Sort(x[lo : hi+1])
	return x[k]
}
