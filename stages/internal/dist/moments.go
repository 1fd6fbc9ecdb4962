package dist

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

// byMoments gives the parameters of a family from its mean and sd. They go into keys and
// fix sample points, so their bits may never change.
var byMoments = []struct {
	family   string
	positive bool // the family has no value below 0
	params   func(mean, sd float64) (a, b float64)
}{
	{"uniform", false, func(mean, sd float64) (lo, hi float64) {
		return affine(mean, -sd, math.Sqrt(3)), affine(mean, sd, math.Sqrt(3))
	}},
	{"normal", false, func(mean, sd float64) (_, _ float64) { return mean, sd }},
	{"lognormal", true, func(mean, sd float64) (mu, sigma float64) {
		variance := fixedLog1p(square(sd / mean))
		return affine(fixedLog(mean), -0.5, variance), math.Sqrt(variance)
	}},
	{"gamma", true, func(mean, sd float64) (shape, scale float64) { return square(mean / sd), sd * (sd / mean) }},
	{"weibull", true, weibullByMoments},
	{"gumbel", false, func(mean, sd float64) (loc, scale float64) {
		scale = sd * math.Sqrt(6) / math.Pi
		return affine(mean, -eulerGamma, scale), scale
	}},
}

// FromMoments returns the law of a family that has this mean and standard deviation.
func FromMoments(family string, mean, sd float64) (Spec, error) {
	var names []string
	for _, f := range byMoments {
		if names = append(names, f.family); f.family != family {
			continue
		}
		subject := fmt.Sprintf("%s({ mean = %s, sd = %s })", family, number(mean), number(sd))
		err := positive("sd", sd)
		if f.positive {
			err = cmp.Or(positive("mean", mean), err)
		}
		switch {
		case err != nil:
		case !finite(mean) || !(sd <= mostSpread) || f.positive && sd > mostCoV*mean:
			err = errTooWide
		case sd < leastSpread || sd < leastResolution*math.Abs(mean):
			err = errTooNarrow
		}
		if err != nil {
			return Spec{}, fmt.Errorf("%s %w", subject, err)
		}
		a, b := f.params(mean, sd)
		s := Spec{Family: family, Params: []float64{a, b}}
		if _, err := New(s); err != nil {
			return Spec{}, fmt.Errorf("%s cannot be used. %w", subject, err)
		}
		return s, nil
	}
	return Spec{}, fmt.Errorf("%s cannot be given by its mean and sd. These can: %s.", family, strings.Join(names, ", "))
}

// mostCoV is the largest sd/mean of a positive law. A Weibull law's 1/shape is then below mostInverseShape.
const mostCoV, mostInverseShape = 1e15, 64

// weibullByMoments bisects for t = 1/shape in ln Γ(1+2t) − 2 ln Γ(1+t) = ln(1 + (sd/mean)²).
func weibullByMoments(mean, sd float64) (shape, scale float64) {
	target := fixedLog1p(square(sd / mean))
	lo, hi := 0.0, float64(mostInverseShape)
	for t := hi / 2; lo < t && t < hi; t = (lo + hi) / 2 {
		if logMomentRatio(t) < target {
			lo = t
		} else {
			hi = t
		}
	}
	factor := []float64{-fixedLogGamma(1 + hi)}
	linalg.Exp(factor, factor)
	return 1 / hi, mean * factor[0]
}

// logMomentRatio is ln Γ(1+2t) − 2 ln Γ(1+t). For a small t the two cancel, so it
// sums their Taylor series, Σ ζ(k) (2ᵏ − 2) (−t)ᵏ / k from k = 2.
func logMomentRatio(t float64) float64 {
	if t > 0.02 {
		return affine(fixedLogGamma(affine(1, 2, t)), -2, fixedLogGamma(1+t))
	}
	zeta := []float64{1.6449340668482264, 1.2020569031595942, 1.0823232337111381, 1.03692775514337, 1.0173430619844492,
		1.008349277381923, 1.0040773561979444, 1.0020083928260821, 1.000994575127818}
	sum := 0.0
	for k := len(zeta) + 1; k >= 2; k-- {
		sum = affine(zeta[k-2]*float64(int(1)<<k-2)/float64(k), -t, sum)
	}
	return float64(square(t) * sum)
}

// fixedLogGamma is ln Γ(x) for x >= 1, to about 1e-14. It takes Stirling's series at
// x + n >= 16, and divides by x (x+1) … (x+n−1).
func fixedLogGamma(x float64) float64 {
	const halfLogTwoPi = 0.91893853320467274178
	product := 1.0
	for ; x < 16; x++ {
		product *= x
	}
	series := 0.0
	for _, c := range []float64{1.0 / 1188, -1.0 / 1680, 1.0 / 1260, -1.0 / 360, 1.0 / 12} {
		series = affine(c, series, 1/square(x))
	}
	return affine(-x, x-0.5, fixedLog(x)) - fixedLog(product) + halfLogTwoPi + series/x
}

func fixedLog(x float64) float64 {
	y := []float64{x}
	linalg.Log(y, y)
	return y[0]
}

// fixedLog1p is ln(1+x). The last factor undoes the rounding of 1+x.
func fixedLog1p(x float64) float64 {
	u := 1 + x
	if u == 1 {
		return x
	}
	return float64(fixedLog(u) * (x / (u - 1)))
}

func square(x float64) float64 { return float64(x * x) }

// lognormalHint is for a user who may have given the mean and sd of X in place of those of ln X.
func lognormalHint(mean, sd float64) string {
	const note = "Note that mu and sigma are the mean and sd of ln X, not of X."
	if !(mean > 0 && sd < mostCoV*mean) {
		return note
	}
	variance := strictmath.Log1p(square(sd / mean))
	return fmt.Sprintf("%s For those of X, write lognormal({ mean = %s, sd = %s }), which is lognormal(%.6g, %.5g).",
		note, number(mean), number(sd), strictmath.Log(mean)-float64(variance/2), math.Sqrt(variance))
}
