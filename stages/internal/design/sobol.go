package design

import (
	"context"
	"math/bits"

	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Sobol returns the first n points of the Sobol' sequence in Gray-code order,
// with a random linear scramble and digital shift of all 52 bits (Matoušek,
// 1998). Each point is uniform on the cube and the first 2^m still form a net.
// It panics if d exceeds MaxDimension.
func Sobol(s random.Stream, n, d int) [][]float64 {
	if d > MaxDimension {
		panic("design: too many dimensions for Sobol")
	}
	const threadFromCells = 1 << 16 // fewer do not repay waking a thread
	cols, generators := newColumns(n, d), directions(d)
	fill := func(_ struct{}, _, lo, hi int) {
		for j := lo; j < hi; j++ {
			draws := s.Sub(j)
			shift := draws.Bits(indexBits) >> (64 - precision)
			fillSobol(cols[j], generators[j].scrambled(draws), shift)
		}
	}
	// The only error is cancellation, which the background context rules out.
	_ = parallel.Blocks(context.Background(), d, 1+threadFromCells/max(1, n), func() struct{} { return struct{}{} }, fill)
	return cols
}

// scrambled multiplies v by a random unit lower-triangular matrix over GF(2),
// whose column k comes from draw k: a digit flips only less significant ones.
func (v generator) scrambled(draws random.Stream) generator {
	var product generator
	for k := range indexBits {
		digit := uint64(1) << (precision - 1 - k)
		column := digit | draws.Bits(k)&(digit-1)
		for i, number := range v {
			if number&digit != 0 {
				product[i] ^= column
			}
		}
	}
	return product
}

func fillSobol(col []float64, v generator, shift uint64) {
	cell := shift
	for i := range col {
		if i > 0 {
			cell ^= v[bits.TrailingZeros(uint(i))]
		}
		col[i] = midpoint(cell, 1<<precision)
	}
}
