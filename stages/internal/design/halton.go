package design

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Halton returns the first n points of the Halton sequence, with an independent
// random permutation for each digit of each dimension (Owen, "A randomized
// Halton algorithm in R", 2017). That breaks up the lines on which the plain
// sequence falls in high dimensions.
func Halton(s random.Stream, n, d int) [][]float64 {
	cols := newColumns(n, d)
	for j, base := range primes(d) {
		fillHalton(cols[j], base, s.Sub(j))
	}
	return cols
}

// fillHalton counts in the given base like an odometer, so that a point costs
// fewer than two digit changes on average.
func fillHalton(col []float64, base int, s random.Stream) {
	worth, cells := digitWorth(base, len(col), s)
	digits := make([]int, len(worth))
	var cell uint64
	for _, place := range worth {
		cell += place[0]
	}
	for i := range col {
		for k := 0; i > 0; k++ {
			cell -= worth[k][digits[k]]
			if digits[k]++; digits[k] == base {
				digits[k] = 0
			}
			cell += worth[k][digits[k]]
			if digits[k] != 0 {
				break
			}
		}
		col[i] = midpoint(cell, cells)
	}
}

// digitWorth divides (0, 1) into the largest power of base up to 2^52 cells.
// worth[k][a] is the number of cells added by the value a of an index's digit k,
// for the values that occur below n.
func digitWorth(base, n int, s random.Stream) (worth [][]uint64, cells uint64) {
	b := uint64(base)
	for cells = 1; cells <= 1<<precision/b; {
		cells *= b
	}
	last := max(n-1, 0)
	for unit := cells / b; unit > 0; unit /= b {
		permuted := s.Sub(len(worth)).Choose(base, min(base, last+1))
		place := make([]uint64, len(permuted))
		for a, digit := range permuted {
			place[a] = uint64(digit) * unit
		}
		worth = append(worth, place)
		last /= base
	}
	return worth, cells
}

// primes returns the first count primes.
func primes(count int) []int {
	found := make([]int, 0, count)
	for candidate := 2; len(found) < count; candidate++ {
		if !slices.ContainsFunc(found, func(p int) bool { return candidate%p == 0 }) {
			found = append(found, candidate)
		}
	}
	return found
}
