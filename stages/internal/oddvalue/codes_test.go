package oddvalue

import (
	"slices"
	"testing"
)

func TestCodes(t *testing.T) {
	for _, c := range []struct{ column, want []float64 }{
		{[]float64{1, 1e30, 2, -9999, -9999}, []float64{-9999, 1e30}},
		{[]float64{0, 999, 2000}, nil},
		{[]float64{0, 900, 999}, nil},
		{[]float64{1, 2, 1000}, nil},
		{[]float64{0, 999}, nil},
		{[]float64{1e20, 5e20, 1e21}, nil},
		{[]float64{1e18, 1e19, 1e20, 1e21}, nil},
	} {
		if got := Codes(c.column); !slices.Equal(got, c.want) {
			t.Errorf("%v has the codes %v, want %v", c.column, got, c.want)
		}
	}
}
