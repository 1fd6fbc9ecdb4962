package density

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

// hermiteTerms is large because a discrete law's series converges slowly.
const hermiteTerms = 128

// expansion holds the coefficients of degree 1 and up, in orthonormal Hermite
// polynomials, of a rising function of a standard normal Z, scaled to unit
// variance. It is nil for a constant.
type expansion []float64

// expandSteps expands the function that steps from values[i] to values[i+1] at
// Z = cuts[i]. Integration by parts gives c_k = Σ jump φ(cut) h_(k-1)(cut) / √k.
func expandSteps(values, weights, cuts []float64) expansion {
	span := values[len(values)-1] - values[0]
	if span == 0 {
		return nil
	}
	scaled := make([]float64, len(values))
	for i, v := range values {
		scaled[i] = (v - values[0]) / span
	}
	sd := weightedSD(scaled, weights)
	var root [hermiteTerms + 1]float64
	for k := range root {
		root[k] = math.Sqrt(float64(k))
	}
	c := make(expansion, hermiteTerms)
	for i, z := range cuts {
		previous, term := 0.0, (scaled[i+1]-scaled[i])/sd*normalDensity(z)
		for k := range c {
			c[k] += term / root[k+1]
			previous, term = term, (float64(z*term)-float64(root[k]*previous))/root[k+1]
		}
	}
	return c
}

// weightedSD is the standard deviation of a discrete law, by the corrected two-pass algorithm.
// Like Cholesky, it is written out because its bits reach sampled points.
func weightedSD(values, weights []float64) float64 {
	var total, squares, drift float64
	for _, w := range weights {
		total += w
	}
	mean := dot(weights, values) / total
	for i, v := range values {
		deviation := float64(weights[i] * (v - mean))
		squares, drift = squares+float64(deviation*(v-mean)), drift+deviation
	}
	return math.Sqrt((squares - drift*drift/total) / total)
}

func normalDensity(z float64) float64 {
	return strictmath.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi)
}

// expandAtoms expands a discrete law with rising values and weights summing to 1.
func expandAtoms(values, weights []float64) expansion {
	cuts := make([]float64, len(values)-1)
	var below float64
	for i := range cuts {
		below += weights[i]
		cuts[i] = dist.NormalQuantile(insideUnit(below))
	}
	return expandSteps(values, weights, cuts)
}

// expandQuantile expands quantile(Φ(Z)) as a staircase on |Z| ≤ 8, whose steps
// of 1/128 move a correlation by about 1e-5.
func expandQuantile(quantile func(p float64) float64) expansion {
	const step, half = 1.0 / 128, 8 * 128
	var values, weights, cuts []float64
	for i := -half; i <= half; i++ {
		z := float64(float64(i) * step)
		values = append(values, quantile(dist.NormalCDF(z)))
		weights = append(weights, normalDensity(z))
		cuts = append(cuts, z+step/2)
	}
	return expandSteps(values, weights, cuts[:len(cuts)-1])
}

// matchCorrelation returns the correlation ρ of two normals at which their
// functions a and b have the target correlation, or ±1 if that is out of reach.
// By Mehler's formula the latter is Σ a_k b_k ρ^k, which rises with ρ.
func matchCorrelation(a, b expansion, target float64) float64 {
	if a == nil || b == nil || target == 0 {
		return 0
	}
	return bisect(-1, 1, func(rho float64) bool { return mehler(a, b, rho) < target })
}

func mehler(a, b expansion, rho float64) (sum float64) {
	for k := len(a) - 1; k >= 0; k-- {
		sum = (sum + float64(a[k]*b[k])) * rho
	}
	return sum
}

// bisect returns where tooLow turns false, to 1e-12 of the interval.
func bisect(lo, hi float64, tooLow func(float64) bool) float64 {
	for range 40 {
		if mid := (lo + hi) / 2; tooLow(mid) {
			lo = mid
		} else {
			hi = mid
		}
	}
	return (lo + hi) / 2
}
