package design

import "github.com/tailwise-uq/tailwise/stages/internal/random"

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
		x[j] = make([]float64, n*size)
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
