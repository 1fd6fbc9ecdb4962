package design

import (
	_ "embed"
	"math/bits"
	"strconv"
	"strings"
)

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
