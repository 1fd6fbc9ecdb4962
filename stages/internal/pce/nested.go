package pce

import "github.com/tailwise-uq/tailwise/stages/internal/linalg"

// A Nested is a sum of terms in Horner's form, where terms that begin with the
// same factors share their product. It costs one multiply-add per term and point.
type Nested struct {
	constant float64
	leaves   []Factor // factors that end a term and begin no longer one
	leafCoef []float64
	branches []branch
}

type branch struct {
	factor Factor
	rest   *Nested
}

// Nest returns Σ coef[i]·terms[i] in nested form. The terms must be distinct.
func Nest(terms []Term, coef []float64) *Nested {
	return nest(terms, coef, sortedOrder(terms, compareFactors), 0)
}

// nest takes terms in dictionary order that share their first depth factors.
func nest(terms []Term, coef []float64, order []int, depth int) *Nested {
	n := &Nested{}
	if len(order) > 0 && len(terms[order[0]]) == depth {
		n.constant, order = coef[order[0]], order[1:]
	}
	for len(order) > 0 {
		factor, end := terms[order[0]][depth], 1
		for end < len(order) && terms[order[end]][depth] == factor {
			end++
		}
		if end == 1 && len(terms[order[0]]) == depth+1 {
			n.leaves, n.leafCoef = append(n.leaves, factor), append(n.leafCoef, coef[order[0]])
		} else {
			n.branches = append(n.branches, branch{factor, nest(terms, coef, order[:end], depth+1)})
		}
		order = order[end:]
	}
	return n
}

// Work is scratch space for Nested.Eval. The zero Work is ready for use.
type Work struct {
	levels  [][]float64
	columns [][]float64
}

// Eval writes the sum on a block of at most BlockSize points to dst.
func (n *Nested) Eval(dst []float64, values *Values, work *Work) {
	n.eval(dst, values, work, 0)
}

func (n *Nested) eval(dst []float64, values *Values, work *Work, depth int) {
	work.columns = work.columns[:0]
	for _, f := range n.leaves {
		work.columns = append(work.columns, values.Factor(f))
	}
	linalg.Combine(dst, n.constant, n.leafCoef, work.columns)
	if len(n.branches) > 0 && len(work.levels) == depth {
		work.levels = append(work.levels, make([]float64, BlockSize))
	}
	for _, b := range n.branches {
		rest := work.levels[depth][:len(dst)]
		b.rest.eval(rest, values, work, depth+1)
		linalg.AddProduct(dst, values.Factor(b.factor), rest)
	}
}
