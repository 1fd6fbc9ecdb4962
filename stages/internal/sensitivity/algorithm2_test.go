package sensitivity

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

var unevenLaws = []dist.Spec{
	{Family: "gamma", Params: []float64{2, 1}},
	{Family: "discrete", Values: []float64{0, 1, 5}, Weights: []float64{0.5, 0.3, 0.2}},
	{Family: "beta", Params: []float64{2, 5, 0, 1}},
	{Family: "discrete", Values: []float64{-1, 2}, Weights: []float64{0.8, 0.2}},
	{Family: "lognormal", Params: []float64{0, 0.3}},
	{Family: "uniform", Params: []float64{0, 1}},
}

func familiesOfLaws(tb testing.TB, specs []dist.Spec, degree int) (families []orthopoly.Family) {
	tb.Helper()
	for _, spec := range specs {
		law, err := dist.New(spec)
		if err != nil {
			tb.Fatal(err)
		}
		f, err := orthopoly.For(law, degree)
		if err != nil {
			tb.Fatal(err)
		}
		families = append(families, f)
	}
	return families
}

// drawnPoly keeps each term of a set with a probability, at a random coefficient.
func drawnPoly(rng *rand.Rand, families []orthopoly.Family, set pce.IndexSet, keep float64) pce.Poly {
	p := pce.Constant(families, 7)
	for _, term := range set.Terms(pce.Caps(families))[1:] {
		if rng.Float64() < keep {
			p.Terms, p.Coef = append(p.Terms, term), append(p.Coef, rng.NormFloat64())
		}
	}
	return p
}

func maskOfInputs(inputs []int) (mask int) {
	for _, j := range inputs {
		mask |= 1 << j
	}
	return mask
}

func sharesByMask(shares Shares, d int) []float64 {
	values := make([]float64, 1<<d)
	for _, s := range shares {
		values[maskOfInputs(s.Inputs)] = s.Value
	}
	return values
}

// evaluations is the matrix E_w of Algorithm 2, less the constant's row and
// divided by the standard deviation, on the largest tensor Gauss rule.
type evaluations struct {
	rows    [][]float64
	masks   []int
	weights []float64
}

func newEvaluations(p pce.Poly) evaluations {
	e := evaluations{weights: []float64{1}}
	x := make([][]float64, len(p.Families))
	for j, f := range p.Families {
		nodes, weights := f.Gauss(f.Degree() + 1)
		for i := range j {
			x[i] = slices.Repeat(x[i], len(nodes))
		}
		var crossed []float64
		for i, node := range nodes {
			for _, w := range e.weights {
				x[j], crossed = append(x[j], node), append(crossed, w*weights[i])
			}
		}
		e.weights = crossed
	}
	a, sd := vandermonde(p.Basis, x), math.Sqrt(p.Variance())
	for i := 1; i < len(p.Terms); i++ {
		row := make([]float64, len(e.weights))
		for q := range row {
			row[q] = p.Coef[i] * a.At(q, i) / sd
		}
		e.rows, e.masks = append(e.rows, row), append(e.masks, maskOfInputs(p.Terms[i].Inputs()))
	}
	return e
}

// mean integrates a product of rows if their inputs together are exactly s.
func (e evaluations) mean(s int, rows ...int) (sum float64) {
	mask := 0
	for _, a := range rows {
		mask |= e.masks[a]
	}
	if mask != s {
		return 0
	}
	for q, w := range e.weights {
		for _, a := range rows {
			w *= e.rows[a][q]
		}
		sum += w
	}
	return sum
}

// algorithm2 is the paper's Algorithm 2 before its division by the skewness,
// corrected: the moments are central, and each sum takes only the terms whose
// inputs together are exactly s. The rules that skip zero integrals are left out.
func (e evaluations) algorithm2(s int) float64 {
	var valid []int
	for a, mask := range e.masks {
		if bits.OnesCount(uint(mask)) <= bits.OnesCount(uint(s)) {
			valid = append(valid, a)
		}
	}
	var r1, r2, r3 float64
	for i, a := range valid {
		r1 += e.mean(s, a, a, a)
		for _, b := range valid {
			if a != b {
				r2 += 3 * e.mean(s, a, a, b)
			}
		}
		for k := i + 1; k < len(valid); k++ {
			for _, c := range valid[k+1:] {
				r3 += 6 * e.mean(s, a, valid[k], c)
			}
		}
	}
	return r1 + r2 + r3
}

// fourth is the same for the fourth moment, over all ordered quadruples.
func (e evaluations) fourth(s int) (sum float64) {
	n := len(e.rows)
	for i := range n * n * n * n {
		sum += e.mean(s, i%n, i/n%n, i/n/n%n, i/n/n/n)
	}
	return sum
}

func TestMomentsEqualAlgorithm2(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for i, c := range []struct {
		laws []dist.Spec
		set  pce.IndexSet
		keep float64
	}{
		{unevenLaws[:1], pce.Total(7), 1},
		{unevenLaws[4:], pce.Total(4), 1},
		{unevenLaws[:3], pce.Total(3), 1},
		{unevenLaws[1:4], pce.Tensor(2), 1},
		{unevenLaws[:4], pce.Tensor(3), 0.12},
		{unevenLaws[1:], pce.Total(2), 0.5},
	} {
		exact := drawnPoly(rng, familiesOfLaws(t, c.laws, 2*c.set.Degree+1), c.set, c.keep)
		e, d := newEvaluations(exact), len(c.laws)
		for power, literal := range map[int]func(int) float64{3: e.algorithm2, 4: e.fourth} {
			want := make([]float64, 1<<d)
			for s := range want {
				want[s] = literal(s)
			}
			p := exact
			p.Families = familiesOfLaws(t, c.laws, MomentDegree(c.set.Degree, power))
			for order := range d + 1 {
				got, err := moment(t.Context(), p, power, order)
				if err != nil {
					t.Fatal(err)
				}
				if gap := momentGap(got, want, order); !(gap < 1e-10) {
					t.Errorf("case %d, power %d, order %d: off by %g", i, power, order, gap)
				}
			}
		}
	}
}

// momentGap returns the largest error of a figure, relative to the largest share.
func momentGap(got Moment, want []float64, order int) float64 {
	shares, total := sharesByMask(got.Shares, len(got.Total)), slices.Clone(got.Total)
	var gap, sum, size float64
	for s, v := range want {
		sum, size = sum+v, max(size, math.Abs(v))
		for j := range total {
			total[j] -= v * float64(s>>j&1)
		}
		if bits.OnesCount(uint(s)) > order {
			v = 0
		}
		gap = max(gap, math.Abs(shares[s]-v))
	}
	return max(gap, math.Abs(got.Standardized-sum), slices.Max(total), -slices.Min(total)) / size
}
