package bayes

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func threeOf(family string, params ...float64) *law.Law {
	spec := dist.Spec{Family: family, Params: params}
	return &law.Law{Inputs: []string{"a", "b", "c"}, Marginals: []dist.Spec{spec, spec, spec}}
}

func runsOf(t *testing.T, l *law.Law, n int, f func(a, b, c float64) float64) (x [][]float64, y []float64) {
	x = design.Sobol(random.New(1, n, "runs"), n, 3)
	if err := l.Transform(t.Context(), x); err != nil {
		t.Fatal(err)
	}
	for i := range n {
		y = append(y, f(x[0][i], x[1][i], x[2][i]))
	}
	return x, y
}

// wantFit checks that a fit to n runs predicts new points to within a share of their standard deviation.
func wantFit(t *testing.T, l *law.Law, n int, f func(a, b, c float64) float64, share float64) *Model {
	t.Helper()
	x, y := runsOf(t, l, n, f)
	m, err := Fit(t.Context(), l, x, y, Options{})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "error on new points", errorOf(t, m, l, f), 0, share)
	return m
}

func errorOf(t *testing.T, m *Model, l *law.Law, f func(a, b, c float64) float64) float64 {
	t.Helper()
	x, y := runsOf(t, l, 8192, f)
	got, err := m.Eval(t.Context(), x)
	if err != nil {
		t.Fatal(err)
	}
	_, sd := MeanAndSD(y)
	return floats.Distance(got, y, 2) / math.Sqrt(8192) / sd
}

func TestIshigamiFromFewRuns(t *testing.T) {
	const a, b = 7, 0.1
	wantFit(t, threeOf("uniform", -math.Pi, math.Pi), 120, func(x1, x2, x3 float64) float64 {
		return math.Sin(x1)*(1+b*math.Pow(x3, 4)) + a*math.Pow(math.Sin(x2), 2)
	}, 0.02)
}

func TestAPowerLawIsFoundBehindAShiftAndASign(t *testing.T) {
	const sigma = 0.3
	p := wantFit(t, threeOf("lognormal", 0, sigma), 60, func(a, b, c float64) float64 { return 3 - a*a*math.Sqrt(c)/b }, 0.005)
	if p.Transform.Kind != Log || p.Transform.Unit > 0 || math.Abs(p.Transform.Origin-3) > 0.05 {
		t.Errorf("got %+v, want the logarithm of 3 − y", p.Transform)
	}
}

func TestManyNoisyRunsAreAllUsed(t *testing.T) {
	const n, sd = 40000, 0.5
	l, noise, i := threeOf("uniform", -1, 1), random.New(1, 0, "noise"), 0
	x, y := runsOf(t, l, n, func(a, b, _ float64) float64 { i++; return a + a*b + sd*noise.Normal(i) })
	m, err := Fit(t.Context(), l, x, y, Options{Transform: None, Degree: 3})
	if err != nil {
		t.Fatal(err)
	}
	// Each of the 20 coefficients has at most the variance sd²/n, and the function has 4/9.
	near(t, "error on new points", errorOf(t, m, l, func(a, b, _ float64) float64 { return a + a*b }), 0, sd*math.Sqrt(20.0/n)/(2.0/3))
	if _, err := Fit(t.Context(), l, x, y, Options{Transform: Log}); !errors.Is(err, ErrSign) {
		t.Errorf("the logarithm of both signs gave %v", err)
	}
}
