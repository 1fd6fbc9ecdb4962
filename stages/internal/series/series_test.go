package series

import (
	"math"
	"testing"
)

func TestReductions(t *testing.T) {
	axis := Axis{Values: []float64{0, 1, 2, 4}}
	parabola := []float64{0, 2.4, 2.8, -2.4} // 3.4 t − t²
	for _, c := range []struct {
		name           string
		y              []float64
		argument, want float64
	}{
		{"peak", parabola, 0, 2.8},
		{"trough", parabola, 0, -2.4},
		{"final", parabola, 0, -2.4},
		{"time_of_peak", parabola, 0, 1.7},
		{"time_of_peak", []float64{3, 2, 1, 0}, 0, 0},
		{"mean", []float64{1, 1, 0, 0}, 0, 2 / 5.5},
		{"first_crossing", parabola, 1.2, 0.5},
		{"first_crossing", parabola, -1.1, 3.5},
		{"first_crossing", parabola, 0, 0},
		{"first_crossing", parabola, 9, 4},
		{"value_at", parabola, 3, 0.2},
		{"value_at", parabola, 4, -2.4},
		{"value_at", parabola, 5, math.NaN()},
		{"final", []float64{math.NaN(), 1, 1, 1}, 0, math.NaN()},
	} {
		if got := Reductions[c.name].Over(axis)(c.y, c.argument); math.IsNaN(got) != math.IsNaN(c.want) || math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%s(%v, %v) = %v, want %v", c.name, c.y, c.argument, got, c.want)
		}
	}
}
