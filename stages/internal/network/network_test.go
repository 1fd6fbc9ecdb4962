package network

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

var everyUnit = []Layer{{Linear: 2, Reads: 1}, {Tanh: 2, Abs: 2, Product: 1, Reads: 2}, {Tanh: 1, Abs: 1, Product: 2, Reads: 1}, {Linear: 1, Reads: 3}}

func runsOf(n int, f func(a, b, c float64) float64) Data {
	d := Data{X: design.Sobol(random.New(1, n, "runs"), n, 3), Weight: slices.Repeat([]float64{1}, n)}
	for i := range n {
		for _, column := range d.X {
			column[i] = math.Sqrt(12) * (column[i] - 0.5)
		}
		d.Y = append(d.Y, f(d.X[0][i], d.X[1][i], d.X[2][i]))
	}
	return d
}

func TestJacobianMatchesDifferences(t *testing.T) {
	const h = 1e-6
	d := runsOf(11, func(a, _, _ float64) float64 { return a })
	d.Weight[3] = 2.5
	s := NewStudent(3, everyUnit, random.New(1, 0, "weights"))
	e, up, down := newEquations(&s.Network, d), make([]float64, 11), make([]float64, 11)
	e.linearise(s.Weights)
	for k, w := range s.Weights {
		s.Weights[k] = w + h
		e.errors(up, s.Weights)
		s.Weights[k] = w - h
		e.errors(down, s.Weights)
		s.Weights[k] = w
		for i, got := range e.jacobian.Col(k) {
			if want := (down[i] - up[i]) / (2 * h); !(math.Abs(got-want) < 1e-7) {
				t.Fatalf("weight %d, run %d: %v, want %v", k, i, got, want)
			}
		}
	}
}

func errorOnNewPoints(t *testing.T, d Data, f func(a, b, c float64) float64) float64 {
	t.Helper()
	fresh, got, errs := runsOf(1000, f), make([]float64, 1000), make([]float64, 3)
	for k := range errs {
		s := NewStudent(3, []Layer{{Tanh: 6, Abs: 6, Reads: 1}, {Tanh: 2, Abs: 2, Product: 2, Reads: 1}, {Linear: 1, Reads: 2}}, random.New(1, k, "weights"))
		if err := s.Train(t.Context(), d, 120); err != nil {
			t.Fatal(err)
		}
		s.Evaluator(1000)(got, fresh.X)
		errs[k] = floats.Distance(got, fresh.Y, 2) / math.Sqrt(1000)
	}
	slices.Sort(errs)
	return errs[1]
}

func TestFollowsAKink(t *testing.T) {
	f := func(a, b, _ float64) float64 { return max(a, b/2) * (1 + b/4) }
	if got := errorOnNewPoints(t, runsOf(200, f), f); !(got < 0.02) {
		t.Errorf("the error on new points is %v", got)
	}
}

func TestDoesNotFollowNoise(t *testing.T) {
	const sd = 0.3
	f := func(a, _, _ float64) float64 { return a }
	d := runsOf(200, f)
	for i := range d.Y {
		d.Y[i] += sd * random.New(1, 0, "noise").Normal(i)
	}
	if got := errorOnNewPoints(t, d, f); !(got < sd/2) {
		t.Errorf("the error on new points is %v, with noise of %v", got, sd)
	}
}
