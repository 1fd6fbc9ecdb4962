package view

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// Span writes an axis, as in "day 0 to 119".
func Span(axis result.Axis) string {
	return axis.Name + " " + General(axis.Values[0].Value) + " to " + General(axis.Values[len(axis.Values)-1].Value)
}

// TotalCourse returns an input's total index at each step of a series. It is NaN where
// the variance is under 1% of its peak, as a share of next to nothing says little.
func (f *Finding) TotalCourse(input string) []float64 {
	const notable = 0.01
	i := slices.IndexFunc(f.Steps.Total, func(c result.Course) bool { return c.Name == input })
	if i < 0 || len(f.Steps.Variance) != len(f.Steps.Total[i].Values) {
		return nil
	}
	course, variance := f.Steps.Total[i].Values.Floats(), f.Steps.Variance.Floats()
	peak := slices.Max(variance)
	for step, v := range variance {
		if v < notable*peak {
			course[step] = math.NaN()
		}
	}
	return course
}

// Highest returns the step with the largest value, or -1 if none is defined.
func Highest(values []float64) int {
	best := -1
	for step, v := range values {
		if !math.IsNaN(v) && (best < 0 || v > values[best]) {
			best = step
		}
	}
	return best
}
