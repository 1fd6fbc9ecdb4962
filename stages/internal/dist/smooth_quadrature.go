package dist

import (
	"math"
	"slices"
)

const (
	// farthestScore is the last whole z at which Φ(-z) is a normal float64.
	farthestScore = 37
	shortestPanel = 1.0 / 1024
)

// rule integrates over the normal score z, as E f(X) = ∫ f(Q(Φ(z))) φ(z) dz.
// That integrand is smooth even where the density has a pole at a bound, and
// it reaches the far tails in a few dozen panels.
func (s *smooth) rule(degree int) (nodes, weights []float64) {
	r := scoreRule{at: func(z float64) float64 { return s.at(normalTails(z)) }}
	r.unit, r.unitWeights = legendre(degree + 14)
	r.negligible = 1e-15 * (r.at(3) - r.at(-3))
	for z := -float64(farthestScore); z < farthestScore; z++ {
		r.cover(z, z+1)
	}
	return r.nodes, r.weights
}

// scoreRule gathers a composite rule from left to right.
type scoreRule struct {
	at                func(z float64) float64
	unit, unitWeights []float64
	negligible        float64 // a change in x that no polynomial feels
	nodes, weights    []float64
}

// cover adds the panel [from, to], halving it until x is nearly linear in z.
func (r *scoreRule) cover(from, to float64) {
	width := to - from
	var x [5]float64
	for i := range x {
		x[i] = r.at(from + width*float64(i)/4)
	}
	rises := []float64{x[1] - x[0], x[2] - x[1], x[3] - x[2], x[4] - x[3]}
	switch {
	case x[4]-x[0] <= r.negligible+0x1p-51*math.Abs(x[2]):
		belowFrom, aboveFrom := normalTails(from)
		belowTo, aboveTo := normalTails(to)
		r.add(x[2], between(belowFrom, aboveFrom, belowTo, aboveTo))
	case slices.Max(rises) > 4*slices.Min(rises) && width > shortestPanel:
		r.cover(from, from+width/2)
		r.cover(from+width/2, to)
	default:
		for i, u := range r.unit {
			z := from + width*u
			r.add(r.at(z), width*r.unitWeights[i]*math.Exp(-z*z/2)/(math.Sqrt2*math.SqrtPi))
		}
	}
}

// add merges a node into the last one unless it lies beyond it.
func (r *scoreRule) add(x, weight float64) {
	if last := len(r.nodes) - 1; last >= 0 && x <= r.nodes[last] {
		r.weights[last] += weight
		return
	}
	r.nodes, r.weights = append(r.nodes, x), append(r.weights, weight)
}
