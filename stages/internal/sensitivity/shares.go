// Package sensitivity splits a statistic of an output among sets of inputs.
package sensitivity

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A Share is the part of a statistic that belongs to exactly one set of inputs.
type Share struct {
	// Inputs is the set, in increasing order.
	Inputs []int
	Value  float64
}

// Shares lists the sets that have a part, smaller sets first. Every other set's
// is zero, so nothing here visits all 2^d sets.
type Shares []Share

// First returns the share of each of d inputs alone.
func (s Shares) First(d int) []float64 {
	first := make([]float64, d)
	for _, share := range s {
		if len(share.Inputs) == 1 {
			first[share.Inputs[0]] = share.Value
		}
	}
	return first
}

// Total returns, for each of d inputs, the sum over the sets that hold it.
func (s Shares) Total(d int) []float64 {
	total := make([]float64, d)
	for _, share := range s {
		for _, j := range share.Inputs {
			total[j] += share.Value
		}
	}
	return total
}

// Scaled returns the shares times a factor.
func (s Shares) Scaled(factor float64) Shares {
	scaled := slices.Clone(s)
	for i := range scaled {
		scaled[i].Value *= factor
	}
	return scaled
}

func compareSets(a, b []int) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), slices.Compare(a, b))
}

func setKey(inputs []int) string {
	var key []byte
	for _, j := range inputs {
		key = binary.AppendUvarint(key, uint64(j))
	}
	return string(key)
}

// A component is m_S: the terms of a polynomial whose inputs are exactly S.
type component struct {
	inputs []int
	terms  []pce.Term
	coef   []float64
}

// components splits a polynomial, less its constant, in the order of Shares.
func components(p pce.Poly) []component {
	var all []component
	index := map[string]int{}
	for i, t := range p.Terms {
		if len(t) == 0 {
			continue
		}
		inputs := t.Inputs()
		key := setKey(inputs)
		at, ok := index[key]
		if !ok {
			at, index[key] = len(all), len(all)
			all = append(all, component{inputs: inputs})
		}
		all[at].terms, all[at].coef = append(all[at].terms, t), append(all[at].coef, p.Coef[i])
	}
	slices.SortFunc(all, func(a, b component) int { return compareSets(a.inputs, b.inputs) })
	return all
}
