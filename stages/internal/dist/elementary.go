package dist

import (
	"cmp"
	"fmt"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

const eulerGamma = 0.57721566490153286061

func newUniform(p []float64) (law, error) {
	lo, hi := p[0], p[1]
	if err := interval(lo, hi); err != nil {
		return nil, err
	}
	width := hi - lo
	return &smooth{
		lo: lo, hi: hi, mean: lo + float64(width/2), sd: width / math.Sqrt(12),
		tails:  func(x float64) (float64, float64) { return (x - lo) / width, (hi - x) / width },
		invert: func(p, _ float64) float64 { return affine(lo, width, p) },
	}, nil
}

func newNormal(p []float64) (law, error) {
	mean, sd := p[0], p[1]
	if err := positive("sd", sd); err != nil {
		return nil, err
	}
	return &smooth{
		lo: math.Inf(-1), hi: math.Inf(1), mean: mean, sd: sd,
		tails:  func(x float64) (float64, float64) { return normalTails((x - mean) / sd) },
		invert: func(p, q float64) float64 { return affine(mean, sd, normalScore(p, q)) },
	}, nil
}

func newLognormal(p []float64) (law, error) {
	mu, sigma := p[0], p[1]
	if err := positive("sigma", sigma); err != nil {
		return nil, err
	}
	mean := strictmath.Exp(mu + float64(sigma*sigma/2))
	sd := mean * math.Sqrt(strictmath.Expm1(sigma*sigma))
	if !(sd <= mostSpread) {
		return nil, fmt.Errorf("%w %s", errTooWide, lognormalHint(mu, sigma))
	}
	return &smooth{
		hi: math.Inf(1), mean: mean, sd: sd,
		tails:  func(x float64) (float64, float64) { return normalTails((strictmath.Log(x) - mu) / sigma) },
		invert: func(p, q float64) float64 { return strictmath.Exp(affine(mu, sigma, normalScore(p, q))) },
	}, nil
}

func newLoguniform(p []float64) (law, error) {
	lo, hi := p[0], p[1]
	if err := cmp.Or(positive("lo", lo), ordered(lo, hi)); err != nil {
		return nil, err
	}
	logRatio := func(a, b float64) float64 { return strictmath.Log1p((a - b) / b) }
	width := logRatio(hi, lo)
	if !finite(width) {
		return nil, errTooWide
	}
	s := &smooth{
		lo: lo, hi: hi,
		tails:  func(x float64) (float64, float64) { return logRatio(x, lo) / width, logRatio(hi, x) / width },
		invert: func(p, _ float64) float64 { return lo * strictmath.Exp(p*width) },
	}
	return s.integrated(), nil
}

// newExponential has P(X > x) = exp(-rate x).
func newExponential(p []float64) (law, error) {
	rate := p[0]
	if err := positive("rate", rate); err != nil {
		return nil, err
	}
	return &smooth{
		hi: math.Inf(1), mean: 1 / rate, sd: 1 / rate,
		tails:  func(x float64) (float64, float64) { return exponentialTails(rate * x) },
		invert: func(p, q float64) float64 { return exponentialScore(p, q) / rate },
	}, nil
}

// newWeibull has P(X > x) = exp(-(x/scale)^shape).
func newWeibull(p []float64) (law, error) {
	shape, scale := p[0], p[1]
	if err := cmp.Or(positive("shape", shape), positive("scale", scale)); err != nil {
		return nil, err
	}
	s := &smooth{
		hi:     math.Inf(1),
		tails:  func(x float64) (float64, float64) { return exponentialTails(strictmath.Pow(x/scale, shape)) },
		invert: func(p, q float64) float64 { return scale * strictmath.Pow(exponentialScore(p, q), 1/shape) },
	}
	if shape > 20 { // Γ(1+2/k) - Γ(1+1/k)² cancels.
		return s.integrated(), nil
	}
	first := strictmath.Gamma(1 + 1/shape)
	s.mean, s.sd = scale*first, scale*math.Sqrt(strictmath.Gamma(1+2/shape)-float64(first*first))
	return s, nil
}

// newGumbel is the law of maxima: P(X <= x) = exp(-exp(-(x-loc)/scale)).
func newGumbel(p []float64) (law, error) {
	loc, scale := p[0], p[1]
	if err := positive("scale", scale); err != nil {
		return nil, err
	}
	return &smooth{
		lo: math.Inf(-1), hi: math.Inf(1), mean: loc + float64(scale*eulerGamma), sd: scale * math.Pi / math.Sqrt(6),
		tails: func(x float64) (float64, float64) {
			above, below := exponentialTails(strictmath.Exp((loc - x) / scale))
			return below, above
		},
		invert: func(p, q float64) float64 { return affine(loc, -scale, strictmath.Log(exponentialScore(q, p))) },
	}, nil
}

func exponentialTails(t float64) (below, above float64) {
	return -strictmath.Expm1(-t), strictmath.Exp(-t)
}

// exponentialScore inverts exponentialTails.
func exponentialScore(p, q float64) float64 {
	if p <= q {
		return -strictmath.Log1p(-p)
	}
	return -strictmath.Log(q)
}

// NormalQuantile inverts NormalCDF. It is -Inf for p <= 0 and +Inf for p >= 1.
func NormalQuantile(p float64) float64 { return strictmath.NormalQuantile(clamp(p, 0, 1)) }

// NormalCDF is Φ(z) = erfc(-z/√2)/2, with full relative accuracy in the lower tail.
// For the upper tail use NormalCDF(-z).
func NormalCDF(z float64) float64 { return strictmath.Erfc(-z/math.Sqrt2) / 2 }

func normalTails(z float64) (below, above float64) { return NormalCDF(z), NormalCDF(-z) }

// normalScore is the z with probability p below it and q above.
func normalScore(p, q float64) float64 {
	if p <= q {
		return NormalQuantile(p)
	}
	return -NormalQuantile(q)
}
