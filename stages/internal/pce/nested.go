package pce

import "github.com/tailwise-uq/tailwise/stages/internal/linalg"

// A Nested is a sum of terms in Horner's form, where terms that begin with the
// same factors share their product. It costs one multiply-add per term and point.
type Nested struct {
	sum     linalg.Horner
	factors []Factor // the columns of sum
}

// Nest returns Σ coef[i]·terms[i] in nested form. The terms must be distinct.
func Nest(terms []Term, coef []float64) *Nested {
	n := nester{terms: terms, coef: coef, columns: map[Factor]int{}}
	n.nest(sortedOrder(terms, compareFactors), 0)
	return &Nested{n.sum, n.factors}
}

// A nester is a Nested being written.
type nester struct {
	Nested
	terms   []Term
	coef    []float64
	columns map[Factor]int
}

// nest opens the sum of terms, in dictionary order, that share their first depth
// factors. Those with just one more come first, and then the inner sums.
func (n *nester) nest(order []int, depth int) {
	constant := 0.0
	if len(order) > 0 && len(n.terms[order[0]]) == depth {
		constant, order = n.coef[order[0]], order[1:]
	}
	n.sum.Open(constant)
	var branches [][]int
	for len(order) > 0 {
		factor, end := n.terms[order[0]][depth], 1
		for end < len(order) && n.terms[order[end]][depth] == factor {
			end++
		}
		if end == 1 && len(n.terms[order[0]]) == depth+1 {
			n.sum.Add(n.coef[order[0]], n.column(factor))
		} else {
			branches = append(branches, order[:end])
		}
		order = order[end:]
	}
	for _, branch := range branches {
		n.nest(branch, depth+1)
		n.sum.Close(n.column(n.terms[branch[0]][depth]))
	}
}

func (n *nester) column(f Factor) int {
	at, ok := n.columns[f]
	if !ok {
		at = len(n.factors)
		n.columns[f], n.factors = at, append(n.factors, f)
	}
	return at
}

// Work is scratch space for Nested.Eval. The zero Work is ready for use.
type Work struct {
	scratch []float64
	columns [][]float64
}

// Eval writes the sum on a block of points to dst.
func (n *Nested) Eval(dst []float64, values *Values, work *Work) {
	work.columns = work.columns[:0]
	for _, f := range n.factors {
		work.columns = append(work.columns, values.Factor(f))
	}
	if len(work.scratch) < n.sum.Scratch() {
		work.scratch = make([]float64, n.sum.Scratch())
	}
	n.sum.Eval(dst, work.columns, work.scratch)
}
