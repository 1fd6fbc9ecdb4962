// Package pce holds polynomial chaos expansions: polynomials written in a
// product basis that is orthonormal for the marginals of a law.
package pce

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A Factor is the orthonormal polynomial of one degree, at least 1, in one input.
type Factor struct {
	Input  int `json:"i"`
	Degree int `json:"k"`
}

// A Term is a product of factors in increasing order of input. The empty Term
// is the constant 1. Terms are sparse so that 1,000 inputs cost no more than 8.
type Term []Factor

// Degree returns the total degree.
func (t Term) Degree() int {
	sum := 0
	for _, f := range t {
		sum += f.Degree
	}
	return sum
}

// Inputs returns the inputs that the term depends on, in increasing order.
func (t Term) Inputs() []int {
	inputs := make([]int, len(t))
	for i, f := range t {
		inputs[i] = f.Input
	}
	return inputs
}

// Key returns a string that is equal for equal terms, for use in maps.
func (t Term) Key() string {
	key := make([]byte, 0, 2*len(t))
	for _, f := range t {
		key = binary.AppendUvarint(key, uint64(f.Input))
		key = binary.AppendUvarint(key, uint64(f.Degree))
	}
	return string(key)
}

// Compare orders terms by total degree, then by the number of inputs, then by
// their factors. Solvers prefer earlier terms, so the simplest come first.
func Compare(a, b Term) int {
	if c := cmp.Or(cmp.Compare(a.Degree(), b.Degree()), cmp.Compare(len(a), len(b))); c != 0 {
		return c
	}
	return compareFactors(a, b)
}

// compareFactors is the dictionary order, in which a term directly precedes
// the terms that extend it.
func compareFactors(a, b Term) int {
	return slices.CompareFunc(a, b, func(f, g Factor) int {
		return cmp.Or(cmp.Compare(f.Input, g.Input), cmp.Compare(f.Degree, g.Degree))
	})
}
