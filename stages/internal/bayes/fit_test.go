package bayes

import (
	"errors"
	"math"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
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

// wantTotals checks a fit's indices, their intervals, and those of its plain polynomial.
func wantTotals(t *testing.T, l *law.Law, n int, f func(a, b, c float64) float64, want []float64) *Posterior {
	t.Helper()
	x, y := runsOf(t, l, n, f)
	m, err := Fit(t.Context(), l, x, y, Options{})
	if err != nil {
		t.Fatal(err)
	}
	p := m.Posterior()
	points, _ := runsOf(t, l, 8192, f)
	a, err := p.Sobol(t.Context(), Region{Law: l, Points: points})
	if err != nil {
		t.Fatal(err)
	}
	poly, err := p.Polynomial(t.Context(), l, points)
	if err != nil {
		t.Fatal(err)
	}
	for j, e := range a.Doubt.Intervals(a.Indices, func(s sensitivity.Shares) []float64 { return s.Total(3) }) {
		near(t, "total", e.Value, want[j], 0.005)
		near(t, "total of the plain polynomial", sensitivity.Sobol(poly).Indices.Total(3)[j], want[j], 0.01)
		if e.Lo > want[j] || e.Hi < want[j] || e.Hi-e.Lo > 0.05 {
			t.Errorf("the interval %v should be narrow and hold %v", e, want[j])
		}
	}
	return p
}

func TestIshigamiFromFewRuns(t *testing.T) {
	const a, b = 7, 0.1
	pi4 := math.Pow(math.Pi, 4)
	v1, v2, v13 := (1+b*pi4/5)*(1+b*pi4/5)/2, a*a/8.0, 8*b*b*pi4*pi4/225
	v := v1 + v2 + v13
	wantTotals(t, threeOf("uniform", -math.Pi, math.Pi), 120, func(x1, x2, x3 float64) float64 {
		return math.Sin(x1)*(1+b*math.Pow(x3, 4)) + a*math.Pow(math.Sin(x2), 2)
	}, []float64{(v1 + v13) / v, v2 / v, v13 / v})
}

// For a product of lognormal factors with log variances s_j, a total is (1 − e^−s_j)/(1 − e^−Σs).
func TestAPowerLawIsFoundBehindAShiftAndASign(t *testing.T) {
	const sigma = 0.3
	var want []float64
	for _, power := range []float64{2, 1, 0.5} {
		want = append(want, math.Expm1(-power*power*sigma*sigma)/math.Expm1(-5.25*sigma*sigma))
	}
	p := wantTotals(t, threeOf("lognormal", 0, sigma), 60, func(a, b, c float64) float64 { return 3 - a*a*math.Sqrt(c)/b }, want)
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
	p := m.Posterior()
	_, q2 := p.Scores()
	near(t, "Q²", q2, 1-sd*sd/(sd*sd+4.0/9), 0.03)
	near(t, "calibration", p.calibration(nil), 1, 0.05)
	// The linear coefficient's variance is the noise's over the number of runs.
	variance := 0.0
	for _, deviation := range p.Deviations {
		variance += deviation[1] * deviation[1] / float64(len(p.Deviations))
	}
	near(t, "variance × runs / noise", variance*n/p.Noise, 1, 0.6)
	if _, err := Fit(t.Context(), l, x, y, Options{Transform: Log}); !errors.Is(err, ErrSign) {
		t.Errorf("the logarithm of both signs gave %v", err)
	}
}
