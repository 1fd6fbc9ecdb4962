package pce

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// BlockSize is how many points are evaluated together: few enough that the
// factors of a block stay in the processor's cache.
const BlockSize = 256

// A Poly is the polynomial Σ Coef[i]·Terms[i]. Terms[0] is the constant.
type Poly struct {
	Basis
	Coef []float64 `json:"coefficients"`
}

// Constant returns the polynomial that is value everywhere.
func Constant(families []orthopoly.Family, value float64) Poly {
	return Poly{Basis: Basis{Families: families, Terms: []Term{{}}}, Coef: []float64{value}}
}

// Suits reports whether a decoded polynomial can be evaluated at points of so many inputs.
func (p Poly) Suits(inputs int) bool {
	if len(p.Families) != inputs || len(p.Terms) == 0 || len(p.Coef) != len(p.Terms) {
		return false
	}
	seen := make(map[string]bool, len(p.Terms))
	for _, t := range p.Terms {
		for _, f := range t {
			if f.Input < 0 || f.Input >= inputs || f.Degree < 1 || f.Degree > min(len(p.Families[f.Input].A), p.Families[f.Input].Degree()) {
				return false
			}
		}
		seen[t.Key()] = true
	}
	return len(seen) == len(p.Terms)
}

// Mean returns the mean under the product of the families' marginals.
func (p Poly) Mean() float64 { return p.Coef[0] }

// Variance returns the variance under the product of the families' marginals.
func (p Poly) Variance() float64 {
	sum := 0.0
	for _, c := range p.Coef[1:] {
		sum += c * c
	}
	return sum
}

// Standardized returns (p − Mean)/scale, with scale the largest magnitude
// among the other coefficients, so that its powers neither overflow nor
// underflow. The scale is 0 for a constant, which comes back as zero.
func (p Poly) Standardized() (q Poly, scale float64) {
	q = Poly{Basis: p.Basis, Coef: make([]float64, len(p.Coef))}
	for _, c := range p.Coef[1:] {
		scale = max(scale, c, -c)
	}
	for i := 1; i < len(p.Coef) && scale > 0; i++ {
		q.Coef[i] = p.Coef[i] / scale
	}
	return q, scale
}

// Eval returns the polynomial at the points x, given as a column per input.
// It works block by block and never forms the design matrix.
func (p Poly) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	y := make([]float64, len(x[0]))
	nested := Nest(p.Terms, p.Coef)
	type scratch struct {
		values *Values
		work   *Work
	}
	err := parallel.Blocks(ctx, len(y), BlockSize,
		func() scratch { return scratch{p.NewValues(BlockSize), &Work{}} },
		func(s scratch, _, lo, hi int) {
			s.values.Fill(x, lo, hi)
			nested.Eval(y[lo:hi], s.values, s.work)
		})
	return y, err
}

// In rewrites the polynomial, without loss, in other families. Each must reach
// the degree that p uses, unless its law has too few values for that.
func (p Poly) In(families []orthopoly.Family) Poly {
	degrees := p.Degrees()
	for j, degree := range degrees {
		if degree > 0 {
			p = p.substitute(j, p.Families[j].In(families[j], degree))
		}
	}
	p.Families = families
	return p
}

// substitute applies Term.Substitute to every term.
func (p Poly) substitute(input int, change [][]float64) Poly {
	var sum Sum
	for i, t := range p.Terms {
		t.Substitute(input, change, func(lower Term, weight float64) { sum.Add(lower, weight*p.Coef[i]) })
	}
	return sum.Poly(p.Families)
}

// Substitute replaces the factor of degree k in one input by Σ_m change[k][m] times
// the factor of degree m, and visits the terms that result.
func (t Term) Substitute(input int, change [][]float64, visit func(lower Term, weight float64)) {
	at := slices.IndexFunc(t, func(f Factor) bool { return f.Input == input })
	if at < 0 {
		visit(t, 1)
		return
	}
	for m, weight := range change[t[at].Degree] {
		if weight == 0 {
			continue
		}
		lower := slices.Clone(t)
		if lower[at].Degree = m; m == 0 {
			lower = slices.Delete(lower, at, at+1)
		}
		visit(lower, weight)
	}
}

// A Sum gathers multiples of terms into a polynomial. The zero Sum is zero.
type Sum struct {
	terms []Term
	coef  []float64
	index map[string]int
}

// Add adds coef·t. The Sum keeps t, which must not change afterwards.
func (s *Sum) Add(t Term, coef float64) {
	if s.index == nil {
		s.terms, s.coef, s.index = []Term{{}}, []float64{0}, map[string]int{"": 0}
	}
	key := t.Key()
	i, ok := s.index[key]
	if !ok {
		i = len(s.terms)
		s.index[key] = i
		s.terms, s.coef = append(s.terms, t), append(s.coef, 0)
	}
	s.coef[i] += coef
}

// Poly returns the sum with its terms in the order of Compare.
func (s *Sum) Poly(families []orthopoly.Family) Poly {
	s.Add(nil, 0)
	p := Poly{Basis: Basis{Families: families}}
	for _, i := range sortedOrder(s.terms, Compare) {
		p.Terms, p.Coef = append(p.Terms, s.terms[i]), append(p.Coef, s.coef[i])
	}
	return p
}

func sortedOrder(terms []Term, compare func(a, b Term) int) []int {
	order := make([]int, len(terms))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return compare(terms[a], terms[b]) })
	return order
}

// Evaluator returns a function that writes the polynomial at up to so many points.
// It serves one goroutine.
func (p Poly) Evaluator(rows int) func(y []float64, x [][]float64) {
	nested, values, work := Nest(p.Terms, p.Coef), p.NewValues(rows), &Work{}
	return func(y []float64, x [][]float64) {
		values.Fill(x, 0, len(y))
		nested.Eval(y, values, work)
	}
}
