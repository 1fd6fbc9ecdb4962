package sensitivity

import (
	"math"
	"slices"
)

// A Scatter is one source of error: indices that might as well have been found.
// The root mean square of Draws − Centre is its standard error, bias included.
type Scatter struct {
	// Centre is what the estimate's own polynomial gives by the draws' method.
	Centre Shares
	Draws  []Shares
	// Factor, unless 0, multiplies the standard error.
	Factor float64
}

// A Doubt is what is known of the error of some indices.
type Doubt struct {
	// Scatters are taken to be independent.
	Scatters []Scatter
	// Missed is the share of the output's variance that the fit does not hold.
	Missed float64
	// Distortion is an error of the law itself, which gives an index S the standard error
	// Distortion·√max(|S|, 0.2): the points that a law lacks may matter to any input.
	Distortion float64
	// Dependent is whether the law is, so that an index may lie outside [0, 1].
	Dependent bool
	// errors, unless nil, has a further standard error for each value of the statistic.
	errors []float64
}

// WithErrors returns the doubt of one statistic, whose values have these further standard errors.
func (d Doubt) WithErrors(errors []float64) Doubt {
	d.errors = errors
	return d
}

// Intervals returns 95% intervals of a statistic: a list of sums of shares, each
// of which is an index. Draws that are not finite are passed over.
//
// An interval is the estimate S ± 2.1 standard errors (Student's factor for about
// 20 draws). A missed share m may belong to any set, which puts the truth between
// (1 − m)·S and (1 − m)·S + m, so those ends are added. Under a dependent law the
// missed part also covaries with the rest, which adds an error of order √(m·S).
func (d Doubt) Intervals(estimate Shares, statistic func(Shares) []float64) []Estimate {
	const student, covarying, leastExposed = 2.1, 0.25, 0.2
	values, m := statistic(estimate), min(d.Missed, 1)
	variances := make([]float64, len(values))
	for i, se := range d.errors {
		variances[i] = se * se
	}
	for _, s := range d.Scatters {
		s.addVariances(variances, statistic)
	}
	out := make([]Estimate, len(values))
	for i, v := range values {
		if d.Dependent {
			variances[i] += float64(covarying*covarying*m*math.Abs(v)) + float64(d.Distortion*d.Distortion*max(math.Abs(v), leastExposed))
		}
		half, inUnit := float64(student*math.Sqrt(variances[i])), min(max(v, 0), 1)
		lo, hi := v-half-float64(m*inUnit), v+half+float64(m*(1-inUnit))
		if !d.Dependent {
			// A share is a square, so its error grows with it: the far end lies at (√S + error)².
			hi += min(half, float64(half*half)/(4*max(v, math.SmallestNonzeroFloat64)))
			lo, hi = max(lo, 0), min(hi, 1)
		}
		out[i] = Estimate{Value: v, Lo: min(lo, v), Hi: max(hi, v)}
	}
	return out
}

func (s Scatter) addVariances(variances []float64, statistic func(Shares) []float64) {
	draws := slices.DeleteFunc(slices.Clone(s.Draws), Shares.undefined)
	if s.Centre.undefined() {
		return
	}
	centre, weight := statistic(s.Centre), 1/float64(len(draws))
	if s.Factor != 0 {
		weight *= s.Factor * s.Factor
	}
	for _, draw := range draws {
		for i, v := range statistic(draw) {
			variances[i] += float64(weight * (v - centre[i]) * (v - centre[i]))
		}
	}
}

func (s Shares) undefined() bool {
	return slices.ContainsFunc(s, func(share Share) bool { return math.IsNaN(share.Value) || math.IsInf(share.Value, 0) })
}

// Of returns the shares of the given sets.
func (s Shares) Of(sets [][]int) []float64 {
	values := make([]float64, len(sets))
	for i, set := range sets {
		if at, ok := slices.BinarySearchFunc(s, set, func(a Share, b []int) int { return compareSets(a.Inputs, b) }); ok {
			values[i] = s[at].Value
		}
	}
	return values
}
