package report

import (
	"math"
	"slices"
	"testing"
)

// In the first coordinate of Sobol' points, every second row lies in one half of the range.
func TestThinningIgnoresPeriods(t *testing.T) {
	column := make([]float64, 1<<16)
	for i := range column {
		column[i] = float64(i % 2)
	}
	p := &points{[]string{"x"}, [][]float64{column}}
	kept := p.thinned(1 << 12).column("x")
	if mean, _ := moments(kept); len(kept) != 1<<12 || math.Abs(mean-0.5) > 0.04 { // five standard errors
		t.Errorf("kept %d rows with mean %v", len(kept), mean)
	}
	if !slices.Equal(kept, p.thinned(1<<12).column("x")) {
		t.Error("two selections differ")
	}
}
