package givendata

import "slices"

// A partition divides the rows into slices by the value of one input.
type partition struct {
	// slice has that of each row, and sizes the rows in each slice.
	slice []int32
	sizes []int
}

// cut makes at most count slices of nearly equal size, and never parts equal values.
// Labels, and values that are no more than count, get a slice each.
func cut(x Input, count int) partition {
	order, distinct := ascending(x.Values), 0
	for range ties(x.Values, order) {
		distinct++
	}
	p, last := partition{slice: make([]int32, len(order))}, -1
	for lo, hi := range ties(x.Values, order) {
		if place := (lo + hi) * count / (2 * len(order)); place != last || x.Labelled || distinct <= count {
			p.sizes, last = append(p.sizes, 0), place
		}
		p.sizes[len(p.sizes)-1] += hi - lo
		for _, row := range order[lo:hi] {
			p.slice[row] = int32(len(p.sizes) - 1)
		}
	}
	return p
}

// sameSizes reports whether shuffling the rows would make two partitions alike.
func (p partition) sameSizes(q partition) bool { return slices.Equal(p.sizes, q.sizes) }

// totals returns the weight of each slice.
func (p partition) totals(weights []float64) []float64 {
	totals := make([]float64, len(p.sizes))
	for i, c := range p.slice {
		totals[c] += weights[i]
	}
	return totals
}
