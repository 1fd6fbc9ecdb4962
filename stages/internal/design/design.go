// Package design places points in the open unit cube. A design of n points in
// d dimensions is returned as columns: cols[j][i] is coordinate j of point i.
//
// Column j never depends on d, and except in a Latin hypercube a larger n keeps
// the earlier points. Coordinates are computed in integers and rounded once, so
// they are the same on every machine. They may never change between releases.
//
// Every design panics unless d ≥ 0 and 0 ≤ n ≤ 2^31.
package design

import "github.com/tailwise-uq/tailwise/stages/internal/random"

// MaxDimension is the largest d that Sobol accepts.
const MaxDimension = 2000

const (
	indexBits = 31 // of a point's index
	precision = 52 // bits of a coordinate; one more holds the half of a midpoint
)

// Random returns independent uniform points.
func Random(s random.Stream, n, d int) [][]float64 {
	cols := newColumns(n, d)
	for j, col := range cols {
		draws := s.Sub(j)
		for i := range col {
			col[i] = draws.Uniform(i)
		}
	}
	return cols
}

// Latin returns a Latin hypercube (McKay, Beckman and Conover, 1979): each
// column has one point, placed at random, in each of n equal intervals.
func Latin(s random.Stream, n, d int) [][]float64 {
	cols := newColumns(n, d)
	perInterval := 1 << precision / uint64(max(n, 1))
	for j, col := range cols {
		order, offsets := s.Sub(j).Sub(0), s.Sub(j).Sub(1)
		for i, interval := range order.Choose(n, n) {
			cell := uint64(interval)*perInterval + offsets.Bits(i)%perInterval
			col[i] = midpoint(cell, uint64(n)*perInterval)
		}
	}
	return cols
}

func newColumns(n, d int) [][]float64 {
	if d < 0 || n < 0 || int64(n) > 1<<indexBits {
		panic("design: size out of range")
	}
	cols := make([][]float64, d)
	for j := range cols {
		cols[j] = make([]float64, n)
	}
	return cols
}

// midpoint returns the centre of one of at most 2^52 equal cells of (0, 1).
func midpoint(cell, cells uint64) float64 {
	return (float64(int64(cell)) + 0.5) / float64(int64(cells))
}

// Even returns Sobol' points, or random ones in more dimensions than those reach.
func Even(s random.Stream, n, d int) [][]float64 {
	if d > MaxDimension {
		return Random(s, n, d)
	}
	return Sobol(s, n, d)
}
