package dist

import "math"

// logConcave inverts the CDF of a variable t whose density is log-concave.
// The logarithm of either tail is then concave too, so Newton's method on it
// converges from any start. Bisection takes over where a tail underflows.
type logConcave struct {
	below, above, logDensity func(t float64) float64
	width                    float64 // about one standard deviation
}

// logRange bounds t so that exp(t) is a normal float64.
const logRange = 700

// solve returns the t with probability p below it and q above, within ±logRange.
func (c logConcave) solve(p, q, start float64) float64 {
	tail, target, sign := c.below, p, 1.0
	if q < p {
		tail, target, sign = c.above, q, -1
	}
	lo, hi := -float64(logRange), float64(logRange)
	t := clamp(start, lo, hi)
	// Convergence is quadratic, so after a step this small the error is below rounding.
	tolerance := 1e-8 * min(1, c.width)
	for hi-lo > 1e-12 {
		mass := tail(t)
		if (mass < target) == (sign > 0) {
			lo = t
		} else {
			hi = t
		}
		step := sign * math.Log(target/mass) * math.Exp(math.Log(mass)-c.logDensity(t))
		if math.Abs(step) < tolerance {
			return t + step
		}
		if t += step; !(t > lo && t < hi) {
			t = (lo + hi) / 2
		}
	}
	return t
}
