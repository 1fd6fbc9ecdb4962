package stages

import (
	"math"
	"math/bits"
	"slices"
)

const (
	epsilon        = 0x1p-52
	smallestNormal = 0x1p-1022 // below it, a float64 loses digits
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

// isFlat reports whether y is constant, exactly or in all but its last few bits.
func isFlat(y []float64) bool { return relativeSpread(y) <= 256*epsilon }

// isRoundingNoise reports whether an output is a constant plus rounding errors
// too large for isFlat. q2 is the score of a fit to it. Size alone cannot tell,
// since 1e12 ± 1 and ±1e-20 are both real outputs, so it takes two signs.
func isRoundingNoise(y []float64, q2 float64) bool {
	const lowBits, fewValues = 0x1p20 * epsilon, 32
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
