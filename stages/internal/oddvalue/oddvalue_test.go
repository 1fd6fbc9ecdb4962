package oddvalue

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type model func(a, b, c float64) float64

func smooth(a, b, c float64) float64 { return 20 + 30*a*a + 20*b + 10*math.Sin(3*c) }

func normal(u float64) float64 { return math.Sqrt2 * math.Erfinv(2*u-1) }

// failing gives a value in 8% of the cube, where the output is not at its lowest.
func failing(value float64, f model) model {
	return func(a, b, c float64) float64 {
		if a > 0.6 && c > 0.8 {
			return value
		}
		return f(a, b, c)
	}
}

// share returns how often, in 200 random designs, what Find gives passes a test.
func share(f model, n int, passes func(y []float64, odd *Odd) bool) (hits float64) {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	for range 200 {
		x, y := make([][]float64, 3), make([]float64, n)
		for i := range n {
			for j := range x {
				x[j] = append(x[j], random.Float64())
			}
			y[i] = f(x[0][i], x[1][i], x[2][i])
		}
		if passes(y, Find(x, y, slices.Sorted(slices.Values(y)))) {
			hits++
		}
	}
	return hits / 200
}

func TestMarksOfFailureAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		value float64
		f     model
	}{
		"nines":            {-999, smooth},
		"huge":             {1e30, smooth},
		"single precision": {float64(float32(1e30)), smooth},
		"largest float":    {-math.MaxFloat64, smooth},
		"diverged":         {3.7182e14, smooth},
		"crash":            {0, smooth},
		"minus one":        {-1, smooth},
		"among counts":     {-9999, func(a, _, _ float64) float64 { return math.Floor(4 * a) }},
		"inside the range": {-999, func(a, b, _ float64) float64 { return 1e4 * (a - b) }},
	} {
		got := share(failing(c.value, c.f), 100, func(y []float64, odd *Odd) bool {
			return odd != nil && slices.Equal(odd.Values, []float64{c.value}) && y[odd.Rows[0]] == c.value
		})
		if got < 0.95 {
			t.Errorf("%s is found in a share %v of designs", name, got)
		}
	}
}

func TestOneMarkDoesNotHideAnother(t *testing.T) {
	y := []float64{1e30, 3, 1, -999, 2, 1e30, 2.5}
	odd := Find(nil, y, slices.Sorted(slices.Values(y)))
	if odd == nil || !slices.Equal(odd.Values, []float64{-999, 1e30}) || !slices.Equal(odd.Rows, []int{0, 3, 5}) || odd.Low != 1 || odd.High != 3 {
		t.Errorf("%+v", odd)
	}
}

func TestHonestOutputsAreLeftAlone(t *testing.T) {
	for name, f := range map[string]model{
		"smooth":       smooth,
		"lognormal":    func(a, _, _ float64) float64 { return math.Exp(4 * normal(a)) },
		"Cauchy":       func(a, _, _ float64) float64 { return math.Tan(math.Pi * (a - 0.5)) },
		"pole":         func(a, _, _ float64) float64 { return 1 / (a * a) },
		"saturation":   func(a, b, c float64) float64 { return min(60, smooth(a, b, c)) },
		"clipped tail": func(a, _, _ float64) float64 { return min(100, math.Exp(2*normal(a))) },
		"overflow":     func(a, b, _ float64) float64 { return math.Sqrt(max(0, a+b-0.6)) },
		"dead band":    func(a, b, _ float64) float64 { return (a - 0.5) * max(0, b-0.3) },
		"switch":       func(a, _, _ float64) float64 { return 1000 * math.Floor(a+0.05) },
		"counts":       func(a, _, _ float64) float64 { return math.Floor(math.Exp(2 * normal(a))) },
		"two regimes":  func(a, b, _ float64) float64 { return b + 100*math.Floor(a+0.05) },
		"constant":     func(_, _, _ float64) float64 { return -999 },
	} {
		for _, n := range []int{15, 50, 400} {
			if got := share(f, n, func(_ []float64, odd *Odd) bool { return odd != nil }); got > 0.02 {
				t.Errorf("%s, with %d runs, is doubted in a share %v of designs", name, n, got)
			}
		}
	}
}
