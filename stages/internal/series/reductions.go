package series

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Reduction makes one number of a series.
type Reduction struct {
	// Argument names what it takes after the series, or is "".
	Argument string
	// of is given the axis, its Widths, and finite values.
	of func(at, widths, y []float64, argument float64) float64
}

// Reductions are by the name that a formula calls them by.
var Reductions = map[string]Reduction{
	"peak":           {"", func(_, _, y []float64, _ float64) float64 { return slices.Max(y) }},
	"trough":         {"", func(_, _, y []float64, _ float64) float64 { return slices.Min(y) }},
	"final":          {"", func(_, _, y []float64, _ float64) float64 { return y[len(y)-1] }},
	"mean":           {"", mean},
	"time_of_peak":   {"", timeOfPeak},
	"first_crossing": {"level", firstCrossing},
	"value_at":       {"time", valueAt},
}

// Over returns the reduction as a function of the values on an axis. That gives NaN if any is not finite.
func (r Reduction) Over(a Axis) func(y []float64, argument float64) float64 {
	widths := a.Widths()
	return func(y []float64, argument float64) float64 {
		if math.IsNaN(argument) || slices.ContainsFunc(y, func(v float64) bool { return !linalg.Finite(v) }) {
			return math.NaN()
		}
		return r.of(a.Values, widths, y, argument)
	}
}

func mean(_, widths, y []float64, _ float64) (sum float64) {
	for i, v := range y {
		sum += float64(widths[i] * v)
	}
	return sum
}

// timeOfPeak takes the top of the parabola through the highest step and its neighbours,
// so that it does not move in jumps of one step.
func timeOfPeak(at, _, y []float64, _ float64) float64 {
	i := slices.Index(y, slices.Max(y))
	if i == 0 || i == len(y)-1 {
		return at[i]
	}
	rise, fall := (y[i]-y[i-1])/(at[i]-at[i-1]), (y[i]-y[i+1])/(at[i+1]-at[i])
	return between(float64((at[i-1]+at[i])/2), float64((at[i]+at[i+1])/2), rise/(rise+fall))
}

// firstCrossing is the end of the axis for a series that stays on the side where it starts.
func firstCrossing(at, _, y []float64, level float64) float64 {
	if y[0] == level {
		return at[0]
	}
	for i := 1; i < len(y); i++ {
		if y[i] == level || y[i] < level != (y[0] < level) {
			return between(at[i-1], at[i], (level-y[i-1])/(y[i]-y[i-1]))
		}
	}
	return at[len(at)-1]
}

func valueAt(at, _, y []float64, t float64) float64 {
	if t < at[0] || t > at[len(at)-1] {
		return math.NaN()
	}
	i, share := locate(at, t)
	return between(y[i], y[min(i+1, len(y)-1)], share)
}
