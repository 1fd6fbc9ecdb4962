// Package series holds what an output over time, frequency or position needs: its
// axis, interpolation to it, and the numbers that sum a series up.
//
// In a table, a series is a column for each step, named as by [Axis.Column].
package series

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// MostSteps bounds the length of a series.
const MostSteps = 100_000

// An Axis lists the steps of one output.
type Axis struct {
	Output string `json:"output"`
	// Name says what the steps are, such as "day".
	Name string `json:"name"`
	// Values rise.
	Values []float64 `json:"values"`
}

// Check returns what is wrong with the values, as a sentence.
func (a Axis) Check() error {
	if n := len(a.Values); n < 2 || n > MostSteps {
		return fmt.Errorf("A series has from 2 to %d steps, but this has %d.", MostSteps, n)
	}
	for i, v := range a.Values {
		if !linalg.Finite(v) {
			return errors.New("The values of a series must be finite.")
		} else if i > 0 && v <= a.Values[i-1] {
			return fmt.Errorf("The values of a series must rise, but %v follows %v.", v, a.Values[i-1])
		}
	}
	return nil
}

// String tells axes apart, in one short line.
func (a Axis) String() string {
	sum := sha256.Sum256(fmt.Append(nil, a.Values))
	return fmt.Sprintf("%d steps of %q from %v to %v (%x)", len(a.Values), a.Name, a.Values[0], a.Values[len(a.Values)-1], sum[:16])
}

// Equal reports whether two axes are the same.
func (a Axis) Equal(b Axis) bool {
	return a.Output == b.Output && a.Name == b.Name && slices.Equal(a.Values, b.Values)
}

// Column names one step, as in "infected[day=30]".
func (a Axis) Column(step int) string {
	return a.Output + "[" + a.Name + "=" + strconv.FormatFloat(a.Values[step], 'g', -1, 64) + "]"
}

// Columns names every step of some series.
func Columns(axes ...Axis) (names []string) {
	for _, a := range axes {
		for step := range a.Values {
			names = append(names, a.Column(step))
		}
	}
	return names
}

// Find returns the axis of an output, or nil.
func Find(axes []Axis, output string) *Axis {
	if i := slices.IndexFunc(axes, func(a Axis) bool { return a.Output == output }); i >= 0 {
		return &axes[i]
	}
	return nil
}

// Outputs names the series.
func Outputs(axes []Axis) (names []string) {
	for _, a := range axes {
		names = append(names, a.Output)
	}
	return names
}

// Sorted returns the axes in order of their outputs.
func Sorted(axes []Axis) []Axis {
	return slices.SortedFunc(slices.Values(axes), func(a, b Axis) int { return strings.Compare(a.Output, b.Output) })
}

// Split sorts names into the outputs that are one number, and the axes of the others.
func Split(names []string, axes []Axis) (scalars []string, chosen []Axis) {
	for _, name := range names {
		if a := Find(axes, name); a != nil {
			chosen = append(chosen, *a)
		} else {
			scalars = append(scalars, name)
		}
	}
	return scalars, chosen
}

// Widths returns the share of the axis that each step stands for. They are equal if the steps are even.
func (a Axis) Widths() []float64 {
	last := len(a.Values) - 1
	widths, sum := make([]float64, last+1), 0.0
	for i := range widths {
		lo, hi := max(i-1, 0), min(i+1, last)
		widths[i] = (a.Values[hi] - a.Values[lo]) / float64(hi-lo)
		sum += widths[i]
	}
	for i := range widths {
		widths[i] /= sum
	}
	return widths
}

// Interpolate returns y, given at a solver's own steps, at those of the axis. It joins
// them by straight lines and never extrapolates. Its error completes "The series ...".
func (a Axis) Interpolate(at, y []float64) ([]float64, error) {
	if at[0] > at[len(at)-1] {
		at, y = slices.Clone(at), slices.Clone(y)
		slices.Reverse(at)
		slices.Reverse(y)
	}
	for i := 1; i < len(at); i++ {
		if at[i] < at[i-1] {
			return nil, fmt.Errorf("goes back from %s = %v to %v, as if it held two series", a.Name, at[i-1], at[i])
		}
	}
	const printed = 1e-5 // An end may be off by what six digits lose.
	last := len(a.Values) - 1
	slack := func(end, next int) float64 {
		return min(printed*max(math.Abs(a.Values[end]), a.Values[last]-a.Values[0]), math.Abs(a.Values[next]-a.Values[end])/10)
	}
	if at[0] > a.Values[0]+slack(0, 1) || at[len(at)-1] < a.Values[last]-slack(last, last-1) {
		return nil, fmt.Errorf("runs from %s = %v to %v, but its values are declared from %v to %v", a.Name, at[0], at[len(at)-1], a.Values[0], a.Values[last])
	}
	values := make([]float64, len(a.Values))
	for step, t := range a.Values {
		i, share := locate(at, t)
		values[step] = between(y[i], y[min(i+1, len(y)-1)], share)
	}
	return values, nil
}

// locate returns the last step that is not after t, and how far t is on the way to the next.
func locate(at []float64, t float64) (step int, share float64) {
	next, _ := slices.BinarySearch(at, math.Nextafter(t, math.Inf(1)))
	if next == 0 || next == len(at) {
		return max(next-1, 0), 0
	}
	return next - 1, (t - at[next-1]) / (at[next] - at[next-1])
}

func between(a, b, share float64) float64 { return a + float64(share*(b-a)) }
