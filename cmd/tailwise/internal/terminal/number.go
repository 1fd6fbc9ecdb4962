package terminal

import (
	"math"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

const undefined = "n/a"

// fixed writes v with the given decimals, and no sign if they are all zero.
func fixed(v float64, decimals int) string {
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// share writes an index or a weight.
func share(v float64) string { return fixed(v, 3) }

// general writes at least five digits, and no exponent for whole numbers or
// large ones below 1e9.
func general(v float64) string {
	if size := math.Abs(v); size < 1e9 && (size >= 1e4 || v == math.Trunc(v)) {
		return fixed(v, 0)
	}
	return strconv.FormatFloat(v, 'g', 5, 64)
}

// score writes a Q² or an R² with more decimals the nearer it is to 1, since
// what matters is how far it falls short.
func score(v float64) string {
	switch {
	case v < -10:
		return general(v)
	case v < 0.99:
		return fixed(v, 3)
	case v < 0.999:
		return fixed(v, 4)
	}
	return fixed(v, 6)
}

// estimate writes the number at path in one output's result, with its standard
// deviation over replicates where there is one.
func estimate(result stages.Result, format func(float64) string, path ...string) string {
	v, ok := result.Get(path...).Float()
	if !ok {
		return undefined
	}
	if sd, ok := result.Get("sd").Get(path...).Float(); ok {
		return format(v) + " ± " + format(sd)
	}
	return format(v)
}

// measure is estimate for running text: it leaves out a deviation too small to
// move the digits shown, and gives others two digits.
func measure(result stages.Result, format func(float64) string, path ...string) string {
	v, ok := result.Get(path...).Float()
	if !ok {
		return undefined
	}
	if sd, _ := result.Get("sd").Get(path...).Float(); format(v-sd) != format(v+sd) {
		return format(v) + " ± " + strconv.FormatFloat(sd, 'g', 2, 64)
	}
	return format(v)
}
