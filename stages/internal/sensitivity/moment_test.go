package sensitivity

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// skewedPoly has every term up to a degree, in d gamma inputs.
func skewedPoly(tb testing.TB, d, degree int) pce.Poly {
	tb.Helper()
	families := slices.Repeat(familiesOfLaws(tb, unevenLaws[:1], 2*degree), d)
	return drawnPoly(rand.New(rand.NewPCG(5, 6)), families, pce.Total(degree), 1)
}

func TestSkewnessOfAdditiveFunction(t *testing.T) {
	families := slices.Repeat(familiesOfLaws(t, unevenLaws[5:], MomentDegree(4, 3)), 2)
	rng, x, y := rand.New(rand.NewPCG(1, 1)), make([][]float64, 2), []float64{}
	for range 50 {
		a, b := rng.Float64(), rng.Float64()
		x[0], x[1], y = append(x[0], a), append(x[1], b), append(y, -a*(a-2)+b*b*b*b)
	}
	fits, err := pce.LeastSquares(t.Context(), pce.NewBasis(families, pce.Total(4)), x, [][]float64{y})
	if err != nil {
		t.Fatal(err)
	}
	m, err := Skewness(t.Context(), fits[0].Poly, 2)
	if err != nil {
		t.Fatal(err)
	}
	got := []float64{m.Mean, m.SD, m.Standardized, m.Total[0] / m.Standardized, m.Total[1] / m.Standardized}
	for i, want := range []float64{0.8666666667, 0.4, 0.1457061457, -1.815642458, 2.815642458} {
		if !(math.Abs(got[i]-want) < 1e-8) {
			t.Errorf("figure %d: got %.10g, want %.10g", i, got[i], want)
		}
	}
}

// A sum of d gamma(2) inputs is gamma(2d), whatever its scale.
func TestMomentsOfManyInputs(t *testing.T) {
	const d = 200
	p := skewedPoly(t, d, 1)
	for _, scale := range []float64{1e-200, 1e200} {
		p.Coef = slices.Repeat([]float64{scale}, d+1)
		for power, want := range map[int]float64{3: 2 / math.Sqrt(2*d), 4: 3 + 6.0/(2*d)} {
			m, err := moment(t.Context(), p, power, 2)
			sum := 0.0
			for _, s := range m.Shares {
				sum += s.Value
			}
			if err != nil || !(max(math.Abs(m.Standardized-want), math.Abs(sum-want)) < 1e-10) {
				t.Errorf("power %d: got %g, shares %g, %v; want %g", power, m.Standardized, sum, err, want)
			}
		}
	}
}

func TestMomentOfConstant(t *testing.T) {
	m, err := Kurtosis(t.Context(), pce.Constant(familiesOfLaws(t, unevenLaws[:2], 0), 3), 2)
	if want := (Moment{Mean: 3, Total: []float64{0, 0}}); err != nil || !reflect.DeepEqual(m, want) {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestMomentBitsIgnoreCores(t *testing.T) {
	p := skewedPoly(t, 8, 3)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, power := range []int{3, 4} {
		runtime.GOMAXPROCS(1)
		one, err1 := moment(t.Context(), p, power, 8)
		runtime.GOMAXPROCS(5)
		five, err5 := moment(t.Context(), p, power, 8)
		if err := errors.Join(err1, err5); err != nil || !reflect.DeepEqual(one, five) {
			t.Errorf("power %d differs between 1 and 5 cores (error %v)", power, err)
		}
	}
}

func TestMomentStops(t *testing.T) {
	if _, err := Kurtosis(t.Context(), skewedPoly(t, 20, 5), 2); !errors.Is(err, ErrTooLarge) {
		t.Errorf("53,130 terms: got %v", err)
	}
	if _, err := Kurtosis(t.Context(), skewedPoly(t, 50, 3), 50); !errors.Is(err, ErrTooLarge) {
		t.Errorf("all sets of up to 6 of 50 inputs: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Skewness(ctx, skewedPoly(t, 3, 3), 2); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

func BenchmarkMoment(b *testing.B) {
	for _, c := range []struct{ d, degree, order int }{{8, 3, 8}, {8, 5, 8}, {50, 3, 2}} {
		p := skewedPoly(b, c.d, c.degree)
		for _, power := range []int{3, 4} {
			b.Run(fmt.Sprintf("terms=%d/power=%d", len(p.Terms), power), func(b *testing.B) {
				for b.Loop() {
					if _, err := moment(b.Context(), p, power, c.order); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
