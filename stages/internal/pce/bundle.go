package pce

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
)

// A Bundle is several polynomials on one basis, whose first term is the constant.
type Bundle struct {
	Basis
	// Coef has a column of coefficients for each polynomial.
	Coef [][]float64
}

// Gather puts polynomials of the same families on the union of their terms.
func Gather(polys ...Poly) Bundle {
	if !slices.ContainsFunc(polys, func(p Poly) bool { return !SameTerms(p.Terms, polys[0].Terms) }) {
		b := Bundle{Basis: polys[0].Basis}
		for _, p := range polys {
			b.Coef = append(b.Coef, slices.Clone(p.Coef))
		}
		return b
	}
	var union Sum
	for _, p := range polys {
		for _, t := range p.Terms {
			union.Add(t, 0)
		}
	}
	b := Bundle{Basis: union.Poly(polys[0].Families).Basis}
	for _, p := range polys {
		coef := make([]float64, len(b.Terms))
		for i, t := range p.Terms {
			at, _ := slices.BinarySearchFunc(b.Terms, t, Compare)
			coef[at] += p.Coef[i]
		}
		b.Coef = append(b.Coef, coef)
	}
	return b
}

// SameTerms reports whether two lists hold the same terms in the same order.
func SameTerms(a, b []Term) bool { return slices.EqualFunc(a, b, slices.Equal) }

// On returns p's part in another basis of its families. Its terms must be in the order of Compare.
func (p Poly) On(b Basis) Poly {
	q := Poly{Basis: b, Coef: make([]float64, len(b.Terms))}
	for i, t := range b.Terms {
		if at, ok := slices.BinarySearchFunc(p.Terms, t, Compare); ok {
			q.Coef[i] = p.Coef[at]
		}
	}
	return q
}

// Poly returns polynomial k, which shares the bundle's memory.
func (b Bundle) Poly(k int) Poly { return Poly{Basis: b.Basis, Coef: b.Coef[k]} }

// In is Poly.In for all the polynomials, at little more than the cost of one.
func (b Bundle) In(families []orthopoly.Family) Bundle {
	terms, rows := b.Terms, linalg.FromColumns(b.Coef).Transpose()
	for j, degree := range b.Degrees() {
		if degree > 0 {
			terms, rows = substituteAll(terms, rows, j, b.Families[j].In(families[j], degree))
		}
	}
	out := Bundle{Basis: Basis{Families: families}, Coef: make([][]float64, len(b.Coef))}
	for _, i := range sortedOrder(terms, Compare) {
		out.Terms = append(out.Terms, terms[i])
		for k, c := range rows.Col(i) {
			out.Coef[k] = append(out.Coef[k], c)
		}
	}
	return out
}

// substituteAll is Poly.substitute where each term has a column of coefficients.
func substituteAll(terms []Term, coef linalg.Matrix, input int, change [][]float64) ([]Term, linalg.Matrix) {
	var out []Term
	var sums [][]float64
	index := map[string]int{}
	for i, t := range terms {
		t.Substitute(input, change, func(lower Term, weight float64) {
			key := lower.Key()
			at, ok := index[key]
			if !ok {
				at, index[key] = len(out), len(out)
				out, sums = append(out, lower), append(sums, make([]float64, coef.Rows))
			}
			linalg.Axpy(sums[at], weight, coef.Col(i))
		})
	}
	return out, linalg.FromColumns(sums)
}
