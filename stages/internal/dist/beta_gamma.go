package dist

import (
	"cmp"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

// newBeta has a density proportional to (x-lo)^(a-1) (hi-x)^(b-1).
//
// Logarithms of gamma functions cancel in the incomplete beta function, so above
// a shape of 1000 the relative error of a probability grows: to 1e-9 at mostShape,
// and 1e-7 if the other shape is leastShape.
func newBeta(p []float64) (law, error) {
	a, b, lo, hi := p[0], p[1], p[2], p[3]
	if err := cmp.Or(shapeInRange("a", a), shapeInRange("b", b), interval(lo, hi)); err != nil {
		return nil, err
	}
	width, logBeta := hi-lo, strictmath.Lbeta(a, b)
	fromLo := strictmath.NewIncompleteBeta(a, b)
	fromHi := fromLo.Mirrored()
	// The solver works on t = ln(u/(1-u)), which resolves both ends.
	solver := logConcave{
		below: func(t float64) float64 { return betaBelow(fromLo, logistic(t), logistic(-t)) },
		above: func(t float64) float64 { return betaBelow(fromHi, logistic(-t), logistic(t)) },
		logDensity: func(t float64) float64 {
			return float64(a*strictmath.Log(logistic(t))) + float64(b*strictmath.Log(logistic(-t))) - logBeta
		},
		width: math.Sqrt(1/a + 1/b),
	}
	return &smooth{
		lo: lo, hi: hi, mean: lo + float64(width*(a/(a+b))), sd: width * math.Sqrt(a*b/(a+b+1)) / (a + b),
		tails: func(x float64) (float64, float64) {
			u, v := (x-lo)/width, (hi-x)/width
			return betaBelow(fromLo, u, v), betaBelow(fromHi, v, u)
		},
		invert: func(p, q float64) float64 {
			t := solver.solve(p, q, affine(strictmath.Log(a/b), solver.width, normalScore(p, q)))
			if t <= 0 {
				return affine(lo, width, logistic(t))
			}
			return affine(hi, -width, logistic(-t))
		},
	}, nil
}

// betaBelow is f at u, given also v = 1-u.
func betaBelow(f strictmath.IncompleteBeta, u, v float64) float64 {
	// Near 1, u has lost the digits of v, so take the complement unless that cancels.
	if u > v {
		if above := f.Mirrored().At(v); above < 0.999 {
			return 1 - above
		}
	}
	return f.At(u)
}

func logistic(t float64) float64 { return 1 / (1 + strictmath.Exp(-t)) }

// newGamma has a density proportional to x^(shape-1) exp(-x/scale).
func newGamma(p []float64) (law, error) {
	shape, scale := p[0], p[1]
	if err := cmp.Or(shapeInRange("shape", shape), positive("scale", scale)); err != nil {
		return nil, err
	}
	logGamma := strictmath.Lgamma(shape)
	logShape := strictmath.Log(shape)
	// t = ln(x/(shape scale)) is near zero where the law is narrow, so it keeps its digits.
	solver := logConcave{
		below:      func(t float64) float64 { return strictmath.GammaBelow(shape, shape*strictmath.Exp(t)) },
		above:      func(t float64) float64 { return strictmath.GammaAbove(shape, shape*strictmath.Exp(t)) },
		logDensity: func(t float64) float64 { return float64(shape*(logShape+t-strictmath.Exp(t))) - logGamma },
		width:      1 / math.Sqrt(shape),
	}
	return &smooth{
		hi: math.Inf(1), mean: shape * scale, sd: math.Sqrt(shape) * scale,
		tails: func(x float64) (float64, float64) {
			return strictmath.GammaBelow(shape, x/scale), strictmath.GammaAbove(shape, x/scale)
		},
		invert: func(p, q float64) float64 {
			// Start from the Wilson-Hilferty cube, or else from P(X <= x) ≈ x^shape / Γ(shape+1).
			start := (strictmath.Log(p)+logGamma+logShape)/shape - logShape
			if root := 1 - 1/(9*shape) + normalScore(p, q)*solver.width/3; root > 0 {
				start = max(start, 3*strictmath.Log(root))
			}
			return shape * strictmath.Exp(solver.solve(p, q, start)) * scale
		},
	}, nil
}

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
		step := float64(sign * strictmath.Log(target/mass) * strictmath.Exp(strictmath.Log(mass)-c.logDensity(t)))
		if math.Abs(step) < tolerance {
			return t + step
		}
		if t += step; !(t > lo && t < hi) {
			t = (lo + hi) / 2
		}
	}
	return t
}
