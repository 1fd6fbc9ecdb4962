package rounding

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"
)

func TestLossOfEqualSteps(t *testing.T) {
	var s Sample
	for i := range 1000 {
		s.Values, s.Weights = append(s.Values, 0.5+(float64(i)+0.5)/100), append(s.Weights, 0.001)
	}
	// Ten steps of width 1 have an error variance of 1/12, against 100/12.
	got := s.Lost(func(v float64) string { return fmt.Sprintf("%.0f", v) })
	if got.Distinct != 10 || math.Abs(got.Variance-0.01) > 1e-5 || math.Abs(got.Order-0.01) > 1e-5 {
		t.Errorf("%+v", got)
	}
}

func TestTooFewDigits(t *testing.T) {
	for _, c := range []struct {
		format        string
		low, span, by float64
		step          float64
	}{
		{"%.2f", 7, 0.1, 1, 0.01}, {"%f", 0, 4e-6, 1, 1e-6}, {"%.6g", 101325, 8, 1, 1}, {"%.2e", 2e11, 1e10, 1, 1e9}, {"%.1f", 20, 1, 1, 0.1},
		// Enough digits, and then counts, tenths, halves and a switch.
		{"%.2f", 7, 10, 1, 0}, {"%.3g", 1, 1e4, 1, 0}, {"%.17g", 1, 1e-9, 1, 0},
		{"%.0f", 0, 12, 1, 0}, {"%.1f", 0, 1, 1, 0}, {"%.0f", 0, 12, 0.5, 0}, {"%.0f", 0, 1, 1000, 0},
	} {
		var y []float64
		for i := range 200 {
			v, _ := strconv.ParseFloat(fmt.Sprintf(c.format, c.low+c.span*float64(i)/199), 64)
			y = append(y, v*c.by)
		}
		slices.Sort(y)
		if got, found := TooFewDigits(y); found != (c.step > 0) || found && got.Step != c.step {
			t.Errorf("%+v: %+v, %v", c, got, found)
		}
	}
}
