// Package dist holds the one-dimensional probability laws of inputs: their
// quantiles, their moments and quadrature rules for them.
//
// Samples are drawn through Quantile, and the points of a sample never change
// between releases, so even the order of operations in a quantile is fixed.
package dist

import (
	"fmt"
	"math"
	"slices"
)

// Dist is a probability law on the real line. It is safe for concurrent use.
type Dist interface {
	// Quantile is the least x with CDF(x) >= p. For p in (0, 1) it is finite,
	// inside the support and, up to rounding, monotone.
	Quantile(p float64) float64
	// CDF is P(X <= x).
	CDF(x float64) float64
	// Support is the least interval that holds the law; an end may be infinite.
	Support() (lo, hi float64)
	// Moments returns the mean and the standard deviation.
	Moments() (mean, sd float64)
	// Spec is the description that the law was built from. Do not modify its slices.
	Spec() Spec
}

// law is a Dist without its description.
type law interface {
	Quantile(p float64) float64
	CDF(x float64) float64
	Support() (lo, hi float64)
	Moments() (mean, sd float64)
	rule(degree int) (nodes, weights []float64)
	// restrict conditions the law on [lo, hi], which meets its support.
	restrict(lo, hi float64) (law, error)
}

type described struct {
	law
	spec Spec
}

// Quantile goes through labels in the Order of the description, if it has one.
func (d *described) Quantile(p float64) float64 {
	if d.spec.Order == nil {
		return d.law.Quantile(p)
	}
	return d.law.(*discrete).quantileAlong(d.spec.Order, p)
}

func (d *described) Spec() Spec { return d.spec }

// New builds the law that s describes. Its errors are sentences for users.
func New(s Spec) (Dist, error) {
	l, err := build(s)
	if err != nil {
		return nil, err
	}
	if err := representable(l); err != nil {
		return nil, fmt.Errorf("%s %w", s.label(), err)
	}
	return &described{l, s.clone()}, nil
}

// Atoms returns the sorted support and the probabilities of a discrete law,
// truncated or not, and nil for a continuous one.
func Atoms(d Dist) (values, weights []float64) {
	if l, ok := d.(*described).law.(*discrete); ok {
		return l.rule(0)
	}
	return nil, nil
}

// Logarithmic reports whether the law is stated in terms of ln X.
func Logarithmic(d Dist) bool {
	s := d.Spec()
	for s.Family == "truncated" || s.Family == "shifted" && s.Params[0] == 0 {
		s = *s.Of
	}
	return s.Family == "lognormal" || s.Family == "loguniform" || s.Family == "tabulated" && s.Log
}

// Discretize returns ascending nodes and positive weights that integrate
// polynomials up to degree 2*degree+1 against the law, to about 1e-12 or
// the accuracy of its quantiles (see newBeta).
// Tails beyond a probability of 1e-299 are left out, which only the high
// moments of a heavy-tailed law can feel.
func Discretize(d Dist, degree int) (nodes, weights []float64) {
	return d.(*described).rule(degree)
}

// ruleMoments returns the mean and the standard deviation of a rule.
func ruleMoments(nodes, weights []float64) (mean, sd float64) {
	// Summing about a likely node keeps the digits of a law that lies far from zero.
	origin := nodes[slices.Index(weights, slices.Max(weights))]
	var offset, variance float64
	for i, x := range nodes {
		offset += float64(weights[i] * (x - origin))
	}
	for i, x := range nodes {
		d := x - origin - offset
		variance += float64(weights[i] * d * d)
	}
	return origin + offset, math.Sqrt(variance)
}

// affine is shift + scale*z. The conversion forbids a fused multiply-add,
// which some processors would use and others not.
func affine(shift, scale, z float64) float64 { return shift + float64(scale*z) }

func clamp(x, lo, hi float64) float64 { return max(lo, min(x, hi)) }
