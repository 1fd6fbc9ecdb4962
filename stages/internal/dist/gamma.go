package dist

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mathext"
)

// newGamma has a density proportional to x^(shape-1) exp(-x/scale).
func newGamma(p []float64) (law, error) {
	shape, scale := p[0], p[1]
	if err := cmp.Or(shapeInRange("shape", shape), positive("scale", scale)); err != nil {
		return nil, err
	}
	logGamma, _ := math.Lgamma(shape)
	logShape := math.Log(shape)
	// t = ln(x/(shape scale)) is near zero where the law is narrow, so it keeps its digits.
	solver := logConcave{
		below:      func(t float64) float64 { return mathext.GammaIncReg(shape, shape*math.Exp(t)) },
		above:      func(t float64) float64 { return mathext.GammaIncRegComp(shape, shape*math.Exp(t)) },
		logDensity: func(t float64) float64 { return shape*(logShape+t-math.Exp(t)) - logGamma },
		width:      1 / math.Sqrt(shape),
	}
	return &smooth{
		hi: math.Inf(1), mean: shape * scale, sd: math.Sqrt(shape) * scale,
		tails: func(x float64) (float64, float64) {
			return mathext.GammaIncReg(shape, x/scale), mathext.GammaIncRegComp(shape, x/scale)
		},
		invert: func(p, q float64) float64 {
			// Start from the Wilson-Hilferty cube, or else from P(X <= x) ≈ x^shape / Γ(shape+1).
			start := (math.Log(p)+logGamma+logShape)/shape - logShape
			if root := 1 - 1/(9*shape) + normalScore(p, q)*solver.width/3; root > 0 {
				start = max(start, 3*math.Log(root))
			}
			return shape * math.Exp(solver.solve(p, q, start)) * scale
		},
	}, nil
}
