package linalg

import (
	"crypto/sha256"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func mustSolve(t testing.TB, a, y Matrix) *Solution {
	t.Helper()
	s, err := LeastSquares(t.Context(), a.Clone, y)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func residualOf(a, x, y Matrix) Matrix {
	r := y.Clone()
	Mul(r, -1, a, Plain, x, Plain, 1)
	return r
}

func TestLeastSquaresMatchesGonum(t *testing.T) {
	rng := seeded()
	for _, shape := range awkwardShapes[:7] {
		a, y := random(rng, shape[0], shape[1]), random(rng, shape[0], 2)
		var want mat.Dense
		if err := want.Solve(toGonum(a), toGonum(y)); err != nil {
			t.Fatal(err)
		}
		s := mustSolve(t, a, y)
		wantClose(t, "coefficients", s.Coef, FromColumns([][]float64{mat.Col(nil, 0, &want), mat.Col(nil, 1, &want)}), 1e-11)
		wantClose(t, "residual", s.Residual, residualOf(a, s.Coef, y), 1e-12)
	}
}

func TestLeverageGivesTheLeaveOneOutError(t *testing.T) {
	rng := seeded()
	for _, rows := range []int{23, 90} {
		a, y := random(rng, rows, 20), random(rng, rows, 1)
		all, rest := mustSolve(t, a, y), mustSolve(t, a.Slice(1, rows, 0, 20), y.Slice(1, rows, 0, 1))
		got, want := all.Residual.At(0, 0)/(1-all.Leverage[0]), residualOf(a, rest.Coef, y).At(0, 0)
		if math.Abs(got-want) > 1e-11 {
			t.Errorf("%d rows: got %g, want %g", rows, got, want)
		}
	}
}

func TestLeastSquaresAtCondition1e10(t *testing.T) {
	a, x := conditioned(t, 400, 250, 1e10), random(seeded(), 250, 1)
	y := times(a, Plain, x)
	s := mustSolve(t, a, y)
	if len(s.Dependent) > 0 || s.Condition < 1e9 || s.Condition > 1e11 {
		t.Errorf("dependent %v, condition %g", s.Dependent, s.Condition)
	}
	wantClose(t, "coefficients", s.Coef, x, 1e10*0x1p-52)
	wantClose(t, "fit", times(a, Plain, s.Coef), y, 1e-15)
}

func TestColumnScaleDoesNotMatter(t *testing.T) {
	rng := seeded()
	a, y := random(rng, 40, 19), random(rng, 40, 1)
	want := mustSolve(t, a, y)
	for j := range a.Cols {
		s := math.Ldexp(1, 100*(j-9))
		Scale(a.Col(j), s, a.Col(j))
		want.Coef.Data[j] /= s
	}
	if got := mustSolve(t, a, y); !sameBits(got.Coef.Data, want.Coef.Data) || got.Condition != want.Condition {
		t.Errorf("got %v, want %v", got.Coef.Data, want.Coef.Data)
	}
}

func TestScatteredDependentColumns(t *testing.T) {
	rng := seeded()
	a, y := random(rng, 500, 400), random(rng, 500, 1)
	var dependent []int
	var kept [][]float64
	for j := range a.Cols {
		if j%3 == 0 || j > 90 && j < 200 { // the first is zero; whole panels drop out
			Combine(a.Col(j), 0, random(rng, len(kept), 1).Data, kept)
			dependent = append(dependent, j)
		} else {
			kept = append(kept, a.Col(j))
		}
	}
	got, want := mustSolve(t, a, y), mustSolve(t, FromColumns(kept), y)
	if !slices.Equal(got.Dependent, dependent) {
		t.Fatalf("dependent %v, want %v", got.Dependent, dependent)
	}
	coef := want.Coef.Data
	for _, j := range dependent {
		coef = slices.Insert(coef, j, 0)
	}
	wantClose(t, "coefficients and leverages",
		FromColumns([][]float64{slices.Concat(got.Coef.Data, got.Leverage)}),
		FromColumns([][]float64{slices.Concat(coef, want.Leverage)}), 1e-13)
}

// Ill-conditioned kept columns leave the others a remainder far above 1e-13.
func TestRepeatedRowsLimitTheRank(t *testing.T) {
	const distinct, cols = 120, 330
	for _, condition := range []float64{1, 1e5, 1e10} {
		base := random(seeded(), distinct, cols)
		copy(base.Data, conditioned(t, distinct, distinct, condition).Data)
		a := New(3*distinct, cols)
		for j := range cols {
			copy(a.Col(j), slices.Repeat(base.Col(j), 3))
		}
		s := mustSolve(t, a, random(seeded(), a.Rows, 1))
		if len(s.Dependent) != cols-distinct || s.Dependent[0] != distinct {
			t.Fatalf("condition %g: dependent %v", condition, s.Dependent)
		}
		for _, h := range s.Leverage {
			if math.Abs(h-1.0/3) > 1e-14*condition {
				t.Fatalf("condition %g: leverage %g, want 1/3", condition, h)
			}
		}
	}
}

func TestWideAndEmptyProblems(t *testing.T) {
	a, y := random(seeded(), 5, 30), random(seeded(), 5, 1)
	s := mustSolve(t, a, y)
	wantClose(t, "fit", times(a, Plain, s.Coef), y, 1e-13)
	if len(s.Dependent) != 25 {
		t.Errorf("dependent %v", s.Dependent)
	}
	for _, cols := range []int{0, 3} {
		s := mustSolve(t, New(5, cols), y)
		wantClose(t, "coefficients", s.Coef, New(cols, 1), 0)
		wantClose(t, "residual", s.Residual, y, 0)
	}
}

func TestLeastSquaresRefusesWhatIsNotFinite(t *testing.T) {
	for want, c := range map[string][2]float64{
		"design matrix, column 1": {math.NaN(), 1},
		"outputs, column 1":       {1, math.Inf(1)},
		"too large":               {1e-300, 1e300},
	} {
		a, y := FromColumns([][]float64{c[:1]}), FromColumns([][]float64{c[1:]})
		if _, err := LeastSquares(t.Context(), a.Clone, y); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The digest records the order of summation, on which cached results rely. It
// says nothing of accuracy, which the other tests check.
func TestBitsDependOnNeitherKernelNorThreads(t *testing.T) {
	const want = "bdf807cbd5408697"
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	eachKernel(func(name string) {
		for _, threads := range []int{1, 2, 7} {
			runtime.GOMAXPROCS(threads)
			rng, digest := seeded(), sha256.New()
			for _, shape := range [][2]int{{131, 35}, {411, 333}} {
				s := mustSolve(t, random(rng, shape[0], shape[1]), random(rng, shape[0], 2))
				fmt.Fprintf(digest, "%x", slices.Concat(s.Coef.Data, s.Residual.Data, s.Leverage, []float64{s.Condition}))
			}
			if got := fmt.Sprintf("%x", digest.Sum(nil)[:8]); got != want {
				t.Errorf("%s on %d threads: digest %s, want %s", name, threads, got, want)
			}
		}
	})
}

// On a grid of three levels a power above 2 repeats the lower ones.
func TestPolynomialsOfDiscreteInputs(t *testing.T) {
	const inputs, points, powers = 4, 81, 5
	levels := [3]float64{0.7, 1.1, 1.9}
	a := New(10*points, powers*powers*powers*powers)
	var dependent []int
	for j := range a.Cols {
		col, highest := a.Col(j), 0
		Combine(col, 1, nil, nil)
		for input, term, period := 0, j, 1; input < inputs; input, term, period = input+1, term/powers, period*3 {
			highest = max(highest, term%powers)
			for i := range col {
				col[i] *= math.Pow(levels[i/period%3], float64(term%powers))
			}
		}
		if highest > 2 {
			dependent = append(dependent, j)
		}
	}
	y := times(a, Plain, random(seeded(), a.Cols, 1))
	s := mustSolve(t, a, y)
	if !slices.Equal(s.Dependent, dependent) {
		t.Errorf("dependent %v, want %v", s.Dependent, dependent)
	}
	wantClose(t, "fit", times(a, Plain, s.Coef), y, 1e-13*Norm(y.Data))
}
