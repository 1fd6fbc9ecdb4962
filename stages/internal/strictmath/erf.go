package strictmath

import "math"

// erfNearOne is close to erf(1), and has few enough bits to be added exactly.
const erfNearOne = 8.45062911510467529297e-01

// erfExcess is erf(x) − x, for |x| < 0.84375.
func erfExcess(x float64) float64 {
	z, p, q := x*x, &erfCentreNum, &erfCentreDen
	num := mulAdd(mulAdd(mulAdd(mulAdd(p[0], z, p[1]), z, p[2]), z, p[3]), z, p[4])
	den := mulAdd(mulAdd(mulAdd(mulAdd(mulAdd(q[0], z, q[1]), z, q[2]), z, q[3]), z, q[4]), z, q[5])
	return float64(x * (num / den))
}

// erfShoulder is erf(x) − erfNearOne, for x from 0.84375 to 1.25.
func erfShoulder(x float64) float64 {
	num, den := erfShoulderRatio.at(x - 1)
	return num / den
}

// erfcTail is erfc(x), for x from 1.25.
func erfcTail(x float64) float64 {
	if x >= 28 {
		return 0
	}
	s := 1 / (x * x)
	var num, den float64
	if x < 1/0.35 {
		num, den = erfcNearRatio.at(s)
		den = mulAdd(den, s, 1) // It has degree 8.
	} else {
		num, den = erfcFarRatio.at(s)
	}
	// The head's square is exact.
	head := math.Float64frombits(math.Float64bits(x) >> 32 << 32)
	return Exp(mulAdd(-head, head, -0.5625)) * Exp(mulAdd(head-x, head+x, num/den)) / x
}

// Erf is the error function.
func Erf(x float64) float64 {
	const slopeExcess = 1.28379167095512586316e-01 // 2/√π − 1
	switch size := math.Abs(x); {
	case size < 2.848094538889218e-306:
		return mulAdd(8*slopeExcess, x, float64(8*x)) / 8
	case size < 0x1p-28:
		return mulAdd(slopeExcess, x, x)
	case size < 0.84375:
		return x + erfExcess(x)
	case size < 1.25:
		return odd(x, erfNearOne+erfShoulder(size))
	default:
		return odd(x, 1-erfcTail(size))
	}
}

// Erfc is 1 − Erf(x), accurate where that is small.
func Erfc(x float64) float64 {
	switch size := math.Abs(x); {
	case size < 0.25:
		return 1 - (x + erfExcess(x))
	case size < 0.84375:
		return 1 - odd(x, 0.5+(erfExcess(size)+(size-0.5)))
	case size < 1.25 && x < 0:
		return 1 + erfNearOne + erfShoulder(size)
	case size < 1.25:
		return 1 - erfNearOne - erfShoulder(size)
	case x < -6:
		return 2
	case x < 0:
		return 2 - erfcTail(size)
	}
	return erfcTail(x)
}

// NormalQuantile inverts the standard normal distribution function, for p from 0 to 1.
// It is algorithm AS 241 (Wichura, 1988).
func NormalQuantile(p float64) float64 {
	offset := p - 0.5
	if math.Abs(offset) <= 0.425 {
		num, den := normalRatios[0].at(0.180625 - float64(offset*offset))
		return offset * num / den
	}
	return odd(offset, wichuraTail(&normalRatios, -Log(min(p, 1-p))))
}

// Erfinv inverts Erf, by the same algorithm.
func Erfinv(x float64) float64 {
	size := math.Abs(x)
	if size <= 0.85 {
		num, den := erfinvRatios[0].at(0.180625 - float64(0.25*x*x))
		return x * num / den
	}
	return odd(x, wichuraTail(&erfinvRatios, math.Ln2-Log(1-size)))
}

// wichuraTail is the size of the quantile whose tail has the probability exp(−depth).
func wichuraTail(ratios *[3]rational, depth float64) float64 {
	var num, den float64
	switch r := math.Sqrt(depth); {
	case r <= 5:
		num, den = ratios[1].at(r - 1.6)
	case r > math.MaxFloat64:
		return r
	default:
		num, den = ratios[2].at(r - 5)
	}
	return num / den
}
