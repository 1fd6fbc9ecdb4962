package tables

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tailwise-uq/tailwise/stages/internal/tabular"
)

// These match what plainName returns.
var (
	dakotaResponse = regexp.MustCompile(`^(responsefn|objfn|nlnineqcon|nlneqcon|leastsqterm)\d*$`)
	outputName     = regexp.MustCompile(`^(out|outputs?|response|result|qoi|objective|obj)\d*$`)
	outputPrefix   = regexp.MustCompile(`(?i)^(out|outputs?|responses?|results?|qoi|objectives?)[.:/]\s*\pL`)
	inputName      = regexp.MustCompile(`^(x|in|input|param|parameter|var|factor|theta|xi|[cd]dv|[cd]sv|(n|ln|u|lu|t|e|b|ga|gu|f|w)uv)\d+$`)
	inputPrefix    = regexp.MustCompile(`(?i)^(in|inputs?|params?|parameters?)[.:/_]\s*\pL`)
	letterY        = regexp.MustCompile(`^y\d*$`)
)

// lettersAndDigits folds case, and writes every sign of a derivative as d.
func lettersAndDigits(name string) string {
	return strings.Map(func(r rune) rune {
		if r == '∂' {
			return 'd'
		} else if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

func plainName(header string) string { return lettersAndDigits(tabular.WithoutUnit(header)) }

func (m *member) isNamedAsInput() bool {
	return inputName.MatchString(plainName(m.Header)) || inputPrefix.MatchString(m.Header)
}

// stem is what the names of a numbered run of columns share, or "".
func (m *member) stem() string {
	name := plainName(m.Header)
	if digits := tabular.Suffix(name); digits != "" {
		return strings.TrimSuffix(name, digits) + "#"
	}
	return ""
}

func (c *cast) findOutputsByName() {
	open := c.with("")
	ys := filter(open, func(m *member) bool { return letterY.MatchString(plainName(m.Header)) })
	// y is a coordinate where it stands among the others, or beside z.
	yIsOutput := len(ys) > 0 && len(ys) < len(open) && (slices.Equal(ys, open[len(open)-len(ys):]) || slices.Equal(ys, open[:len(ys)]) && open[len(ys)].isNamedAsInput())
	for _, m := range open {
		switch name := plainName(m.Header); {
		case dakotaResponse.MatchString(name):
			m.set(outputRole, "Dakota's name for a response")
		case outputName.MatchString(name), outputPrefix.MatchString(m.Header), yIsOutput && slices.Contains(ys, m) && (c.given.Outputs == nil || name != "y"):
			m.set(outputRole, "named as one")
		}
	}
}
