package sensitivity

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// algorithm1 is the paper's Algorithm 1, and returns the indices by bit mask.
// Two misprints are corrected: the covariance takes the fit on the N_u points,
// A_u R⁻¹ α, not on the training points; and T runs over the proper subsets.
//
// As printed, μ is a mean under the dependent law. With marginal, it is the mean
// under the product of the marginals, as in Covariance. The two agree unless a
// term has three or more inputs.
func algorithm1(t *testing.T, b pce.Basis, law, x [][]float64, y []float64, marginal bool) []float64 {
	t.Helper()
	n, r := len(law[0]), len(b.Terms)
	au := vandermonde(b, law)
	var scaled, upper, inverse, ac mat.Dense
	var qr mat.QR
	scaled.Scale(1/math.Sqrt(float64(n)), au)
	qr.Factorize(&scaled)
	qr.RTo(&upper)
	if err := inverse.Inverse(upper.Slice(0, r, 0, r)); err != nil {
		t.Fatal(err)
	}
	ac.Mul(vandermonde(b, x), &inverse)
	var alpha, coef, fit mat.VecDense
	if err := alpha.SolveVec(&ac, mat.NewVecDense(len(y), y)); err != nil {
		t.Fatal(err)
	}
	coef.MulVec(&inverse, &alpha)
	fit.MulVec(au, &coef)
	variance := mat.Dot(alpha.SliceVec(1, r), alpha.SliceVec(1, r))

	m, indices := make([]mat.VecDense, 1<<len(law)), make([]float64, 1<<len(law))
	for s := range m {
		m[s].MulVec(matrixB(b.Terms, au, s, marginal), &coef)
		for sub := range s {
			if sub&s == sub {
				m[s].SubVec(&m[s], &m[sub])
			}
		}
		indices[s] = stat.Covariance(m[s].RawVector().Data, fit.RawVector().Data, nil) * float64(n-1) / float64(n) / variance
	}
	return indices
}

func matrixB(terms []pce.Term, au *mat.Dense, s int, marginal bool) *mat.Dense {
	column := func(term pce.Term, mask int) []float64 {
		kept := slices.DeleteFunc(slices.Clone(term), func(f pce.Factor) bool { return mask>>f.Input&1 == 0 })
		return mat.Col(nil, slices.IndexFunc(terms, func(u pce.Term) bool { return slices.Equal(u, kept) }), au)
	}
	n, r := au.Dims()
	b := mat.NewDense(n, r, nil)
	for i, term := range terms {
		mu := stat.Mean(column(term, ^s), nil)
		if marginal {
			mu = 1
			for _, f := range term {
				mu *= stat.Mean(column(term, 1<<f.Input&^s), nil)
			}
		}
		for row, v := range column(term, s) {
			b.Set(row, i, mu*v)
		}
	}
	return b
}

func vandermonde(b pce.Basis, x [][]float64) *mat.Dense {
	a := mat.NewDense(len(x[0]), len(b.Terms), nil)
	for i, term := range b.Terms {
		for row := range x[0] {
			v := 1.0
			for _, f := range term {
				psi := make([]float64, f.Degree+1)
				b.Families[f.Input].Eval(x[f.Input][row], psi)
				v *= psi[f.Degree]
			}
			a.Set(row, i, v)
		}
	}
	return a
}

// dependentRuns draws skewed inputs with a common cause, and an output that is no polynomial.
func dependentRuns(rng *rand.Rand, d, n int) (x [][]float64, y []float64) {
	x = make([][]float64, d)
	for range n {
		cause, sum, product := rng.NormFloat64(), 0.0, 1.0
		for j := range x {
			v := math.Exp(0.2*cause + 0.25*rng.NormFloat64())
			x[j], sum, product = append(x[j], v), sum+math.Sin(v*float64(j+1)), product*v
		}
		y = append(y, sum+product)
	}
	return x, y
}

func TestCovarianceEqualsAlgorithm1(t *testing.T) {
	for _, c := range []struct {
		d, degree int
		marginal  bool
	}{{2, 4, false}, {3, 2, false}, {4, 2, false}, {3, 3, true}, {4, 4, true}} {
		rng := rand.New(rand.NewPCG(1, 2))
		law, _ := dependentRuns(rng, c.d, 1000)
		x, y := dependentRuns(rng, c.d, 300)
		var families []orthopoly.Family
		for _, column := range law {
			families = append(families, orthopoly.FromPoints(column, nil, c.degree))
		}
		basis := pce.NewBasis(families, pce.Total(c.degree))
		fits, err := pce.LeastSquares(t.Context(), basis, x, [][]float64{y})
		if err != nil {
			t.Fatal(err)
		}
		split, err := Covariance(t.Context(), fits[0].Poly, law)
		if err != nil {
			t.Fatal(err)
		}
		got := sharesByMask(split.Indices, c.d)
		for s, want := range algorithm1(t, basis, law, x, y, c.marginal) {
			if !(math.Abs(got[s]-want) < 1e-9) {
				t.Errorf("%+v, set %b: got %g, want %g", c, s, got[s], want)
			}
		}
	}
}
