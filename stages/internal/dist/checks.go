package dist

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// A variance must neither overflow nor underflow.
	leastSpread, mostSpread = 1e-150, 1e150
	// leastResolution is the least sd/|mean|: about a thousand float64 values to an sd.
	leastResolution = 0x1p-42
	// The incomplete beta and gamma functions lose their accuracy outside these shapes.
	leastShape, mostShape = 1e-3, 1e5
)

var (
	errTooWide = errors.New("is too wide for 64-bit numbers: its values or its variance overflow. " +
		"Check the parameters, or use a larger unit.")
	errTooNarrow = errors.New("is too narrow for 64-bit numbers to tell its values apart. " +
		"Widen it, use a smaller unit, or make the input an offset from its centre.")
)

// representable refuses a law that float64 cannot hold.
func representable(l law) error {
	mean, sd := l.Moments()
	if !finite(mean) || !(sd <= mostSpread) {
		return errTooWide
	}
	if atoms, ok := l.(*discrete); ok {
		if len(atoms.values) > 1 && sd < leastSpread {
			return errTooNarrow
		}
		return nil
	}
	if sd < leastSpread || sd < leastResolution*math.Abs(mean) {
		return errTooNarrow
	}
	return nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func allFinite(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return !finite(v) })
}

func positive(name string, x float64) error {
	if x <= 0 {
		return fmt.Errorf("has %s = %s. Give a number above 0.", name, number(x))
	}
	return nil
}

func ordered(lo, hi float64) error {
	switch {
	case lo > hi:
		return fmt.Errorf("has its bounds reversed: lo = %s is above hi = %s. Swap them.", number(lo), number(hi))
	case lo == hi:
		return errors.New("has equal bounds, so it cannot vary. Move them apart, or hold the input fixed: write value = NUMBER in place of its distribution.")
	}
	return nil
}

func interval(lo, hi float64) error {
	if math.IsInf(hi-lo, 1) {
		return errTooWide
	}
	return ordered(lo, hi)
}

func shapeInRange(name string, x float64) error {
	var err error
	if x < leastShape || x > mostShape {
		err = fmt.Errorf("has %s = %s, but its quantiles are accurate only from %s to %s. "+
			"Use a discrete distribution in place of a smaller shape, or a normal one in place of a larger.",
			name, number(x), number(leastShape), number(mostShape))
	}
	return cmp.Or(positive(name, x), err)
}

// checkWeights checks the two lists of a discrete or a tabulated law.
func checkWeights(values, weights []float64) error {
	switch {
	case len(values) == 0:
		return errors.New("has no values. Give at least one.")
	case len(weights) != len(values):
		return fmt.Errorf("has %d values but %d weights. Give one weight for each value.", len(values), len(weights))
	case !allFinite(values) || !allFinite(weights):
		return errors.New("has a value or a weight that is not finite. Give finite numbers.")
	case slices.Min(weights) < 0:
		return fmt.Errorf("has the negative weight %s. Give weights of 0 or more.", number(slices.Min(weights)))
	case slices.Max(weights) == 0:
		return errors.New("has only weights of zero. Give at least one value a weight above 0.")
	}
	return nil
}
