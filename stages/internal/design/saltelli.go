package design

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/memory"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// SaltelliBlock returns how many points Saltelli makes of each base point.
func SaltelliBlock(d int, secondOrder bool) int {
	if secondOrder {
		return 2*d + 2
	}
	return d + 2
}

// Saltelli returns the pick-and-freeze design of Saltelli (2002) on n pairs of
// Sobol' points A and B. Each pair gives a block of rows: A, B, then for each
// input A with that input from B, and for second-order indices B with that input
// from A. A larger n keeps the earlier blocks. 2d must not exceed MaxDimension.
func Saltelli(s random.Stream, n, d int, secondOrder bool) [][]float64 {
	base, size := Sobol(s, n, 2*d), SaltelliBlock(d, secondOrder)
	x := make([][]float64, d)
	for j := range x {
		x[j] = memory.Floats(n * size)
		for i := range n {
			a, b, block := base[2*j][i], base[2*j+1][i], x[j][i*size:(i+1)*size]
			block[0], block[1] = a, b
			for k := range d {
				if k == j {
					a, b = b, a
				}
				if block[2+k] = a; secondOrder {
					block[2+d+k] = b
				}
				if k == j {
					a, b = b, a
				}
			}
		}
	}
	return x
}

// WithGroups returns the design x of Saltelli with more rows at the end of each
// block: for each group A with that group from B, and for second-order indices
// B with that group from A. SplitGroups parts them again.
func WithGroups(x [][]float64, groups [][]int, secondOrder bool) [][]float64 {
	if len(groups) == 0 {
		return x
	}
	size, grown := SaltelliBlock(len(x), secondOrder), make([][]float64, len(x))
	for j, column := range x {
		grown[j] = make([]float64, 0, len(column)/size*SaltelliBlock(len(x)+len(groups), secondOrder))
		own := slices.IndexFunc(groups, func(group []int) bool { return slices.Contains(group, j) })
		for block := range slices.Chunk(column, size) {
			grown[j] = append(grown[j], block...)
			for k := range SaltelliBlock(len(groups), secondOrder) - 2 {
				side := k / len(groups)
				if k%len(groups) == own {
					side = 1 - side
				}
				grown[j] = append(grown[j], block[side])
			}
		}
	}
	return grown
}

// SplitGroups parts a column of WithGroups into two of Saltelli: one for the d
// inputs, and one in which each group acts as an input.
func SplitGroups(column []float64, d, groups int, secondOrder bool) (ofInputs, ofGroups []float64) {
	size := SaltelliBlock(d, secondOrder)
	for block := range slices.Chunk(column, SaltelliBlock(d+groups, secondOrder)) {
		ofInputs = append(ofInputs, block[:size]...)
		ofGroups = append(append(ofGroups, block[:2]...), block[size:]...)
	}
	return ofInputs, ofGroups
}
