package terminal

import (
	"maps"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// basis says what the terms beside a fit's coefficients stand for, as they look like plain powers.
func (s *Screen) basis(b result.Basis, independent bool) {
	if b.Inputs == nil {
		return
	}
	about := "orthonormal polynomials, not powers. In a term, x^2 is the polynomial of degree 2 in (x - mean)/sd " +
		"that has mean 0 and variance 1 under the distribution of x above."
	if !independent {
		about += " The inputs are dependent, so the squared coefficients do not sum to the variance."
	}
	s.flow(span{faint, "  basis: "}, about+" --json has the recurrences, and --python prints the fit as code.", 4)
	inputs := map[string][]string{}
	for _, p := range b.Inputs {
		family := p.Family
		if p.Labels != nil {
			family += ", in the label's number"
		}
		inputs[family] = append(inputs[family], p.Input)
	}
	for _, family := range slices.Sorted(maps.Keys(inputs)) {
		s.flow(span{faint, "    " + family + ": "}, strings.Join(inputs[family], ", "), 6)
	}
	s.gap()
}
