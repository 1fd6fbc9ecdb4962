package ridge

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

func TestSparseLiftKeepsTheLargestTerms(t *testing.T) {
	p := problem{slices.Concat(awkward.laws, awkward.laws), awkward.f}
	families := p.families(5)
	for dimension := 1; dimension <= 3; dimension++ {
		f := randomFunction(p.sample(1, 200, 0), dimension, pce.Total(5))
		whole, _ := lift(t, f, families, 5)
		for _, c := range []struct{ degree, limit int }{{5, 47}, {5, 60}, {5, 900}, {3, 100}} {
			sparse, lost, err := f.Lift(t.Context(), families, c.degree, c.limit)
			if err != nil || len(sparse.Terms) != c.limit {
				t.Fatalf("%+v: %d terms, error %v", c, len(sparse.Terms), err)
			}
			leastKept, mostDropped := math.Inf(1), 0.0
			for i, term := range whole.Terms {
				at, kept := slices.BinarySearchFunc(sparse.Terms, term, pce.Compare)
				switch {
				case kept:
					below(t, "error in a coefficient", math.Abs(sparse.Coef[at]-whole.Coef[i]), 1e-11*linalg.Norm(whole.Coef))
					if len(term) > 1 {
						leastKept = min(leastKept, math.Abs(whole.Coef[i]))
					}
				case term.Degree() > c.degree:
				case len(term) <= 1:
					t.Errorf("%v was dropped", term)
				default:
					mostDropped = max(mostDropped, math.Abs(whole.Coef[i]))
				}
			}
			below(t, "the largest term dropped", mostDropped, leastKept*(1+1e-9))
			below(t, "error in lost", math.Abs(lost-(1-sparse.Variance()/whole.Variance())), 1e-11)
		}
	}
}

func TestLiftRefusesWhatItCannotDo(t *testing.T) {
	p := problem{cube(4), awkward.f}
	f := randomFunction(p.sample(1, 50, 0), 2, pce.Total(3))
	if _, _, err := f.Lift(t.Context(), p.families(3), 3, 12); err == nil {
		t.Error("13 terms in single inputs fitted into 12")
	}
	if _, _, err := f.Lift(t.Context(), p.families(0), 0, 100); err == nil {
		t.Error("families of degree 0 were accepted")
	}
}

func TestTotalsOfARidgeInFiftyInputs(t *testing.T) {
	frame := randomDirections(1, 50, 2)
	for _, v := range frame { // A few inputs lead, so that 0.02 is a small error.
		linalg.Scale(v[:4], 5, v[:4])
	}
	p := cubic(orthonormal(frame, 2))
	// Jansen's estimator on the true function.
	const n = 1 << 14
	a, b, want := p.scattered(2, n, 0), p.scattered(3, n, 0), make([]float64, 50)
	subtracted := slices.Clone(a.y)
	subtract(subtracted, linalg.Sum(a.y)/n)
	variance := linalg.Dot(subtracted, subtracted) / n
	for i, point := range columns(linalg.FromColumns(a.x).Transpose()) {
		for j, v := range point {
			point[j] = b.x[j][i]
			want[j] += math.Pow(p.f(point)-a.y[i], 2) / (2 * n * variance)
			point[j] = v
		}
	}
	below(t, "error in the totals", p.totalsError(t, p.scattered(1, 500, 0.01), 2, 3, want), 0.02)
}

func BenchmarkSparseLift(b *testing.B) {
	for _, c := range []struct{ inputs, dimension, degree int }{{100, 2, 4}, {100, 4, 5}, {1000, 1, 3}, {1000, 3, 3}} {
		p := problem{cube(c.inputs), awkward.f}
		f, families := randomFunction(p.scattered(1, 100, 0), c.dimension, pce.Total(c.degree)), p.families(c.degree)
		b.Run(fmt.Sprintf("%+v", c), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := f.Lift(b.Context(), families, c.degree, 200_000); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
