package dataset

import (
	"math"
	"math/bits"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// The spacing of float64s at 1, and the least that has all its digits.
const (
	Epsilon        = 0x1p-52
	SmallestNormal = 0x1p-1022
)

// relativeSpread returns the range of y over its largest magnitude.
func relativeSpread(y []float64) float64 {
	lo, hi := slices.Min(y), slices.Max(y)
	if lo == hi {
		return 0
	}
	size := max(-lo, hi)
	return hi/size - lo/size
}

// IsConstant reports whether y is constant, exactly or in all but its last few bits.
func IsConstant(y []float64) bool { return relativeSpread(y) <= 256*Epsilon }

// IsRoundingNoise reports whether an output is a constant plus rounding errors
// too large for isFlat. q2 is the score of a fit to it. Size alone cannot tell,
// since 1e12 ± 1 and ±1e-20 are both real outputs, so it takes two signs.
func IsRoundingNoise(y []float64, q2 float64) bool {
	const lowBits, fewValues = 0x1p20 * Epsilon, 32
	predictable := q2 >= 0.5
	if relativeSpread(y) <= lowBits {
		distinct := len(slices.Compact(slices.Sorted(slices.Values(y))))
		return !predictable || (distinct <= min(fewValues, len(y)/2) && q2 < 0.999)
	}
	// What is left of a cancellation such as sin² + cos² − 1 is tiny, with few bits set.
	const mantissa, fewBits, tiny = 52, 16, 1e-7
	return !predictable && !slices.ContainsFunc(y, func(v float64) bool {
		return math.Abs(v) > tiny || bits.TrailingZeros64(math.Float64bits(v)) < mantissa-fewBits
	})
}

// Explained returns 1 − Σ miss² / Σ (y − ȳ)², or NaN for a constant y.
func Explained(y, miss []float64) float64 {
	if IsConstant(y) {
		return math.NaN()
	}
	scaled := pce.Scale(y)
	ratio := linalg.Norm(miss) / scaled.Scale / linalg.Norm(scaled.Values)
	return 1 - ratio*ratio
}
