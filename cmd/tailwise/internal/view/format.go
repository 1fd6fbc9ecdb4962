package view

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// Undefined is written for a number that has no value.
const Undefined = "n/a"

// A Format writes a number.
type Format func(float64) string

// General writes at least five digits, and no exponent for large numbers below 1e9.
func General(v float64) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return Undefined
	case v == 0:
		return "0" // not -0
	case size >= 1e4 && size < 1e9:
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 5, 64)
}

// Fixed writes the given decimals, and no sign if they are all zero. A large number gets none.
func Fixed(v float64, decimals int) string {
	if math.IsNaN(v) || math.Abs(v) >= 1e4 {
		return General(v)
	}
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// Share writes an index or a weight.
func Share(v float64) string { return Fixed(v, 3) }

// Brief writes three digits.
func Brief(v float64) string { return strconv.FormatFloat(v, 'g', 3, 64) }

// LeastPercent is the smallest fraction that is written as a percentage.
const LeastPercent = 1e-4

// scientific writes "2.5e-6", with no zero in the exponent.
func scientific(v float64, decimals int) string {
	return strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(v, 'e', decimals, 64))
}

// Exact writes a number that the user gave.
func Exact(v float64) string {
	if size := math.Abs(v); size >= 1e9 || size > 0 && size < 1e-4 {
		return scientific(Significant(v, 12), -1)
	}
	return strconv.FormatFloat(Significant(v, 12), 'f', -1, 64)
}

// toNearest returns a format whose last digit is the first digit of step.
func toNearest(step float64) Format {
	last := math.Floor(math.Log10(step))
	return func(v float64) string {
		switch {
		case math.IsNaN(v+last) || math.IsInf(v+last, 0):
			return General(v)
		case math.Abs(v) < math.Pow(10, last)/2:
			return "0"
		case last < -7 || math.Abs(v) >= 1e9:
			return scientific(v, int(min(max(math.Floor(math.Log10(math.Abs(v)))-last, 0), 15)))
		}
		return strconv.FormatFloat(v, 'f', int(max(-last, 0)), 64)
	}
}

// Chance writes a probability with two digits, as in "0.73%", "99.973%" or "3.2e-6".
func Chance(p float64) string { return chancesLike(p, 2)(p) }

// chancesLike writes probabilities in the notation that suits one of them, so that an interval's ends compare at a glance.
func chancesLike(model float64, digits int) Format {
	return func(p float64) string {
		switch {
		case !(p > 0 && p < 1):
			return Percent(p)
		case model < LeastPercent || p < LeastPercent/100:
			return scientific(p, digits-1)
		}
		return toNearest(100*Significant(min(p, 1-p), digits)*1.0001/math.Pow10(digits-1))(100*p) + "%"
	}
}

// Percent writes a fraction as in "2.5%", or a tiny one as in "1e-6".
func Percent(fraction float64) string {
	if math.IsNaN(fraction) {
		return Undefined
	} else if fraction > 0 && fraction < LeastPercent {
		return scientific(Significant(fraction, 3), -1)
	}
	return strconv.FormatFloat(Significant(100*fraction, 3), 'f', -1, 64) + "%"
}

// Score writes a Q² or an R² with more decimals the nearer it is to 1, since
// what matters is how far it falls short.
func Score(v float64) string {
	switch {
	case v < -10:
		return General(v)
	case v < 0.99:
		return Fixed(v, 3)
	case v < 0.999:
		return Fixed(v, 4)
	}
	return Fixed(v, 6)
}

// PValue writes a p-value, which is never truly 0.
func PValue(p float64) string {
	if p < 1e-16 {
		return "<1e-16"
	}
	return strconv.FormatFloat(p, 'g', 2, 64)
}

// Significant rounds to so many digits.
func Significant(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
	return rounded
}

// denoised drops the rounding error from a number whose natural size is 1.
func denoised(v float64) float64 { return math.Round(v*1e9) / 1e9 }

// printed returns v as a reader sees it, and 0 if it is undefined.
func (format Format) printed(v float64) float64 {
	v, _ = strconv.ParseFloat(format(OrZero(v)), 64)
	return v
}

// OrZero returns 0 in place of NaN.
func OrZero(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return v
}

// Estimate writes a number for a table, with its standard deviation over replicates if it has one.
func Estimate(n result.Number, format Format) string {
	switch {
	case !n.Defined():
		return Undefined
	case math.IsNaN(n.SD):
		return format(n.Value)
	}
	return format(n.Value) + " ± " + format(n.SD)
}

// Varies reports whether a number's deviation over replicates moves the digits that are written.
func Varies(n result.Number, format Format) bool {
	return n.SD > 0 && format(n.Value-n.SD) != format(n.Value+n.SD)
}

// InText writes a number for running text, with two digits of its deviation if it [Varies].
func InText(n result.Number, format Format) string {
	if Varies(n, format) {
		return format(n.Value) + " ± " + strconv.FormatFloat(n.SD, 'g', 2, 64)
	}
	n.SD = math.NaN()
	return Estimate(n, format)
}

// Interval writes a number's 95% interval.
func Interval(n result.Number, format Format) string {
	if math.IsNaN(n.Low) {
		return Undefined
	}
	return "[" + format(n.Low) + ", " + format(n.High) + "]"
}

// WithMargin writes a number with its deviation over replicates, or else with the
// distance to the far end of its interval, rounded up to three decimals.
func WithMargin(n result.Number, format Format) string {
	if !n.Defined() || !math.IsNaN(n.SD) {
		return Estimate(n, format)
	}
	margin := math.Ceil(1000*denoised(max(n.Value-n.Low, n.High-n.Value))) / 1000
	return fmt.Sprintf("%s ± %5s", format(n.Value), format(margin))
}

// Count writes "1 stage" or "1,400 stages".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Thousands(n) + " " + noun
}

// Thousands writes n, which is not negative, with commas.
func Thousands(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Thousands(n/1000), n%1000)
}

// WithUnit writes "sag (mm)", or the name alone if there is no unit.
func WithUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

// SetName writes the set of inputs "a,b" as "a × b".
func SetName(set string) string { return strings.ReplaceAll(set, ",", " × ") }
