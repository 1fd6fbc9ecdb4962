package ridge

import (
	"math"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func randomPoly(p problem, degree int) pce.Poly {
	poly, stream := pce.Poly{Basis: pce.NewBasis(p.families(degree), pce.Total(degree))}, random.New(1, 0, "poly")
	for i := range poly.Terms {
		poly.Coef = append(poly.Coef, stream.Normal(i))
	}
	return poly
}

// differences returns the gradients of p by central differences.
func differences(t *testing.T, p pce.Poly, x [][]float64) [][]float64 {
	gradients := make([][]float64, len(x))
	for j, f := range p.Families {
		moved, h := columns(linalg.FromColumns(x)), 1e-5*f.Scale
		subtract(moved[j], -h)
		gradients[j] = must(p.Eval(t.Context(), moved))
		subtract(moved[j], 2*h)
		linalg.Axpy(gradients[j], -1, must(p.Eval(t.Context(), moved)))
		linalg.Scale(gradients[j], 0.5/h, gradients[j])
	}
	return gradients
}

func sameSpectrum(t *testing.T, got, want Spectrum) {
	t.Helper()
	below(t, "error in the trace", math.Abs(got.Trace/want.Trace-1), 1e-6)
	below(t, "error in the values", distance(got.Values, want.Values), 1e-6)
	for k := range want.Vectors {
		below(t, "error in a vector", distance(got.Vectors[k], want.Vectors[k]), 1e-5)
	}
}

func TestActiveOfGradientsByHand(t *testing.T) {
	// The standardised gradients are 2(−3, −4) and (4, −3).
	s := must(ActiveOfGradients([][]float64{{-6, 4}, {-4, -1.5}}, []float64{0, 0}, []float64{1, 2}))
	sameSpectrum(t, s, Spectrum{Values: []float64{0.8, 0.2}, Trace: 62.5, Vectors: [][]float64{{0.6, 0.8}, {0.8, -0.6}}})
	below(t, "error in the scores", distance(s.Activity(1), []float64{0.288, 0.512}), 1e-14)
	below(t, "error in the direction", distance(s.Leading(1).Directions[0], []float64{0.6, 0.8}), 1e-14)
	for _, bad := range [][][]float64{nil, {{1}, {math.NaN()}}, {{1}, {1, 2}}, {{1e200}, {1}}} {
		if _, err := ActiveOfGradients(bad, s.Shift, s.Scale); err == nil {
			t.Errorf("%v was accepted", bad)
		}
	}
}

func TestActiveOfPolyEqualsQuadrature(t *testing.T) {
	p := randomPoly(awkward, 4)
	x, weights := make([][]float64, len(p.Families)), []float64{1}
	for j, f := range p.Families {
		nodes, w := f.Gauss(f.Degree() + 1)
		grid, wider := make([][]float64, len(x)), []float64(nil)
		for k, node := range nodes {
			for i, weight := range weights {
				for l := range j {
					grid[l] = append(grid[l], x[l][i])
				}
				grid[j], wider = append(grid[j], node), append(wider, weight*w[k])
			}
		}
		x, weights = grid, wider
	}
	gradients := differences(t, p, x)
	for _, g := range gradients {
		for i, w := range weights {
			g[i] *= math.Sqrt(w * float64(len(weights)))
		}
	}
	got := must(ActiveOfPoly(t.Context(), p))
	sameSpectrum(t, got, must(ActiveOfGradients(gradients, got.Shift, got.Scale)))
}

func TestActiveAtPointsEqualsDifferences(t *testing.T) {
	p, s := randomPoly(awkward, 4), awkward.sample(1, 9000, 0)
	s.scale[1] *= 3
	want := must(ActiveOfGradients(differences(t, p, s.x), s.shift, s.scale))
	sameSpectrum(t, must(ActiveAtPoints(t.Context(), p, s.x, s.shift, s.scale)), want)
}

func TestAConstantHasNoActivity(t *testing.T) {
	s := must(ActiveOfPoly(t.Context(), pce.Constant(awkward.families(2), 5)))
	below(t, "activity", s.Trace+linalg.Norm(s.Values)+linalg.Norm(s.Activity(6)), 0)
}

func BenchmarkActiveOfPoly(b *testing.B) {
	p := randomPoly(problem{cube(57), awkward.f}, 4) // 521,855 terms
	for b.Loop() {
		must(ActiveOfPoly(b.Context(), p))
	}
}
