package ridge

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// scattered returns independent runs, which are harder than a Sobol' design.
func (p problem) scattered(seed, n int, noise float64) sample {
	unit, stream := linalg.New(n, len(p.laws)), random.New(int64(seed), 0, "scattered")
	for i := range unit.Data {
		unit.Data[i] = stream.Uniform(i)
	}
	return p.at(columns(unit), seed, noise)
}

func (s sample) mave(tb testing.TB, dimension int) Found {
	return must(MAVE(tb.Context(), s.x, s.y, s.shift, s.scale, dimension))
}

func degrees(got, want [][]float64) float64 {
	return math.Asin(min(1, outside(got, want))) * 180 / math.Pi
}

var profiles = map[string]func(float64) float64{
	"monotone":    math.Exp,
	"even":        func(u float64) float64 { return u * u },
	"oscillating": func(u float64) float64 { return math.Sin(math.Pi * u) },
}

func oneDirection(seed int, profile func(float64) float64) (problem, [][]float64) {
	want := randomDirections(seed, 10, 1)
	return problem{cube(10), func(x []float64) float64 { return profile(linalg.Dot(want[0], x)) }}, want
}

func TestMAVEFindsOneDirection(t *testing.T) {
	for name, profile := range profiles {
		for seed := range 3 {
			p, want := oneDirection(seed, profile)
			found := p.scattered(seed, 200, 0.01).mave(t, 1)
			below(t, name+" angle", degrees(found.Subspace.Directions, want), 3)
			below(t, name+" 1 - R2", 1-found.R2, 0.05)
			if v := found.Subspace.Directions[0]; slices.Max(v) < -slices.Min(v) {
				t.Errorf("%s: got %+v", name, found)
			}
		}
	}
}

func TestMAVEFindsTwoDirections(t *testing.T) {
	below(t, "angle", degrees(quartic.scattered(1, 300, 1e-4).mave(t, 2).Subspace.Directions, quarticFrame), 3)
}

func TestMAVEAnswersInTheGivenScales(t *testing.T) {
	s := problem{cube(3), func(x []float64) float64 { return math.Exp(x[0] + x[1]) }}.scattered(1, 600, 0)
	s.scale = []float64{3, 4, 0}
	below(t, "error", distance(s.mave(t, 1).Subspace.Directions[0], []float64{0.6, 0.8, 0}), 0.01)
}

func TestMAVEOnRunsWithoutARidge(t *testing.T) {
	flat := problem{cube(3), awkward.f}
	if found := flat.scattered(1, 20, 0).mave(t, 2); found.R2 != 0 || len(found.Subspace.Directions) != 2 {
		t.Errorf("got %+v", found)
	}
	below(t, "R2 of noise", flat.scattered(1, 150, 1).mave(t, 1).R2, 0.25)
	s := flat.scattered(1, 8, 1)
	if _, err := MAVE(t.Context(), s.x, s.y, s.shift, s.scale, 4); err == nil {
		t.Error("4 directions in 3 inputs were accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := MAVE(ctx, s.x, s.y, s.shift, s.scale, 2); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestLinearIsTheLeastSquaresGradient(t *testing.T) {
	// On a full factorial design the product is orthogonal to the plane: R² = 25/26.
	s := problem{cube(2), func(x []float64) float64 { return 7 + 3*x[0] - 4*x[1] + x[0]*x[1] }}.at([][]float64{{0, 0, 1, 1}, {0, 1, 0, 1}}, 1, 0)
	found := must(Linear(t.Context(), s.x, s.y, s.shift, []float64{1, 3}))
	below(t, "error", distance(found.Subspace.Directions[0], []float64{-1 / math.Sqrt(17), 4 / math.Sqrt(17)}), 1e-14)
	below(t, "error in R2", math.Abs(found.R2-25.0/26), 1e-14)
}
