package kriging

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func runsOf(n int, noise float64) (x [][]float64, y []float64) {
	x = design.Sobol(random.New(1, n, "runs"), n, 3)
	for i := range n {
		y = append(y, 5+math.Sin(4*x[0][i])*x[1][i]+noise*random.New(1, 0, "noise").Normal(i))
	}
	return x, y
}

func TestSlopesMatchDifferences(t *testing.T) {
	const h = 1e-5
	s, k := newSystem(runsOf(70, 0.1)), Kernel{0.5, -1, 1.5, -3}
	cost := func(j int, move float64) float64 {
		moved := slices.Clone(k)
		moved[j] += move
		s.solve(moved)
		return s.cost()
	}
	s.solve(k)
	for j, got := range s.slopes(k) {
		if want := (cost(j, h) - cost(j, -h)) / (2 * h); !(math.Abs(got-want) < 1e-5) {
			t.Errorf("slope %d is %v, want %v", j, got, want)
		}
	}
}

// The literal form is that of ordinary kriging: one system for the weights and the trend.
func TestMeanMatchesTheTextbook(t *testing.T) {
	const n = 37
	x, y := runsOf(n, 0.1)
	p, k, err := Fit(t.Context(), x, y, nil)
	if err != nil {
		t.Fatal(err)
	}
	at, _ := runsOf(5, 0)
	kernel := func(a [][]float64, i, j int) float64 {
		r := 0.0
		for c := range x {
			r = math.Hypot(r, math.Exp(k[c]/2)*(a[c][i]-x[c][j]))
		}
		return (1 + r + r*r/3) * math.Exp(-r)
	}
	system := mat.NewDense(n+1, n+1, nil)
	for i := range n {
		for j := range n {
			system.Set(i, j, kernel(x, i, j))
		}
		system.Set(i, i, 1+math.Exp(k[3]))
		system.Set(i, n, 1)
		system.Set(n, i, 1)
	}
	var weights mat.VecDense
	if err := weights.SolveVec(system, mat.NewVecDense(n+1, append(y, 0))); err != nil {
		t.Fatal(err)
	}
	got := make([]float64, 5)
	p.Evaluator(8)(got, at)
	for i := range got {
		want := weights.AtVec(n)
		for j := range n {
			want += weights.AtVec(j) * kernel(at, i, j)
		}
		if !(math.Abs(got[i]-want) < 1e-9) {
			t.Errorf("point %d: %v, want %v", i, got[i], want)
		}
	}
}

func TestFindsAnIdleInput(t *testing.T) {
	x, y := runsOf(100, 0)
	p, _, err := Fit(t.Context(), x, y, nil)
	if err != nil {
		t.Fatal(err)
	}
	fresh, want := runsOf(500, 0)
	got := make([]float64, 500)
	p.Evaluator(500)(got, fresh)
	if miss := floats.Distance(got, want, 2) / math.Sqrt(500); !(miss < 0.003) || !(p.Stretch[2] < p.Stretch[0]/30) {
		t.Errorf("the error on new points is %v, with the stretches %v", miss, p.Stretch)
	}
}
