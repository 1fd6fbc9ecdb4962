package roles

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Fit tells how far some columns account for another.
type Fit struct {
	// Share is the part of the column's spread that is predicted in rows left out.
	// It is 0 unless the fit beats chance.
	Share float64
	// From has the columns that the fit needs, in order.
	From []int
}

// A span is an orthonormal basis of centred columns.
type span [][]float64

// remove takes from v, in place, its part in the span, and returns the squared length left.
func (s span) remove(v []float64) float64 {
	for _, q := range s {
		linalg.Axpy(v, -linalg.Dot(q, v), q)
	}
	return linalg.Dot(v, v)
}

// negligible is the squared length of what rounding leaves of a unit vector.
const negligible = 1e-10

func (s span) with(unit []float64) span {
	v := slices.Clone(unit)
	left := s.remove(v)
	if left < negligible {
		return s
	}
	linalg.Scale(v, 1/math.Sqrt(left), v)
	return append(s, v)
}

// standardize centres v in place and gives it length 1, or makes it 0 if it is constant.
func standardize(v []float64) []float64 {
	lo, hi := slices.Min(v), slices.Max(v)
	if !(hi/2-lo/2 > 0) {
		clear(v)
		return v
	}
	for i := range v {
		v[i] = (v[i]/2 - lo/2) / (hi/2 - lo/2)
	}
	mean := linalg.Sum(v) / float64(len(v))
	for i := range v {
		v[i] -= mean
	}
	linalg.Scale(v, 1/math.Sqrt(linalg.Dot(v, v)), v)
	return v
}

func product(a, b []float64) []float64 {
	v := make([]float64, len(a))
	linalg.Product(v, a, b)
	return standardize(v)
}

// predictors are a growing set of columns, from which others are fitted.
type predictors struct {
	columns []column
	// members are the columns added, with indicators in place of categories.
	added, members []int
	linear         [scales]span
}

func (p *predictors) add(j int) {
	members := p.columns[j].indicators
	if members == nil {
		members = []int{j}
	}
	p.added, p.members = append(p.added, j), append(p.members, members...)
	for scale := range scales {
		for _, k := range members {
			p.linear[scale] = p.linear[scale].with(p.columns[k].scaled[scale])
		}
	}
}

// among returns, in order, the columns added that some members stand for.
func (p *predictors) among(members []int) []int {
	return slices.DeleteFunc(slices.Sorted(slices.Values(p.added)), func(j int) bool {
		return !slices.ContainsFunc(members, func(k int) bool { return k == j || slices.Contains(p.columns[j].indicators, k) })
	})
}

// fit returns the best of several polynomials: in the values, their logarithms and
// their ranks; grown from nothing, which suits few rows, and from all linear terms,
// which suits many small effects.
func (p *predictors) fit(j int) (best Fit) {
	if len(p.members) == 0 {
		return best
	}
	for scale := range scales {
		if scale == ranked && len(p.columns[j].raw) < rowsToRank {
			continue
		}
		for _, start := range []span{p.linear[scale], nil} {
			if f := p.grow(p.columns[j].scaled[scale], scale, start); f.Share > best.Share {
				best = f
			}
			if best.Share >= exact {
				return best
			}
		}
	}
	return best
}

// A term is a product of columns.
type term struct {
	factors []int
	// rest is the part of values outside the fit's span.
	values, rest []float64
}

// A selection is a least-squares fit that gains one term at a time.
type selection struct {
	basis      span
	residual   []float64
	candidates []term
	offered    map[[maxDegree]int]bool
}

const (
	maxDegree, maxTerms, maxCandidates = 8, 50, 1200
	// With up to fewColumns, all pairs and high powers are candidates from the start.
	fewColumns, manyColumns = 16, 60
	// In fewer rows than rowsToRank, two columns often have the same order by chance.
	rowsToRank = 16
	// spareRows is the least number of rows beyond a fit's terms.
	spareRows = 4
	// Evidence is -2 ln p, after allowing for the number of candidates.
	termEvidence, fitEvidence = 4, 20
)

func (s *selection) offer(parent term, j int, x []float64) term {
	t := term{factors: append(slices.Clone(parent.factors), j), values: x}
	if parent.values != nil {
		t.values = product(parent.values, x)
	}
	slices.Sort(t.factors)
	var key [maxDegree]int
	for k, factor := range t.factors[:min(len(t.factors), maxDegree)] {
		key[k] = factor + 1
	}
	if len(t.factors) <= maxDegree && !s.offered[key] {
		s.offered[key], t.rest = true, slices.Clone(t.values)
		s.basis.remove(t.rest)
		s.candidates = append(s.candidates, t)
	}
	return t
}

// best returns the candidate that takes most from the residual, and how much.
func (s *selection) best() (best term, gain float64) {
	for _, t := range s.candidates {
		if length := linalg.Dot(t.rest, t.rest); length > negligible {
			if along := linalg.Dot(t.rest, s.residual); along*along/length > gain {
				best, gain = t, along*along/length
			}
		}
	}
	return best, gain
}

func (s *selection) take(t term) {
	q := standardize(slices.Clone(t.rest))
	s.basis = append(s.basis, q)
	span{q}.remove(s.residual)
	for _, other := range s.candidates {
		span{q}.remove(other.rest)
	}
}

// grow is forward selection, in which a term that is taken offers its products with each column.
func (p *predictors) grow(y []float64, scale int, start span) Fit {
	s := selection{basis: slices.Clone(start), residual: slices.Clone(y), offered: map[[maxDegree]int]bool{}}
	freedom := func() float64 { return float64(len(y) - 1 - len(s.basis)) }
	if freedom() < spareRows {
		return Fit{}
	}
	left, evidence := start.remove(s.residual), 0.0
	if start != nil {
		evidence = -2 * math.Log(mathext.RegIncBeta(freedom()/2, float64(len(start))/2, min(left, 1)))
	}
	x := func(j int) []float64 { return p.columns[j].scaled[scale] }
	// Beside very many linear terms, candidates cost too much to make orthogonal.
	for k, j := range p.members {
		if len(start) > manyColumns {
			break
		}
		linear := s.offer(term{}, j, x(j))
		power := s.offer(linear, j, x(j))
		if len(p.members) <= fewColumns {
			s.offer(s.offer(power, j, x(j)), j, x(j))
			for _, other := range p.members[:k] {
				s.offer(linear, other, x(other))
			}
		}
	}
	var from []int
	for terms := 0; terms < maxTerms && freedom() > spareRows && left > (1-exact)/100; terms++ {
		t, gain := s.best()
		if gain == 0 {
			break
		}
		after := max(left-gain, negligible)
		support := (freedom()-1)*math.Log(left/after) - 2*math.Log(float64(len(s.candidates)))
		if support < termEvidence {
			break
		}
		s.take(t)
		left, evidence, from = after, evidence+support, append(from, t.factors...)
		for _, j := range p.members {
			if len(s.candidates) < maxCandidates && (len(p.members) <= fewColumns || slices.Contains(t.factors, j)) {
				// Twice, since a function that is even or odd skips every other power.
				if next := s.offer(t, j, x(j)); slices.Contains(t.factors, j) {
					s.offer(next, j, x(j))
				}
			}
		}
	}
	if evidence < fitEvidence {
		return Fit{}
	}
	if start != nil {
		from = append(from, p.linearCauses(y, scale, left/freedom())...)
	}
	return Fit{Share: heldOutShare(y, s.residual, s.basis), From: p.among(from)}
}

// linearCauses returns the members whose linear terms stand out from noise of this variance.
func (p *predictors) linearCauses(y []float64, scale int, noise float64) (causes []int) {
	basis := p.linear[scale]
	if len(basis) != len(p.members) {
		return p.members
	}
	// Back substitution: member k has no part along the basis vectors after the k-th.
	rest := slices.Clone(y)
	for k, j := range slices.Backward(p.members) {
		x := p.columns[j].scaled[scale]
		along := linalg.Dot(basis[k], rest)
		if along*along > max(9*noise, 1e-4) {
			causes = append(causes, j)
		}
		linalg.Axpy(rest, -along/linalg.Dot(basis[k], x), x)
	}
	return causes
}

// heldOutShare is the leave-one-out R², or its like for absolute errors if that is
// lower: a few huge values, well predicted, must not pass for the whole column.
func heldOutShare(y, residual []float64, basis span) float64 {
	leverage := make([]float64, len(y))
	for _, q := range basis {
		linalg.AddProduct(leverage, q, q)
	}
	var squares, errors, spread float64
	for i, r := range residual {
		slack := 1 - leverage[i] - 1/float64(len(y))
		e := y[i] // A row that has a term to itself is not predicted at all.
		if slack > 1e-8 {
			e = r / slack
		}
		squares, errors, spread = squares+e*e, errors+math.Abs(e), spread+math.Abs(y[i])
	}
	return max(0, 1-max(squares, errors*errors/(spread*spread)))
}
