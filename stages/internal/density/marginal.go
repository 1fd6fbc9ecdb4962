// Package density estimates the law of a table's rows as kernel density
// marginals joined by a Gaussian copula, and gives points that dependence.
package density

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

// Marginal returns the Gaussian kernel density estimate of x as a tabulated
// law, and the kernel's width. x must be finite and not empty. parent is the law
// that x was selected from.
//
// The kernel is reflected at the parent's bounds, and values beyond a bound
// count as lying on it. An unbounded side ends four widths past the last value,
// or is reflected at zero if no value crosses zero. For a logarithmic parent the
// estimate and the width are those of ln x, or of ln(x − c) if it is shifted by c.
// The empty bins of a histogram stay empty.
//
// A discrete parent or a constant x gives the observed frequencies and width 0.
func Marginal(x []float64, parent dist.Dist, bw Bandwidth) (spec dist.Spec, width float64) {
	sorted := slices.Clone(x)
	slices.Sort(sorted)
	if values, _ := dist.Atoms(parent); values != nil {
		spec = frequencies(sorted)
		spec.Labels = parent.Spec().Labels
		return spec, 0
	}
	if of, origin := dist.Unshifted(parent); origin != 0 && dist.Logarithmic(of) && sorted[0] > origin && sorted[0] < sorted[len(sorted)-1] {
		for i := range sorted {
			sorted[i] -= origin
		}
		inner, width := Marginal(sorted, of, bw)
		return dist.Spec{Family: "shifted", Of: &inner, Params: []float64{origin}}, width
	}
	if gaps := dist.EmptyBins(parent); gaps != nil {
		return aroundEmptyBins(sorted, parent, gaps, bw)
	}
	domain := newDomain(sorted, parent)
	points := domain.place(sorted)
	if points[0] == points[len(points)-1] {
		return frequencies(sorted), 0
	}
	width = bw.width(points)
	if domain.log {
		width = max(width, leastWidth) // a width in ln x is already relative
	}
	nodes, heights := tabulate(points, width, domain.lo, domain.hi)
	return dist.Spec{Family: "tabulated", Values: nodes, Weights: heights, Log: domain.log, Whole: dist.Whole(parent)}, width
}

func frequencies(sorted []float64) dist.Spec {
	spec := dist.Spec{Family: "discrete"}
	for i, x := range sorted {
		if i == 0 || x != sorted[i-1] {
			spec.Values, spec.Weights = append(spec.Values, x), append(spec.Weights, 0)
		}
		spec.Weights[len(spec.Weights)-1]++
	}
	for i := range spec.Weights {
		spec.Weights[i] /= float64(len(sorted))
	}
	return spec
}

// domain is the interval that holds the estimate: of ln x if log is set.
type domain struct {
	lo, hi float64
	log    bool
}

func newDomain(sorted []float64, parent dist.Dist) domain {
	lo, hi := parent.Support()
	if dist.Logarithmic(parent) && sorted[0] > 0 {
		return logDomain(lo, hi)
	}
	if math.IsInf(lo, -1) && sorted[0] >= 0 {
		lo = 0
	}
	if math.IsInf(hi, 1) && sorted[len(sorted)-1] <= 0 {
		hi = 0
	}
	return domain{lo: lo, hi: hi}
}

// logDomain takes the logarithm of the bounds, and moves each inward until its
// exponential is positive, finite and within them.
func logDomain(lo, hi float64) domain {
	lo, hi = max(lo, 1e-300), min(hi, 1e300)
	d := domain{math.Log(lo), math.Log(hi), true}
	for step := 0x1p-53; math.Exp(d.lo) < lo; step *= 2 {
		d.lo += step
	}
	for step := 0x1p-53; math.Exp(d.hi) > hi; step *= 2 {
		d.hi -= step
	}
	return d
}

// place maps values into the domain, keeping their order.
func (d domain) place(sorted []float64) []float64 {
	points := make([]float64, len(sorted))
	for i, x := range sorted {
		if d.log {
			x = math.Log(x)
		}
		points[i] = min(max(x, d.lo), d.hi)
	}
	return points
}
