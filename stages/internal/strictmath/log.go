package strictmath

import "math"

// The series in s² of ln((1+s)/(1−s))/s − 2.
const (
	log1, log2, log3 = 6.666666666666735130e-01, 3.999999999940941908e-01, 2.857142874366239149e-01
	log4, log5       = 2.222219843214978396e-01, 1.818357216161805012e-01
	log6, log7       = 1.531383769920937332e-01, 1.479819860511658591e-01
)

const (
	fractionBits = 1<<52 - 1
	rootTwoBits  = 0x6a09e667f3bcd // the fraction of √2
)

// Log is ln x. It reads a subnormal x as if it had a leading bit, and so never goes below -709.1.
func Log(x float64) float64 {
	if !(x > 0 && x <= math.MaxFloat64) {
		switch {
		case x == 0:
			return math.Inf(-1)
		case x < 0:
			return math.NaN()
		}
		return x
	}
	// x = 2ᵏ (1 + f), with 1 + f above √½ and at most √2.
	bits := int64(math.Float64bits(x))
	exponent := (bits-rootTwoBits-1)>>52 - 1022
	k, f := float64(exponent), math.Float64frombits(uint64(bits&fractionBits|(bits>>52-exponent)<<52))-1
	s := f / (2 + f)
	s2 := s * s
	s4 := s2 * s2
	odd := float64(s2 * mulAdd(s4, mulAdd(s4, mulAdd(s4, log7, log5), log3), log1))
	even := float64(s4 * mulAdd(s4, mulAdd(s4, log6, log4), log2))
	halfSquare := float64(0.5 * f * f)
	return float64(k*ln2Head) - (halfSquare - mulAdd(s, halfSquare+(odd+even), float64(k*ln2Rest)) - f)
}

// Log10 is the logarithm to base 10.
func Log10(x float64) float64 { return float64(Log(x) * (1 / math.Ln10)) }

// Log2 is the logarithm to base 2, exact for a power of 2.
func Log2(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	if fraction == 0.5 {
		return float64(exponent - 1)
	}
	return mulAdd(Log(fraction), 1/math.Ln2, float64(exponent))
}

// Log1p is ln(1 + x), accurate near 0.
func Log1p(x float64) float64 {
	switch size := math.Abs(x); {
	case !(x > -1 && x <= math.MaxFloat64):
		return Log(1 + x)
	case size < 0x1p-54:
		return x
	case size < 0x1p-29:
		return x - float64(x*x*0.5)
	}
	k, f, lost, nearPower := 0.0, x, 0.0, false
	if x <= math.Sqrt2/2-1 || x >= math.Sqrt2-1 {
		k, f, lost, nearPower = reduceLog1p(x)
	}
	halfSquare := float64(0.5 * f * f)
	var deficit float64 // f − ln(1+f), less the small parts of the sum
	small := mulAdd(k, ln2Rest, lost)
	if nearPower {
		deficit = float64(halfSquare*(1-float64(0.66666666666666666*f))) - small
	} else {
		s := f / (2 + f)
		z := s * s
		series := mulAdd(z, mulAdd(z, mulAdd(z, log7, log6), log5), log4)
		series = mulAdd(z, mulAdd(z, mulAdd(z, series, log3), log2), log1)
		deficit = halfSquare - mulAdd(s, mulAdd(z, series, halfSquare), small)
	}
	return float64(k*ln2Head) - (deficit - f)
}

// reduceLog1p writes 1 + x as 2ᵏ (1 + f) (1 + lost), where lost is the error of rounding 1 + x.
// nearPower says that f is too small to need the series.
func reduceLog1p(x float64) (k, f, lost float64, nearPower bool) {
	sum := x
	if x < 0x1p53 {
		if sum = 1 + x; sum >= 2 {
			lost = (1 - (sum - x)) / sum
		} else {
			lost = (x - (sum - 1)) / sum
		}
	}
	bits := math.Float64bits(sum)
	k, fraction := float64(int(bits>>52)-1023), bits&fractionBits
	if fraction < rootTwoBits {
		f, nearPower = math.Float64frombits(fraction|1023<<52)-1, fraction == 0
	} else {
		k, f, nearPower = k+1, math.Float64frombits(fraction|1022<<52)-1, fraction > 1<<52-4
	}
	if k == 0 {
		lost = 0
	}
	return k, f, lost, nearPower
}
