package rounding

import (
	"math"
	"slices"
)

// SampleFrom returns the law of some equally likely values. It leaves out those that are not
// finite, and is empty if none is.
func SampleFrom(values []float64) (s Sample) {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	slices.Sort(values)
	for i, v := range values {
		if i == 0 || v != values[i-1] {
			s.Values, s.Weights = append(s.Values, v), append(s.Weights, 0)
		}
		s.Weights[len(s.Weights)-1] += 1 / float64(len(values))
	}
	return s
}
