package sparse

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

type storedPath struct {
	X, LAR, Lasso [][]float64
	Y             []float64
	Order         []int
}

// stored returns scikit-learn's case, with column j as the linear term of input j.
func stored(t *testing.T) (storedPath, *problem) {
	t.Helper()
	var c storedPath
	if err := json.Unmarshal(must(os.ReadFile("testdata/lars_path.json")), &c); err != nil {
		t.Fatal(err)
	}
	s, _, _ := cube(len(c.X), floats.Sum).sample(design.Random, 0, 1, 1)
	r := newRuns(c.X, c.Y)
	w := newWorkspace(s, r, func(_ int, norm float64) float64 { return 1 / norm })
	return c, must(w.newProblem(t.Context(), s.basis(1), r))
}

func TestAnglePathMatchesScikitLearn(t *testing.T) {
	c, p := stored(t)
	path := must(newAnglePath(t.Context(), newActive(p)))
	must(path.grow(t.Context()))
	for step, want := range c.LAR {
		must(path.grow(t.Context()))
		got := make([]float64, len(want))
		for k, beta := range path.coefficients(path.level) {
			got[path.columns[k]-1] = beta * p.output.Scale
		}
		if path.columns[step]-1 != c.Order[step] || !floats.EqualApprox(got, want, 1e-9) {
			t.Fatalf("step %d: got %v, want %v", step, got, want)
		}
	}
}

func TestLassoMatchesScikitLearn(t *testing.T) {
	c, p := stored(t)
	for step, want := range c.Lasso {
		residual := slices.Clone(p.y)
		for j, beta := range want {
			linalg.Axpy(residual, -beta/p.output.Scale, p.a.Col(j+1))
		}
		poly := must(lasso(t.Context(), p, []float64{linalg.Norm(residual) / linalg.Norm(p.y)}))[0]
		got := make([]float64, len(want))
		for k, term := range poly.Terms[1:] {
			got[term[0].Input] = poly.Coef[k+1] / p.scale[term[0].Input+1]
		}
		if !floats.EqualApprox(got, want, 1e-8) {
			t.Fatalf("step %d: got %v, want %v", step, got, want)
		}
	}
}

func TestScoreMatchesLiteralLeaveOneOut(t *testing.T) {
	const n = 40
	s, x, y := borehole.sample(design.Random, 1, n, 3)
	fit, r := must(LARS(t.Context(), s, x, y)), newRuns(x, y)
	want := 0.0
	for i := range n {
		without := must(r.where(func(k int) bool { return k != i }).leastSquares(t.Context(), fit.Poly.Basis))
		want += square(must(r.where(func(k int) bool { return k == i }).miss(t.Context(), without.Poly)) / r.spread())
	}
	terms := len(fit.Poly.Terms)
	transposed := mat.NewDense(terms, n, fit.Poly.Matrix(x).Data)
	var gram, inverse mat.Dense
	gram.Mul(transposed, transposed.T())
	if err := inverse.Inverse(&gram); err != nil {
		t.Fatal(err)
	}
	want *= n / float64(n-terms) * (1 + mat.Trace(&inverse))
	if got := 1 - fit.Trials[fit.Degree-1].Score; !(math.Abs(got/want-1) < 1e-6) {
		t.Errorf("got %g, want %g", got, want)
	}
}

// At the optimum the residual is on its bound and has mean zero, and each chosen
// term has the largest correlation with it, in the sign of its coefficient.
func TestBPDNIsOptimal(t *testing.T) {
	for seed := range 12 {
		s, x, y := borehole.sample(design.Random, seed, 60, 4)
		s.Tolerance = []float64{0.5, 0.03, 1e-4}[seed%3]
		if seed%2 == 1 {
			x[5] = slices.Clone(x[3])
			floats.AddConst(-290, x[5]) // the same standardised values
		}
		p := must(BPDN(t.Context(), s, x, y)).Poly
		residual := floats.SubTo(make([]float64, len(y)), y, must(p.Eval(t.Context(), x)))
		if share := linalg.Norm(residual) / newRuns(x, y).spread(); !(math.Abs(share/s.Tolerance-1) < 1e-7) {
			t.Errorf("seed %d: the residual is %g", seed, share)
		}
		all, chosen, level := s.basis(4).Matrix(x), p.Matrix(x), 0.0
		for j := range all.Cols {
			level = max(level, math.Abs(linalg.Dot(all.Col(j), residual)))
		}
		for k, c := range p.Coef {
			want := math.Copysign(float64(min(k, 1)), c)
			if got := linalg.Dot(chosen.Col(k), residual) / level; !(math.Abs(got-want) < 1e-6) {
				t.Errorf("seed %d, term %d: correlation %g, want %g", seed, k, got, want)
			}
		}
	}
}

func TestBPDNRefusesAnUnreachableTolerance(t *testing.T) {
	s, x, y := borehole.sample(design.Random, 1, 60, 1)
	s.Tolerance = 0.001
	if _, err := BPDN(t.Context(), s, x, y); err == nil {
		t.Error("a linear fit met the tolerance")
	}
}
