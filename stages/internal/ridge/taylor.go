package ridge

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A taylorIndex indexes a polynomial in the ridge coordinates by its partial derivatives
// at one point. They are sorted by order, so a lower degree is a shorter slice.
type taylorIndex struct {
	sizes  []int    // sizes[n] counts the derivatives of order up to n
	higher [][]link // for each derivative, those of one order more that can be nonzero
}

// A link leads from a derivative to its own derivative in one direction.
type link struct{ direction, to int }

// expand returns the derivatives of a profile at the point centre, each
// coordinate measured in units of its family's Scale.
func expand(profile pce.Poly, centre []float64) (taylorIndex, []float64) {
	tables := make([][][]float64, len(centre))
	for k, degree := range profile.Degrees() {
		tables[k] = derivatives(profile.Families[k], degree, centre[k])
	}
	var sum pce.Sum
	var spread func(rest, orders pce.Term, coef float64)
	spread = func(rest, orders pce.Term, coef float64) {
		if len(rest) == 0 {
			sum.Add(orders, coef)
			return
		}
		row := tables[rest[0].Input][rest[0].Degree]
		spread(rest[1:], orders, coef*row[0])
		for n := 1; n < len(row); n++ {
			spread(rest[1:], append(slices.Clip(orders), pce.Factor{Input: rest[0].Input, Degree: n}), coef*row[n])
		}
	}
	for i, t := range profile.Terms {
		spread(t, nil, profile.Coef[i])
	}
	taylor := sum.Poly(nil)
	return newTaylorIndex(taylor.Terms), taylor.Coef
}

// derivatives returns table[k][n], derivative n of ψ_k at x, by the recurrence
// B[k] ψ⁽ⁿ⁾_{k+1} = (z − A[k]) ψ⁽ⁿ⁾_k + n ψ⁽ⁿ⁻¹⁾_k − B[k-1] ψ⁽ⁿ⁾_{k-1}.
func derivatives(f orthopoly.Family, degree int, x float64) [][]float64 {
	z := (x - f.Shift) / f.Scale
	table := [][]float64{{1}}
	for k := range degree {
		row := make([]float64, k+2)
		for n, v := range table[k] {
			row[n] = math.FMA((z-f.A[k])/f.B[k], v, row[n])
			row[n+1] = float64(n+1) * v / f.B[k]
			if n < k {
				row[n] = math.FMA(-f.B[k-1]/f.B[k], table[k-1][n], row[n])
			}
		}
		table = append(table, row)
	}
	return table
}

// newTaylorIndex takes orders of derivatives, sorted by pce.Compare, that include every
// order below each.
func newTaylorIndex(orders []pce.Term) taylorIndex {
	j := taylorIndex{sizes: make([]int, orders[len(orders)-1].Degree()+1), higher: make([][]link, len(orders))}
	index := make(map[string]int, len(orders))
	for i, t := range orders {
		index[t.Key()], j.sizes[t.Degree()] = i, i+1
		for at, f := range t {
			lower := slices.Clone(t)
			if lower[at].Degree--; f.Degree == 1 {
				lower = slices.Delete(lower, at, at+1)
			}
			from := index[lower.Key()]
			j.higher[from] = append(j.higher[from], link{f.Input, i})
		}
	}
	return j
}

func (j taylorIndex) degree() int { return len(j.sizes) - 1 }

// newChain makes room for a polynomial of each degree: chain[n] has degree n.
func (j taylorIndex) newChain() [][]float64 {
	chain := make([][]float64, len(j.sizes))
	for n, size := range j.sizes {
		chain[n] = make([]float64, size)
	}
	return chain
}

// derive fills the chain downwards from its last polynomial, each the derivative
// of the one above along the vector v.
func (j taylorIndex) derive(chain [][]float64, v []float64) {
	for n := len(chain) - 1; n > 0; n-- {
		from := chain[n]
		for i := range chain[n-1] {
			sum := 0.0
			for _, l := range j.higher[i] {
				sum = math.FMA(v[l.direction], from[l.to], sum)
			}
			chain[n-1][i] = sum
		}
	}
}

// A series is the operator Σ_n series[n]·Dⁿ, for a directional derivative D.
type series []float64

// apply writes the operator's value on the last polynomial of a derived chain to
// dst, which must lie outside the chain. The series must be zero below the power lowest.
func (s series) apply(dst []float64, chain [][]float64, lowest int) {
	clear(dst)
	for n := lowest; n < len(chain); n++ {
		for i, v := range chain[len(chain)-1-n] {
			dst[i] = math.FMA(s[n], v, dst[i])
		}
	}
}

// before returns the functional that applies s, with D along v, and then the given
// functional. A functional is a weight for each derivative.
func (j taylorIndex) before(functional []float64, s series, v []float64) []float64 {
	sum := make([]float64, len(functional))
	for _, c := range slices.Backward(s) { // Horner's rule in the transpose of D
		next := make([]float64, len(functional))
		for i, w := range functional {
			next[i] = math.FMA(c, w, next[i])
			for _, l := range j.higher[i] {
				next[l.to] = math.FMA(v[l.direction], sum[i], next[l.to])
			}
		}
		sum = next
	}
	return sum
}

// projections returns, for each ψ_k of a family up to degree, the series with
// coefficients E[ψ_k zⁿ]/n!. Multiplying by z is one step of the recurrence.
func projections(f orthopoly.Family, degree int) []series {
	t := make([]series, min(degree, f.Degree())+1)
	for k := range t {
		t[k] = make(series, degree+1)
	}
	t[0][0] = 1
	for n := range degree {
		for k := range t {
			sum := float64(f.A[k] * t[k][n])
			if k > 0 {
				sum = math.FMA(f.B[k-1], t[k-1][n], sum)
			}
			if k+1 < len(t) {
				sum = math.FMA(f.B[k], t[k+1][n], sum)
			}
			t[k][n+1] = sum / float64(n+1)
		}
	}
	return t
}
