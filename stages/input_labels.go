package stages

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

// LabelledDistribution returns the discrete law on some labels, with equal
// weights if weights is nil. In tables and formulas, a label is its place in the
// result's Labels.
func LabelledDistribution(labels []string, weights []float64) (Distribution, error) {
	return dist.Labelled(labels, weights)
}

// unordered tells which of some inputs are declared with more than two labels.
func (s *Scope) unordered(names []string) []bool {
	flags := make([]bool, len(names))
	for _, input := range s.Inputs {
		if input.Distribution.Unordered() {
			if j := slices.Index(names, input.Name); j >= 0 {
				flags[j] = true
			}
		}
	}
	return flags
}

// needOrdered refuses inputs along which there is no direction. what is the
// subject of a sentence, such as "A subspace".
func (c *checker) needOrdered(attribute, what string, inputs []string) {
	if j := slices.Index(c.scope.unordered(inputs), true); j >= 0 {
		c.refuse(attribute, "Labels have no order", "%s needs inputs that lie along a line, but %s has more than two labels.\n"+
			`Give it numbers in place of labels, or use a fit with solver = "lars" and its Sobol' indices.`, what, inputs[j])
	}
}
