package linalg

import "math"

// The functions here work entry by entry, and dst may be x. They are good to a few
// units in the last place and, unlike those of package math, have the same bits on
// every processor. None takes NaN.

// Exp sets dst = eˣ. It holds x to [−708, 709], so the result is finite and positive.
func Exp(dst, x []float64) {
	sameLength(len(dst), len(x))
	for i := expVector(dst, x); i < len(x); i++ {
		dst[i] = exp(x[i])
	}
}

// Log sets dst = ln x. It raises x to at least 2⁻¹⁰²², so the result is finite.
func Log(dst, x []float64) {
	sameLength(len(dst), len(x))
	for i := logVector(dst, x); i < len(x); i++ {
		dst[i] = log(x[i])
	}
}

// Tanh sets dst = tanh x. Its error is absolute, not relative.
func Tanh(dst, x []float64) {
	sameLength(len(dst), len(x))
	for i := tanhVector(dst, x); i < len(x); i++ {
		dst[i] = 1 - 2/(exp(x[i]+x[i])+1)
	}
}

// SoftAbs sets dst = √(x² + rounding): the absolute value, with its corner rounded.
func SoftAbs(dst, x []float64, rounding float64) {
	sameLength(len(dst), len(x))
	for i := softAbsVector(dst, x, rounding); i < len(x); i++ {
		dst[i] = math.Sqrt(math.FMA(x[i], x[i], rounding))
	}
}

// Matern sets dst = (1 + r + r²/3) e⁻ʳ, the Matérn 5/2 kernel at the squared distances
// x = r², and decay = (1 + r) e⁻ʳ, which is −6 times its derivative in x. A negative x counts as 0.
func Matern(dst, decay, x []float64) {
	sameLength(len(dst), len(x))
	sameLength(len(decay), len(x))
	for i := maternVector(dst, decay, x); i < len(x); i++ {
		square := max(x[i], 0)
		r := math.Sqrt(square)
		e := exp(-r)
		dst[i], decay[i] = math.FMA(square, 1.0/3, 1+r)*e, (1+r)*e
	}
}

// Order swaps entries of lo and hi, so that lo has the lesser of each pair.
func Order(lo, hi []float64) {
	sameLength(len(lo), len(hi))
	for i := orderVector(lo, hi); i < len(lo); i++ {
		if !(lo[i] < hi[i]) {
			lo[i], hi[i] = hi[i], lo[i]
		}
	}
}

const (
	// Adding roundingShift rounds a small number to a whole one, and leaves that in the low bits.
	roundingShift   = 0x1.8p52
	ln2High, ln2Low = 0x1.62e42fee00000p-1, 0x1.a39ef35793c76p-33
	rootHalfBits    = 0x3fe6a09e667f3bcd
	oneBits         = 0x3ff0000000000000
	mantissaBits    = 1<<52 - 1
)

// The Taylor series of eʳ, and of ln((1 + s)/(1 − s))/s in s², from the highest power down.
var (
	expSeries = [13]float64{1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1, 1}
	logSeries = [10]float64{2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3, 2}
)

func series(coef []float64, x float64) float64 {
	sum := coef[0]
	for _, c := range coef[1:] {
		sum = math.FMA(sum, x, c)
	}
	return sum
}

// exp writes x as k ln 2 + r, and adds k to the exponent of eʳ.
func exp(x float64) float64 {
	x = min(max(x, -708), 709)
	shifted := math.FMA(x, math.Log2E, roundingShift)
	k := shifted - roundingShift
	r := math.FMA(-k, ln2Low, math.FMA(-k, ln2High, x))
	return math.Float64frombits(math.Float64bits(series(expSeries[:], r)) + math.Float64bits(shifted)<<52)
}

// log writes x as 2ᵏ m, with m between √½ and √2.
func log(x float64) float64 {
	bits := math.Float64bits(max(x, 0x1p-1022)) + (oneBits - rootHalfBits)
	k, m := float64(int(bits>>52)-1023), math.Float64frombits(bits&mantissaBits+rootHalfBits)
	s := (m - 1) / (m + 1)
	return math.FMA(k, math.Ln2, float64(s*series(logSeries[:], float64(s*s))))
}
