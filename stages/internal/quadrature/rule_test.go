package quadrature

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

var (
	uniform  = dist.Spec{Family: "uniform", Params: []float64{-1, 1}}
	gamma    = dist.Spec{Family: "gamma", Params: []float64{2, 1}}
	normal   = dist.Spec{Family: "normal", Params: []float64{1e11, 1e10}}
	clipped  = dist.Spec{Family: "truncated", Params: []float64{-2, 2}, Of: &dist.Spec{Family: "normal", Params: []float64{0, 1}}}
	discrete = dist.Spec{Family: "discrete", Values: []float64{0, 1, 5, 6}, Weights: []float64{4, 3, 2, 1}}
	single   = dist.Spec{Family: "discrete", Values: []float64{3}}
)

func axesOf(t *testing.T, degree int, specs ...dist.Spec) (axes []Axis, families []orthopoly.Family, levels []int) {
	t.Helper()
	for _, spec := range specs {
		law, err := dist.New(spec)
		if err != nil {
			t.Fatal(err)
		}
		f, err := orthopoly.For(law, degree)
		if err != nil {
			t.Fatal(err)
		}
		atoms, weights := dist.Atoms(law)
		axes, families, levels = append(axes, Axis{f, atoms, weights}), append(families, f), append(levels, len(atoms))
	}
	return axes, families, levels
}

func TestProjectRecoversPolynomials(t *testing.T) {
	for _, specs := range [][]dist.Spec{{gamma}, {discrete}, {uniform, clipped}, {normal, discrete, gamma, single, uniform}} {
		for degree := range 6 {
			for rule, set := range map[Rule]pce.IndexSet{{false, degree}: pce.Tensor(degree), {true, degree}: pce.Total(degree)} {
				axes, families, levels := axesOf(t, degree, specs...)
				want := pce.Poly{Basis: pce.NewBasis(families, set)}
				rng := rand.New(rand.NewPCG(uint64(degree), 1))
				for range want.Terms {
					want.Coef = append(want.Coef, rng.NormFloat64())
				}
				want.Coef[0] = 1e6
				x := rule.Points(axes)
				checkPoints(t, x, axes, rule, rule.Count(levels))
				y, err := want.Eval(t.Context(), x)
				if err != nil {
					t.Fatal(err)
				}
				got, err := rule.Project(t.Context(), axes, set, y)
				if err != nil || !slices.EqualFunc(got.Coef, want.Coef, func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }) {
					t.Errorf("%+v on %v: wrong coefficients (error %v)", rule, specs, err)
				}
			}
		}
	}
}

func checkPoints(t *testing.T, x [][]float64, axes []Axis, rule Rule, count float64) {
	t.Helper()
	if n := float64(len(x[0])); n > count || !rule.Sparse && n != count {
		t.Errorf("%+v: %g points, but Count is %g", rule, n, count)
	}
	seen := map[string]bool{}
	for i := range x[0] {
		key := ""
		for j, a := range axes {
			key += fmt.Sprint(math.Round((x[j][i]-a.Family.Shift)/a.Family.Scale*1e9)+0, " ")
			if a.Atoms != nil && !slices.Contains(a.Atoms, x[j][i]) {
				t.Fatalf("%+v: input %d cannot be %g", rule, j, x[j][i])
			}
		}
		if seen[key] {
			t.Fatalf("%+v: point %d is repeated", rule, i)
		}
		seen[key] = true
	}
}

// exp(x + y) on [−1, 1]² has mean sinh²(1) and mean square sinh²(2)/4.
func TestProjectConverges(t *testing.T) {
	axes, _, _ := axesOf(t, 12, uniform, uniform)
	for _, rule := range []Rule{{false, 12}, {true, 12}} {
		x := rule.Points(axes)
		y := make([]float64, len(x[0]))
		for i := range y {
			y[i] = math.Exp(x[0][i] + x[1][i])
		}
		p, err := rule.Project(t.Context(), axes, pce.Total(10), y)
		if err != nil {
			t.Fatal(err)
		}
		mean := math.Pow(math.Sinh(1), 2)
		variance := math.Pow(math.Sinh(2), 2)/4 - mean*mean
		if !(max(math.Abs(p.Mean()-mean), math.Abs(p.Variance()-variance)) < 1e-10) {
			t.Errorf("%+v: got %g and %g, want %g and %g", rule, p.Mean(), p.Variance(), mean, variance)
		}
	}
}

// At degree 2 there are the centre, four more points on each axis and four in each plane.
func TestSmolyakSharesTheCentre(t *testing.T) {
	const d = 10
	axes, _, _ := axesOf(t, 2, slices.Repeat([]dist.Spec{uniform, clipped}, d/2)...)
	if got, want := len(Rule{true, 2}.Points(axes)[0]), 1+4*d+4*d*(d-1)/2; got != want {
		t.Errorf("got %d points, want %d", got, want)
	}
}

func TestCountOfHugeRules(t *testing.T) {
	for _, rule := range []Rule{{false, 1e9}, {true, 1e9}} {
		if got := rule.Count(make([]int, 1000)); !math.IsInf(got, 1) {
			t.Errorf("%+v: got %g", rule, got)
		}
	}
}

func TestProjectRefuses(t *testing.T) {
	rule := Rule{true, 2}
	axes, _, _ := axesOf(t, 2, uniform, gamma)
	y := rule.Points(axes)[0]
	if _, err := rule.Project(t.Context(), axes, pce.Total(2), y[1:]); err == nil {
		t.Error("a missing run passed")
	}
	if _, err := rule.Project(t.Context(), axes, pce.Tensor(2), y); err == nil {
		t.Error("terms beyond the rule passed")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := rule.Project(ctx, axes, pce.Total(2), y); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}
