package ridge

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// tie is the ratio within which coefficients count as equal. Without it a ridge
// that treats its inputs alike could not be pruned.
const tie = 1 + 1e-12

// A summand is a term with its coefficient.
type summand struct {
	term pce.Term
	coef float64
}

// A shortlist keeps the largest of the summands offered to it.
type shortlist struct {
	size  int
	bar   float64 // the magnitude that a newcomer must exceed
	items []summand
}

func (s *shortlist) add(item summand) {
	if s.items = append(s.items, item); len(s.items) > s.size+s.size/2 {
		s.cut()
	}
}

func (s *shortlist) cut() {
	if len(s.items) <= s.size {
		return
	}
	slices.SortFunc(s.items, func(a, b summand) int {
		if c := cmp.Compare(math.Abs(b.coef), math.Abs(a.coef)); c != 0 {
			return c
		}
		return pce.Compare(a.term, b.term)
	})
	s.bar, s.items = tie*math.Abs(s.items[s.size].coef), s.items[:s.size]
}

// largest returns the terms in at most one input, and as many of the largest others
// as interactions says. It is the walk of expansion, but leaves a branch once
// coefficientBounds shows that nothing in it can enter the shortlist.
func (l *lifter) largest(ctx context.Context, degree, interactions int) pce.Poly {
	bounds, list := l.coefficientBounds(degree), shortlist{size: interactions}
	var kept []summand
	l.walk(ctx, degree, func(t pce.Term, coef float64) {
		if len(t) <= 1 {
			kept = append(kept, summand{l.inInputs(t), coef})
		} else if !(math.Abs(coef) <= list.bar) {
			list.add(summand{l.inInputs(t), coef})
		}
	}, func(t pce.Term, j, left int, q []float64) bool {
		return len(t) > 0 && dotMagnitudes(bounds[j][left], q) <= list.bar
	})
	list.cut()
	kept = append(kept, list.items...)
	slices.SortFunc(kept, func(a, b summand) int { return pce.Compare(a.term, b.term) })
	p := pce.Poly{Basis: pce.Basis{Terms: make([]pce.Term, len(kept))}, Coef: make([]float64, len(kept))}
	for i, s := range kept {
		p.Terms[i], p.Coef[i] = s.term, s.coef
	}
	return p
}

// inInputs turns a term over the lifter's order of inputs into one over the law's.
func (l *lifter) inInputs(t pce.Term) pce.Term {
	term := make(pce.Term, len(t))
	for i, f := range t {
		term[i] = pce.Factor{Input: l.order[f.Input], Degree: f.Degree}
	}
	slices.SortFunc(term, func(f, g pce.Factor) int { return cmp.Compare(f.Input, g.Input) })
	return term
}

// coefficientBounds returns c such that Σ_i c[j][r][i]·|q_i| bounds the coefficient that any
// term of degree 1 to r in the inputs from j on has in the polynomial q. Each such
// coefficient is a linear functional of q, and c bounds those entry by entry.
func (l *lifter) coefficientBounds(degree int) [][][]float64 {
	d := len(l.along)
	c := make([][][]float64, d+1)
	c[d] = columns(linalg.New(len(l.profile), degree+1))
	for j := d - 1; j >= 0; j-- {
		c[j] = columns(linalg.New(len(l.profile), degree+1))
		along := magnitudes(l.along[j])
		for r := 1; r <= degree; r++ {
			for k, factor := range l.factors[j][:min(r+1, len(l.factors[j]))] {
				rest := slices.Clone(c[j+1][r-k])
				if k > 0 { // The term may end at this input.
					raise(rest, magnitudes(l.average[j+1]))
				}
				raise(c[j][r], l.before(rest, magnitudes(factor), along))
			}
		}
	}
	return c
}

func magnitudes(v []float64) []float64 {
	m := make([]float64, len(v))
	for i := range v {
		m[i] = math.Abs(v[i])
	}
	return m
}

func raise(v, floor []float64) {
	for i := range v {
		v[i] = max(v[i], floor[i])
	}
}

func dotMagnitudes(weights, q []float64) float64 {
	sum := 0.0
	for i, v := range q {
		sum = math.FMA(weights[i], math.Abs(v), sum)
	}
	return sum
}
