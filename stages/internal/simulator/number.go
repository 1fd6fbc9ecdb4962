package simulator

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	// Fortran writes D or Q for E, and drops the letter before three digits. It
	// always writes a point then, which tells 1.5+103 from a range such as 10-200.
	decimal      = regexp.MustCompile(`^([-+]?(?:\d+\.?\d*|\.\d+))(?:[eEdDqQ]([-+]?\d+))?$`)
	bareExponent = regexp.MustCompile(`^([-+]?\d?\.\d+)([-+][1-9]\d\d)$`)
	// failedNumber is what programs print where a number failed.
	failedNumber = regexp.MustCompile(`(?i)^(?:[-+]?(?:nan(?:\(.*\))?|inf|infinity)|\*+|na|null|none|)$`)
)

// splitNumber returns a number's digits and exponent, which may be "".
func splitNumber(text string) (digits, exponent string, ok bool) {
	m := decimal.FindStringSubmatch(text)
	if m == nil {
		if m = bareExponent.FindStringSubmatch(text); m == nil {
			return "", "", false
		}
	}
	return m[1], m[2], true
}

// parseNumber reads the whole of a text as a finite decimal number.
func parseNumber(text string) (float64, error) {
	text = strings.TrimSpace(text)
	digits, exponent, ok := splitNumber(text)
	switch {
	case strings.HasPrefix(text, "**"):
		return 0, fmt.Errorf("is %q: the number overflowed the program's own format", abridge(text))
	case !ok && text != "" && failedNumber.MatchString(text):
		return 0, fmt.Errorf("is %s, not a finite number", abridge(text))
	case !ok:
		return 0, fmt.Errorf("is %q, not a number", abridge(text))
	case exponent != "":
		digits += "e" + exponent
	}
	v, err := strconv.ParseFloat(digits, 64)
	if err != nil {
		return 0, fmt.Errorf("is %s, not a finite number in 64 bits", abridge(text))
	}
	return v, nil
}

// numberLike reports whether a text is a number or stands for a failed one.
func numberLike(text string) bool {
	_, _, ok := splitNumber(text)
	return ok || failedNumber.MatchString(text)
}

// roundsTo reports whether a text may be v, printed with fewer digits or after
// passing through single precision.
func roundsTo(v float64, text string) bool {
	printed, err := parseNumber(text)
	digits, exponent, _ := splitNumber(text)
	_, decimals, _ := strings.Cut(digits, ".")
	scale, _ := strconv.Atoi(exponent)
	return err == nil && math.Abs(printed-v) <= 0.5*math.Pow10(scale-len(decimals))+1e-6*math.Abs(v)
}
