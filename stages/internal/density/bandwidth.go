package density

import (
	"math"
	"strconv"

	"gonum.org/v1/gonum/stat"
)

// Bandwidth says how to choose the standard deviation of the kernel.
type Bandwidth struct {
	Rule   string  // one of Rules; empty means the first
	Factor float64 // multiplies the rule's width; zero means 1
}

// Rules lists the bandwidth rules, the default first:
//
//	cdf             4^(1/3) min(sd, IQR/1.34) n^(-1/3)
//	silverman       0.9 min(sd, IQR/1.34) n^(-1/5)
//	scott           1.06 sd n^(-1/5)
//	sheather_jones  the solve-the-equation plug-in, for data with several modes
//
// The first is the width that best estimates a normal distribution function,
// where the others aim at the density. Indices are integrals over the law, so
// they gain little from a smooth density and are biased by a wide kernel.
func Rules() []string { return []string{"cdf", "silverman", "scott", "sheather_jones"} }

// width applies the rule to sorted values that are not all equal.
func (bw Bandwidth) width(sorted []float64) float64 {
	if !(bw.Factor >= 0) {
		panic("density: the bandwidth factor must be positive")
	}
	sd, robust := spread(sorted)
	shrink := math.Pow(float64(len(sorted)), -0.2)
	var h float64
	switch bw.Rule {
	case "", "cdf":
		h = robust * math.Cbrt(4/float64(len(sorted)))
	case "silverman":
		h = 0.9 * robust * shrink
	case "scott":
		h = 1.06 * sd * shrink
	case "sheather_jones":
		h = robust * sheatherJones(sorted, robust)
	default:
		panic("density: unknown bandwidth rule " + strconv.Quote(bw.Rule))
	}
	if bw.Factor > 0 {
		h *= bw.Factor
	}
	return h
}

// spread returns the standard deviation, and the lesser of it and IQR/1.34
// unless ties make the IQR zero.
func spread(sorted []float64) (sd, robust float64) {
	span := sorted[len(sorted)-1] - sorted[0]
	scaled := make([]float64, len(sorted)) // so that squares stay in range
	for i, x := range sorted {
		scaled[i] = (x - sorted[0]) / span
	}
	sd = span * stat.StdDev(scaled, nil)
	if iqr := quantile(sorted, 0.75) - quantile(sorted, 0.25); iqr > 0 {
		return sd, min(sd, iqr/1.34)
	}
	return sd, sd
}

// quantile interpolates at position p(n-1), for 0 ≤ p < 1 and n ≥ 2.
func quantile(sorted []float64, p float64) float64 {
	whole, fraction := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	return sorted[i] + fraction*(sorted[i+1]-sorted[i])
}
