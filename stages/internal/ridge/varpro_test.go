package ridge

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

func TestTotalsMatchQuadrature(t *testing.T) {
	for seed := range 4 {
		below(t, "borehole error", borehole.totalsError(t, borehole.sample(seed, 150, 0), 4, 3, boreholeTotals), 0.01)
		below(t, "piston error", piston.totalsError(t, piston.sample(seed, 300, 0), 4, 4, pistonTotals), 0.015)
	}
}

func TestNoisyQuarticFromSixtyRuns(t *testing.T) {
	for _, set := range []pce.IndexSet{pce.Total(4), pce.Tensor(2)} {
		misses := 0.0
		for seed := range 10 {
			found := quartic.sample(seed, 60, 1e-4).search(t, 2, set)
			if !(outside(found.Subspace.Directions, quarticFrame) < 1e-3) {
				misses++
			}
		}
		below(t, "misses in 10", misses, 1)
	}
}

func TestExactRidgeIsRecovered(t *testing.T) {
	for _, size := range []struct{ d, n int }{{2, 20}, {3, 30}, {10, 100}, {50, 500}, {100, 500}} {
		frame := randomDirections(1, size.d, 2)
		found := cubic(frame).sample(1, size.n, 0).search(t, 2, pce.Total(3))
		below(t, "angle", outside(found.Subspace.Directions, frame), 1e-9)
	}
}

func TestTensorSetFindsTheRotation(t *testing.T) {
	frame := randomDirections(2, 2, 2)
	p := problem{cube(2), func(x []float64) float64 {
		u, v := linalg.Dot(frame[0], x), linalg.Dot(frame[1], x)
		return 5*u + u*u*v*v + u*u*v
	}}
	got := p.sample(1, 40, 0).search(t, 2, pce.Tensor(2)).Subspace.Directions
	for k := range frame {
		orient(frame[k])
		below(t, "error", distance(got[k], frame[k]), 1e-9)
	}
}

func TestCanonicalDirections(t *testing.T) {
	// The gradient's mean outer product is diagonal in the frame, but for sampling error.
	frame := randomDirections(3, 5, 2)
	p := problem{cube(5), func(x []float64) float64 {
		return 4*linalg.Dot(frame[0], x) + math.Pow(linalg.Dot(frame[1], x), 2)
	}}
	for _, dimension := range []int{2, 3, 5} {
		got := p.sample(dimension, 256, 0).search(t, dimension, pce.Total(2)).Subspace.Directions
		for k := range frame {
			orient(frame[k])
			below(t, "error", distance(got[k], frame[k]), 0.01)
		}
		m := linalg.FromColumns(got)
		below(t, "departure from orthonormal", distance(product(m, linalg.Transposed, m).Data, slices.Concat(axes(dimension)...)), 1e-14)
	}
}

func TestOutputOffsetAndScale(t *testing.T) {
	frame := randomDirections(4, 6, 2)
	for _, c := range []struct{ offset, scale float64 }{{1e6, 1}, {0, 1e-200}, {0, 1e200}} {
		s := cubic(frame).sample(1, 80, 0)
		for i := range s.y {
			s.y[i] = c.offset + c.scale*s.y[i]
		}
		found := s.search(t, 2, pce.Total(3))
		below(t, "angle", outside(found.Subspace.Directions, frame), 1e-8)
	}
}

func TestDegenerateRuns(t *testing.T) {
	square := func(x []float64) float64 { return x[0] * x[0] }
	check := func(t *testing.T, s sample, dimension int, r2 float64, want [][]float64) {
		found := s.search(t, dimension, pce.Total(3))
		below(t, "error in R2", math.Abs(found.R2-r2), 1e-12)
		below(t, "error in directions", distance(slices.Concat(want...), slices.Concat(found.Subspace.Directions...)), 1e-6)
		f, _ := s.fit(t, found.Subspace, pce.Total(3), true)
		below(t, "error in values", distance(must(f.Eval(t.Context(), s.x)), s.y), 1e-9)
	}
	t.Run("one input", func(t *testing.T) { check(t, problem{cube(1), square}.sample(1, 10, 0), 1, 1, axes(1)) })
	t.Run("constant output", func(t *testing.T) {
		check(t, problem{cube(3), func([]float64) float64 { return 0.1 }}.sample(1, 30, 0), 2, 0, axes(3)[:2])
	})
	t.Run("constant inputs", func(t *testing.T) {
		s := problem{cube(3), square}.sample(1, 30, 0)
		s.x[1], s.x[2], s.scale[2] = slices.Repeat([]float64{0.3}, 30), slices.Repeat([]float64{7}, 30), 0
		for dimension := 1; dimension <= 3; dimension++ {
			check(t, s, dimension, 1, axes(3)[:dimension])
		}
	})
	t.Run("two-valued inputs", func(t *testing.T) {
		s := problem{cube(3), square}.sample(1, 32, 0)
		for i := range s.y {
			s.x[0][i], s.x[1][i], s.y[i] = float64(i%2), float64(i/2%2), float64(i%2)
		}
		below(t, "1 - R2", 1-s.search(t, 2, pce.Total(3)).R2, 1e-12)
	})
}

func TestGivenStartIsCompleted(t *testing.T) {
	s := quartic.sample(1, 200, 0)
	start := [][]float64{quarticFrame[0], quarticFrame[0], make([]float64, 6)}
	search := Search{Dimension: 2, Set: pce.Total(4), Starts: [][][]float64{start}}
	found := must(VariableProjection(t.Context(), s.x, s.y, s.shift, s.scale, search))
	below(t, "angle", outside(found.Subspace.Directions, quarticFrame), 1e-9)
}

func TestSameBitsOnAnyCores(t *testing.T) {
	s := borehole.sample(1, 150, 0.1)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := s.search(t, 3, pce.Total(3))
	runtime.GOMAXPROCS(5)
	if many := s.search(t, 3, pce.Total(3)); !reflect.DeepEqual(one, many) {
		t.Errorf("one core gave %v, five gave %v", one, many)
	}
}

func TestSearchRefusals(t *testing.T) {
	s := borehole.sample(1, 50, 0)
	run := func(ctx context.Context, search Search) error {
		_, err := VariableProjection(ctx, s.x, s.y, s.shift, s.scale, search)
		return err
	}
	for want, search := range map[string]Search{
		"dimension 0":                   {Set: pce.Total(2)},
		"dimension 9":                   {Dimension: 9, Set: pce.Total(2)},
		"degree 0":                      {Dimension: 1, Set: pce.Total(0)},
		"51 unknowns, but there are 50": {Dimension: 4, Set: pce.Total(3)},
		"start 1":                       {Dimension: 1, Set: pce.Total(2), Starts: [][][]float64{{{1}}}},
	} {
		if err := run(t.Context(), search); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	good := Search{Dimension: 2, Set: pce.Total(2)}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := run(ctx, good); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled search gave %v", err)
	}
	s.y[2] = math.NaN()
	if err := run(t.Context(), good); err == nil || !strings.Contains(err.Error(), "run 3") {
		t.Errorf("a NaN output gave %v", err)
	}
}

// BenchmarkVariableProjection searches 400 borehole runs for 4 directions at degree 4.
func BenchmarkVariableProjection(b *testing.B) {
	s := borehole.sample(1, 400, 0)
	run := func(restarts int) func(*testing.B) {
		return func(b *testing.B) {
			for b.Loop() {
				must(VariableProjection(b.Context(), s.x, s.y, s.shift, s.scale, Search{Dimension: 4, Set: pce.Total(4), Restarts: restarts}))
			}
		}
	}
	b.Run("starts=1", run(1))
	b.Run("starts=20", run(20))
}
