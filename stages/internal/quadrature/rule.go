// Package quadrature holds designs on which a polynomial fit is a projection.
//
// Gauss nodes would fall between the values of a discrete input, so every rule
// crosses all of those values with its grid in the continuous inputs.
package quadrature

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A Rule is a design that recovers polynomials up to Degree: in each input for
// the tensor Gauss rule, of Degree+1 nodes per input, and in total if Sparse.
// The sparse rule is Smolyak's combination of the Gauss rules of k_j+1 nodes
// with Σ k_j ≤ Degree.
type Rule struct {
	Sparse bool `json:"sparse"`
	Degree int  `json:"degree"`
}

// An Axis is the law of one input.
type Axis struct {
	// Family reaches the rule's degree, unless the law has too few values.
	Family orthopoly.Family
	// Atoms and Weights are a discrete input's values and their probabilities.
	// They are nil for a continuous input.
	Atoms, Weights []float64
}

// Count returns an upper bound on the number of points, which may be +Inf. It
// is exact for the tensor rule. levels[j] is the number of values of input j,
// or 0 if that is continuous.
func (r Rule) Count(levels []int) float64 {
	crossed, d := 1.0, 0
	for _, n := range levels {
		if n == 0 {
			d++
		} else {
			crossed *= float64(n)
		}
	}
	if !r.Sparse || d == 0 {
		return crossed * math.Pow(float64(r.Degree)+1, float64(d))
	}
	// The grids with Σ k_j = n have C(n+2d−1, n) points between them.
	sum := 0.0
	for gap := 0; gap <= min(r.Degree, d-1); gap++ {
		sum += arrangements(r.Degree-gap, 2*d-1)
	}
	return crossed * sum
}

// arrangements returns the binomial coefficient C(a+b, a).
func arrangements(a, b int) float64 {
	c := 1.0
	for i := 1; i <= min(a, b); i++ {
		c = c * (float64(max(a, b)) + float64(i)) / float64(i)
	}
	return c
}

// Points returns the distinct points as a column per input, in a fixed order.
// Check Count beforehand.
func (r Rule) Points(axes []Axis) [][]float64 {
	x := make([][]float64, len(axes))
	g := r.newGrid(axes)
	for _, t := range r.tensors(axes) {
		g.number(g.lines(t), func(nodes []int) {
			for j, i := range nodes {
				x[j] = append(x[j], g.axes[j].nodes[i])
			}
		})
	}
	return x
}

// A tensor is one grid of a combination, with k_j+1 nodes in a continuous input.
type tensor struct {
	k      pce.Term
	weight float64
}

// tensors lists the combination. In d continuous inputs, Smolyak's weight is
// (−1)^g C(d−1, g), where g = Degree − Σ k_j.
func (r Rule) tensors(axes []Axis) []tensor {
	var full pce.Term
	caps := make([]int, len(axes))
	for j, a := range axes {
		if a.Atoms == nil {
			caps[j], full = r.Degree, append(full, pce.Factor{Input: j, Degree: r.Degree})
		}
	}
	d := len(full)
	if !r.Sparse || d == 0 {
		return []tensor{{full, 1}}
	}
	var all []tensor
	for _, k := range pce.Total(r.Degree).Terms(caps) {
		if gap := r.Degree - k.Degree(); gap < d {
			all = append(all, tensor{k, float64(1-2*(gap%2)) * arrangements(gap, d-1-gap)})
		}
	}
	return all
}
