package sensitivity

import (
	"encoding/binary"
	"slices"
)

// A tally adds up a moment from the terms ψ_c of p². The coefficient of ψ_c
// comes in parts, by the inputs that two terms of p shared and c lacks.
type tally struct {
	order  int
	budget *budget

	sum    float64
	total  []float64
	shares Shares
	index  map[string]int

	// Scratch space; holding is all zeros between calls.
	holding      []float64
	small        []*part
	outer, inner []int
	key          []byte
}

// addThird adds E[coef·ψ_c·p²], where c has the given inputs.
func (t *tally) addThird(inputs []int, coef float64, parts []*part) {
	whole := 0.0
	for _, u := range parts {
		value := coef * u.value
		whole += value
		for _, j := range u.inputs {
			t.total[j] += value
		}
		if len(inputs)+len(u.inputs) <= t.order {
			t.inner = union(t.inner, inputs, u.inputs)
			t.addShare(t.inner, value)
		}
	}
	t.addWhole(inputs, whole)
}

// addFourth adds the square of the coefficient q of ψ_c. If the parts that hold
// an input sum to h, that input's total gains q² − (q − h)².
func (t *tally) addFourth(inputs []int, parts []*part) {
	q := 0.0
	t.small = t.small[:0]
	for _, u := range parts {
		q += u.value
		for _, j := range u.inputs {
			t.holding[j] += u.value
		}
		if len(inputs)+len(u.inputs) <= t.order {
			t.small = append(t.small, u)
		}
	}
	t.addWhole(inputs, q*q)
	for _, u := range parts {
		for _, j := range u.inputs {
			t.total[j] += t.holding[j] * (2*q - t.holding[j])
			t.holding[j] = 0
		}
	}
	t.addPairs(inputs, t.small)
}

// addPairs gives the product of every two parts to the union of their inputs.
func (t *tally) addPairs(inputs []int, parts []*part) {
	if n := int64(len(parts)); n > 1 {
		t.budget.unions.Add(n * (n - 1) / 2)
	}
	for i, u := range parts {
		if t.budget.spent() {
			return
		}
		t.outer = union(t.outer, inputs, u.inputs)
		t.addShare(t.outer, u.value*u.value)
		for _, v := range parts[:i] {
			if t.inner = union(t.inner, t.outer, v.inputs); len(t.inner) <= t.order {
				t.addShare(t.inner, 2*u.value*v.value)
			}
		}
	}
}

func (t *tally) addWhole(inputs []int, value float64) {
	t.sum += value
	for _, j := range inputs {
		t.total[j] += value
	}
}

func (t *tally) addShare(inputs []int, value float64) {
	t.key = t.key[:0]
	for _, j := range inputs {
		t.key = binary.AppendUvarint(t.key, uint64(j))
	}
	if at, ok := t.index[string(t.key)]; ok {
		t.shares[at].Value += value
		return
	}
	t.budget.sets.Add(1)
	t.index[string(t.key)] = len(t.shares)
	t.shares = append(t.shares, Share{slices.Clone(inputs), value})
}

// union merges two increasing lists, overwriting dst.
func union(dst, a, b []int) []int {
	dst = dst[:0]
	for len(a) > 0 && len(b) > 0 {
		least := min(a[0], b[0])
		dst = append(dst, least)
		if a[0] == least {
			a = a[1:]
		}
		if b[0] == least {
			b = b[1:]
		}
	}
	return append(append(dst, a...), b...)
}
