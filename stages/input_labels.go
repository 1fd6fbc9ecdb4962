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

// unordered tells which of some inputs have more than two labels, by their
// blocks or else by the tables that the stage comes from.
func (c *checker) unordered(names []string) []bool {
	flags := make([]bool, len(names))
	mark := func(name string, d Distribution) {
		if d.Unordered() && slices.Contains(names, name) {
			flags[slices.Index(names, name)] = true
		}
	}
	for _, input := range c.scope.Inputs {
		mark(input.Name, input.Distribution)
	}
	seen := map[*Stage]bool{}
	for queue := c.stage.Upstream(); len(queue) > 0; queue = queue[1:] {
		s := queue[0]
		if seen[s] || s.invalid {
			continue
		}
		seen[s], queue = true, append(queue, s.upstream...)
		if t, ok := s.config.(*dataTable); ok {
			for j, labels := range t.labels {
				mark(t.law.Inputs[j], Distribution{Labels: labels})
			}
		}
	}
	return flags
}

// needOrdered refuses inputs along which there is no direction. what is the
// subject of a sentence, such as "A subspace".
func (c *checker) needOrdered(attribute, what string, inputs []string) {
	if j := slices.Index(c.unordered(inputs), true); j >= 0 {
		c.refuse(attribute, "Labels have no order", "%s needs inputs that lie along a line, but %s has more than two labels.\n"+
			`Give it numbers in place of labels, or use a fit with solver = "lars" and its Sobol' indices.`, what, inputs[j])
	}
}
