package dist

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mathext"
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
	width, logBeta := hi-lo, mathext.Lbeta(a, b)
	// The solver works on t = ln(u/(1-u)), which resolves both ends.
	solver := logConcave{
		below:      func(t float64) float64 { return betaBelow(a, b, logistic(t), logistic(-t)) },
		above:      func(t float64) float64 { return betaBelow(b, a, logistic(-t), logistic(t)) },
		logDensity: func(t float64) float64 { return a*math.Log(logistic(t)) + b*math.Log(logistic(-t)) - logBeta },
		width:      math.Sqrt(1/a + 1/b),
	}
	return &smooth{
		lo: lo, hi: hi, mean: lo + width*(a/(a+b)), sd: width * math.Sqrt(a*b/(a+b+1)) / (a + b),
		tails: func(x float64) (float64, float64) {
			u, v := (x-lo)/width, (hi-x)/width
			return betaBelow(a, b, u, v), betaBelow(b, a, v, u)
		},
		invert: func(p, q float64) float64 {
			t := solver.solve(p, q, affine(math.Log(a/b), solver.width, normalScore(p, q)))
			if t <= 0 {
				return affine(lo, width, logistic(t))
			}
			return affine(hi, -width, logistic(-t))
		},
	}, nil
}

// betaBelow is the regularised incomplete beta function I_u(a, b), given also v = 1-u.
func betaBelow(a, b, u, v float64) float64 {
	// Near 1, u has lost the digits of v, so take the complement unless that cancels.
	if u > v {
		if above := mathext.RegIncBeta(b, a, v); above < 0.999 {
			return 1 - above
		}
	}
	return mathext.RegIncBeta(a, b, u)
}

func logistic(t float64) float64 { return 1 / (1 + math.Exp(-t)) }
