package dist

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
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
	r.negligible = float64(1e-15 * (r.at(3) - r.at(-3)))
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
		x[i] = r.at(from + float64(width*float64(i)/4))
	}
	rises := []float64{x[1] - x[0], x[2] - x[1], x[3] - x[2], x[4] - x[3]}
	switch {
	case x[4]-x[0] <= r.negligible+float64(0x1p-51*math.Abs(x[2])):
		belowFrom, aboveFrom := normalTails(from)
		belowTo, aboveTo := normalTails(to)
		r.add(x[2], between(belowFrom, aboveFrom, belowTo, aboveTo))
	case slices.Max(rises) > 4*slices.Min(rises) && width > shortestPanel:
		middle := affine(from, width, 0.5)
		r.cover(from, middle)
		r.cover(middle, to)
	default:
		for i, u := range r.unit {
			z := from + float64(width*u)
			r.add(r.at(z), width*r.unitWeights[i]*strictmath.Exp(-z*z/2)/(math.Sqrt2*math.SqrtPi))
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

// legendre is the n-point Gauss rule on [0, 1], with ascending nodes, by Newton's
// method on the Legendre polynomial P_n. It does not use gonum's quad.Legendre,
// whose 26 weights sum to 0.989 in v0.17.
func legendre(n int) (nodes, weights []float64) {
	nodes, weights = make([]float64, n), make([]float64, n)
	for i := range (n + 1) / 2 {
		x := strictmath.Cos(math.Pi * (float64(i) + 0.75) / (float64(n) + 0.5))
		// The guess has two digits, and each step doubles them.
		for range 5 {
			value, slope := legendreAt(n, x)
			x -= value / slope
		}
		_, slope := legendreAt(n, x)
		w := 1 / ((1 - x) * (1 + x) * slope * slope)
		nodes[i], nodes[n-1-i] = (1-x)/2, (1+x)/2
		weights[i], weights[n-1-i] = w, w
	}
	return nodes, weights
}

// legendreAt returns P_n(x) and its derivative, for |x| < 1.
func legendreAt(n int, x float64) (value, slope float64) {
	value, before := x, 1.0
	for k := 2.0; k <= float64(n); k++ {
		value, before = (float64((2*k-1)*x*value)-float64((k-1)*before))/k, value
	}
	return value, float64(n) * (before - float64(x*value)) / ((1 - x) * (1 + x))
}
