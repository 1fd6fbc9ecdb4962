package design

import (
	"context"
	_ "embed"
	"math/bits"
	"strconv"
	"strings"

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

// joeKuo holds a line for each dimension from the second on: a primitive
// polynomial with its coefficients as bits, then the initial numbers m_1 to m_s.
// joe-kuo.LICENSE gives the source and the terms.
//
//go:embed joe-kuo.txt
var joeKuo string

// generator holds one dimension's direction numbers m_k / 2^k, times 2^52.
type generator [indexBits]uint64

// directions returns the first d generators, reading no more lines than that.
func directions(d int) []generator {
	all := make([]generator, d)
	if d == 0 {
		return all
	}
	for k := range all[0] {
		all[0][k] = 1 << (precision - 1 - k)
	}
	rest := joeKuo
	for j := 1; j < d; j++ {
		var line string
		line, rest, _ = strings.Cut(rest, "\n")
		numbers := parseNumbers(line)
		all[j] = newGenerator(numbers[0], numbers[1:])
	}
	return all
}

// newGenerator extends the initial numbers by Sobol's recurrence for the
// polynomial x^s + a_1 x^(s-1) + … + a_s:
//
//	v_k = a_1 v_(k-1) ⊕ … ⊕ a_s v_(k-s) ⊕ v_(k-s) / 2^s.
func newGenerator(polynomial uint64, initial []uint64) generator {
	var v generator
	s := bits.Len64(polynomial) - 1
	for k, m := range initial {
		v[k] = m << (precision - 1 - k)
	}
	for k := s; k < len(v); k++ {
		v[k] = v[k-s] >> s
		for i := 1; i <= s; i++ {
			v[k] ^= (polynomial >> (s - i) & 1) * v[k-i]
		}
	}
	return v
}

func parseNumbers(line string) []uint64 {
	var numbers []uint64
	for field := range strings.FieldsSeq(line) {
		number, err := strconv.ParseUint(field, 10, 64)
		if err != nil {
			panic("design: damaged direction numbers: " + err.Error())
		}
		numbers = append(numbers, number)
	}
	return numbers
}
