package quadrature

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/memory"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// Project returns the polynomial on set whose coefficients are E[y ψ], from the
// finite outputs y at Points. The rule must recover every term of set.
//
// Each tensor rule projects only on the terms that it keeps orthonormal, and the
// projections are combined, so that no term aliases another: the sparse
// pseudospectral method of Constantine, Eldred and Phipps (2012).
func (r Rule) Project(ctx context.Context, axes []Axis, set pce.IndexSet, y []float64) (pce.Poly, error) {
	basis, err := r.basis(axes, set)
	if err != nil {
		return pce.Poly{}, err
	}
	g, tensors := r.newGrid(axes), r.tensors(axes)
	numbers := make([][]int, len(tensors))
	for i := 0; i < len(tensors) && ctx.Err() == nil; i++ {
		numbers[i] = g.number(g.lines(tensors[i]), func([]int) {})
	}
	if ctx.Err() == nil && len(g.index) != len(y) {
		return pce.Poly{}, fmt.Errorf("The design has %d points, but there are %d runs. "+
			"A projection needs a run at every point; fit other runs by least squares.", len(g.index), len(y))
	}
	scaled, sum := pce.Scale(y), newCoefficients(basis.Terms)
	for i, t := range tensors {
		if err := ctx.Err(); err != nil {
			return pce.Poly{}, err
		}
		values := make([]float64, len(numbers[i]))
		for at, n := range numbers[i] {
			values[at] = t.weight * scaled.Values[n]
		}
		sum.add(transform(values, g.lines(t)))
	}
	return scaled.Restore(basis, sum.values), nil
}

func (r Rule) basis(axes []Axis, set pce.IndexSet) (pce.Basis, error) {
	families := make([]orthopoly.Family, len(axes))
	for j, a := range axes {
		families[j] = a.Family
	}
	basis := pce.NewBasis(families, set)
	beyond := func(t pce.Term) bool { return basis.Order(t) > r.Degree }
	if set.Degree > r.Degree || r.Sparse && slices.ContainsFunc(basis.Terms, beyond) {
		return pce.Basis{}, fmt.Errorf("A design of degree %d cannot determine every term of this basis. "+
			"Raise the design's degree, or fit fewer terms.", r.Degree)
	}
	return basis, nil
}

// transform turns values on a tensor grid into coefficients, an input at a time.
func transform(values []float64, lines []line) (coef []float64, shape []int) {
	outer := 1
	for _, l := range lines {
		n, degrees := len(l.nodes), len(l.project)
		shape = append(shape, degrees)
		if n == 1 {
			continue
		}
		inner := len(values) / (outer * n)
		next := memory.Floats(outer * degrees * inner)
		for row := range outer * degrees {
			dst, src := next[row*inner:][:inner], values[row/degrees*n*inner:]
			for i, w := range l.project[row%degrees] {
				for at, v := range src[i*inner:][:inner] {
					dst[at] += w * v
				}
			}
		}
		values, outer = next, outer*degrees
	}
	return values, shape
}

// coefficients gathers those of a list of terms.
type coefficients struct {
	place  map[string]int
	values []float64
}

func newCoefficients(terms []pce.Term) coefficients {
	c := coefficients{map[string]int{}, make([]float64, len(terms))}
	for i, t := range terms {
		c.place[t.Key()] = i
	}
	return c
}

// add takes an array indexed by degrees, and skips the terms that are not listed.
func (c coefficients) add(coef []float64, shape []int) {
	degrees := make([]int, len(shape))
	var t pce.Term
	for _, v := range coef {
		t = t[:0]
		for j, k := range degrees {
			if k > 0 {
				t = append(t, pce.Factor{Input: j, Degree: k})
			}
		}
		if i, ok := c.place[t.Key()]; ok {
			c.values[i] += v
		}
		advance(degrees, shape)
	}
}
