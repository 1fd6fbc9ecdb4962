package rounding

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
)

// Coarse describes values that were printed with too few digits for their spread.
type Coarse struct {
	// Distinct counts the values, and Step is the unit of the last digit of a typical one.
	Distinct int
	Step     float64
	// Share is that of the variance which is rounding error.
	Share float64
}

// TooFewDigits reports whether sorted values differ only in their last digit or two.
// Counts, scores and tenths are taken to be exact.
func TooFewDigits(sorted []float64) (c Coarse, found bool) {
	const fewestRuns, harmless = 20, 1e-3
	distinct := slices.Compact(slices.Clone(sorted))
	if len(sorted) < fewestRuns || len(distinct) < 2 || 3*len(distinct) > 2*len(sorted) {
		return c, false
	}
	// The format had so many significant digits, or ended at this power of ten.
	digits, lastPlace := 0, math.MaxInt
	for _, v := range distinct {
		if v != 0 {
			count, exponent := decimalDigits(v)
			digits, lastPlace = max(digits, count), min(lastPlace, exponent-count+1)
		}
	}
	step := func(v float64) float64 {
		if _, exponent := decimalDigits(v); v != 0 {
			return math.Pow10(max(lastPlace, exponent-digits+1))
		}
		return math.Pow10(lastPlace)
	}
	// Rounding fills neighbouring steps, where the levels of a discrete output lie further apart.
	adjacent := 0
	for i, v := range distinct[1:] {
		if v-distinct[i] < 1.5*min(step(v), step(distinct[i])) {
			adjacent++
		}
	}
	if looksCounted(digits, lastPlace, len(distinct)) || digits > 12 || 2*adjacent < len(distinct) {
		return c, false
	}
	c = Coarse{Distinct: len(distinct), Step: step(sorted[len(sorted)/2])}
	inSteps := make([]float64, len(sorted))
	for i, v := range sorted {
		inSteps[i] = (v - sorted[0]) / c.Step
	}
	c.Share = min(1, 1/(12*stat.Variance(inSteps, nil)))
	return c, c.Share > harmless
}

// looksCounted reports whether values of so many digits, which end at a power of ten, may well be exact.
func looksCounted(digits, lastPlace, distinct int) bool {
	switch {
	case lastPlace < 0:
		return lastPlace == -1 && digits == 1 // tenths
	case lastPlace == 0:
		return digits < 4 // counts
	case lastPlace < 3:
		return digits < 3 // tens and hundreds
	}
	return digits == 1 && distinct == 2 // a switch
}

// decimalDigits returns the significant digits of the shortest decimal for v, and its power of ten.
func decimalDigits(v float64) (count, exponent int) {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e")
	exponent, _ = strconv.Atoi(power)
	return max(1, len(mantissa)-1), exponent
}
