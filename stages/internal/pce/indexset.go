package pce

import (
	"math"
	"slices"
)

// An IndexSet chooses the terms of a basis: those whose degrees k satisfy
// (Σ k_j^Q)^(1/Q) ≤ Degree. Q = 1 is the total-order set, Q = +Inf the tensor
// set, and Q < 1 a hyperbolic one (Blatman and Sudret, 2011).
type IndexSet struct {
	Degree int
	Q      float64
	// Unordered, unless nil, marks the inputs whose polynomials all count as degree 1.
	Unordered []bool
}

// Total returns the set of all terms up to a total degree.
func Total(degree int) IndexSet { return IndexSet{Degree: degree, Q: 1} }

// Tensor returns the set of all terms up to a degree in each input.
func Tensor(degree int) IndexSet { return IndexSet{Degree: degree, Q: math.Inf(1)} }

// Terms lists the set in the order of Compare, so the constant comes first.
// caps[j] is the highest degree that input j has. Check Count beforehand.
func (s IndexSet) Terms(caps []int) []Term {
	var terms []Term
	s.walk(caps, func(t Term) bool {
		terms = append(terms, append(Term{}, t...))
		return true
	})
	slices.SortFunc(terms, Compare)
	return terms
}

// Count returns the number of terms without listing them. It is a float64
// because a careless degree asks for more than any integer holds. A hyperbolic
// set has no formula, and its count stops at a few million.
func (s IndexSet) Count(caps []int) float64 {
	switch {
	case s.Q == 1:
		return s.countTotal(caps)
	case math.IsInf(s.Q, 1):
		count := 1.0
		for j, c := range caps {
			count *= float64(s.top(j, c, s.Degree) + 1)
		}
		return count
	}
	const enough = 5e6
	count := 0.0
	s.walk(caps, func(Term) bool {
		count++
		return count < enough
	})
	return count
}

func (s IndexSet) countTotal(caps []int) float64 {
	degree := s.Degree
	ways := make([]float64, degree+1) // ways[n] counts the terms of degree exactly n
	ways[0] = 1
	for j, c := range caps {
		for n := degree; n > 0; n-- {
			for k := 1; k <= s.top(j, c, n); k++ {
				ways[n] += ways[n-s.counts(j, k)]
			}
		}
	}
	count := 0.0
	for _, w := range ways {
		count += w
	}
	return count
}

// walk visits each term until visit returns false. The term is reused.
func (s IndexSet) walk(caps []int, visit func(Term) bool) {
	cost := make([]float64, s.Degree+2)
	budget := 0.0
	if !math.IsInf(s.Q, 1) {
		for k := range cost {
			cost[k] = math.Pow(float64(k), s.Q)
		}
		budget = cost[s.Degree] * (1 + 1e-12)
	}
	var extend func(t Term, first int, left float64) bool
	extend = func(t Term, first int, left float64) bool {
		if !visit(t) {
			return false
		}
		for j := first; j < len(caps) && cost[1] <= left; j++ {
			for k := 1; k <= s.top(j, caps[j], s.Degree) && cost[s.counts(j, k)] <= left; k++ {
				if !extend(append(t, Factor{j, k}), j+1, left-cost[s.counts(j, k)]) {
					return false
				}
			}
		}
		return true
	}
	extend(nil, 0, budget)
}
