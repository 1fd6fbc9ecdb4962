package orthopoly

import (
	"math"
	"strings"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

func spec(family string, params ...float64) dist.Spec {
	return dist.Spec{Family: family, Params: params}
}

func cut(of dist.Spec, lo, hi float64) dist.Spec {
	return dist.Spec{Family: "truncated", Of: &of, Params: []float64{lo, hi}}
}

func law(t testing.TB, s dist.Spec) dist.Dist {
	t.Helper()
	d, err := dist.New(s)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func familyOf(t testing.TB, s dist.Spec, degree int) Family {
	t.Helper()
	f, err := For(law(t, s), degree)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// gramError is the largest entry of |G - I|, for the Gram matrix of f under weighted points.
func gramError(f Family, x, weights []float64) float64 {
	n := f.Degree() + 1
	gram, psi, total := make([]float64, n*n), make([]float64, n), 0.0
	for i, v := range x {
		w := weightAt(weights, i)
		total += w
		f.Eval(v, psi)
		for j := range n {
			for k := range j + 1 {
				gram[j*n+k] += w * psi[j] * psi[k]
			}
		}
	}
	var worst float64
	for j := range n {
		gram[j*n+j] -= total
	}
	for _, g := range gram {
		worst = max(worst, math.Abs(g/total))
	}
	return worst
}

// density is a law written as x(t) and an unnormalised density of t, smooth between its edges.
type density struct {
	x, of func(t float64) float64
	edges []float64
}

// tanhSinh is a quadrature that shares nothing with the code under test.
func (d density) tanhSinh() (x, weights []float64) {
	for i, hi := range d.edges[1:] {
		lo := d.edges[i]
		for s := -3.5; s <= 3.5; s += 1.0 / 512 {
			u := math.Pi / 2 * math.Sinh(s)
			t := lo + (hi-lo)/(1+math.Exp(-2*u))
			if w := (hi - lo) * math.Cosh(s) / math.Pow(math.Cosh(u), 2) * d.of(t); w > 0 {
				x, weights = append(x, d.x(t)), append(weights, w)
			}
		}
	}
	return x, weights
}

func TestOrthonormalUnderTheDensity(t *testing.T) {
	line := func(shift, scale float64) func(float64) float64 {
		return func(t float64) float64 { return shift + scale*t }
	}
	same, flat := line(0, 1), line(1, 0)
	bell := func(t float64) float64 { return math.Exp(-t * t / 2) }
	decay := func(t float64) float64 { return math.Exp(-t) }
	tent := func(t float64) float64 { return min(t, (4-t)/3) }
	tentTable := dist.Spec{Family: "tabulated", Values: []float64{0, 1, 4}, Weights: []float64{0, 7, 0}, Log: true}
	for _, c := range []struct {
		spec   dist.Spec
		degree int
		truth  density
	}{
		{spec("uniform", 1e-9, 3e-9), 60, density{same, flat, []float64{1e-9, 3e-9}}},
		{spec("normal", 10, 0.1), 6, density{line(10, 0.1), bell, []float64{-30, 30}}},
		{spec("normal", 2e11, 1e10), 60, density{line(2e11, 1e10), bell, []float64{-30, 30}}},
		{spec("lognormal", 9, 0.2), 20, density{func(t float64) float64 { return math.Exp(9 + 0.2*t) }, bell, []float64{-30, 30}}},
		{spec("loguniform", 1e-9, 1e11), 60, density{math.Exp, flat, []float64{-9 * math.Ln10, 11 * math.Ln10}}},
		{spec("triangular", 0, 1e11, 4e11), 60, density{line(0, 1e11), tent, []float64{0, 1, 4}}},
		{spec("beta", 2, 5, 1, 3), 60, density{line(1, 2), func(t float64) float64 { return t * math.Pow(1-t, 4) }, []float64{0, 1}}},
		{spec("beta", 0.5, 0.5, -1, 1), 60, density{math.Cos, flat, []float64{0, math.Pi}}},
		{spec("gamma", 3, 1e-9), 60, density{line(0, 1e-9), func(t float64) float64 { return t * t * decay(t) }, []float64{0, 600}}},
		{spec("exponential", 4), 60, density{line(0, 0.25), decay, []float64{0, 600}}},
		{spec("weibull", 0.5, 1), 20, density{func(t float64) float64 { return t * t }, decay, []float64{0, 600}}},
		{spec("weibull", 2, 1e11), 60, density{func(t float64) float64 { return 1e11 * math.Sqrt(t) }, decay, []float64{0, 600}}},
		{spec("gumbel", 5, 2), 60, density{line(5, 2), func(t float64) float64 { return decay(t + decay(t)) }, []float64{-7, 0, 600}}},
		{cut(spec("normal", 0, 1), 9, 10), 60, density{same, bell, []float64{9, 10}}},
		{cut(spec("normal", 0, 1), -1, 1e300), 60, density{same, bell, []float64{-1, 35}}},
		{cut(spec("triangular", 0, 1, 4), 0.5, 3), 60, density{same, tent, []float64{0.5, 1, 3}}},
		{tentTable, 60, density{math.Exp, tent, []float64{0, 1, 4}}},
	} {
		f := familyOf(t, c.spec, c.degree)
		x, weights := c.truth.tanhSinh()
		if e := gramError(f, x, weights); !(e < 1e-10) || f.Degree() != c.degree || len(f.A) != c.degree+1 {
			t.Errorf("%v: degree %d, Gram error %g", c.spec, f.Degree(), e)
		}
		if e := gap(familyOf(t, c.spec, 3), f); !(e < 1e-11) {
			t.Errorf("%v: degree 3 is %g from a prefix", c.spec, e)
		}
	}
}

// gap is the largest difference between the coefficients of f and those that begin g, relative to their size.
func gap(f, g Family) (worst float64) {
	for k, b := range f.B {
		worst = max(worst, math.Abs(b/g.B[k]-1), math.Abs(f.A[k+1]-g.A[k+1])/(1+math.Abs(g.A[k+1])))
	}
	return worst
}

// A truncation that cuts nothing off takes the numerical path to a known answer.
func TestDiscretisedLawsMatchClosedForms(t *testing.T) {
	for _, c := range []struct {
		spec   dist.Spec
		degree int
	}{
		{spec("normal", 10, 0.1), 60}, {spec("gamma", 0.05, 1), 60}, {spec("gamma", 1e4, 1), 60},
		{spec("beta", 0.1, 0.1, 0, 1), 60}, {spec("beta", 0.7, 30, 0, 1), 60},
		{spec("lognormal", 0, 0.3), 25}, {spec("lognormal", 0, 1), 10}, {spec("lognormal", 0, 2), 5},
	} {
		if e := gap(familyOf(t, cut(c.spec, -1e300, 1e300), c.degree), familyOf(t, c.spec, c.degree)); !(e < 1e-10) {
			t.Errorf("%v: the coefficients differ by %g", c.spec, e)
		}
	}
}

func TestHeavyTailsAreRefusedAtHighDegree(t *testing.T) {
	wide := spec("lognormal", 0, 3)
	for _, s := range []dist.Spec{wide, cut(wide, 1, 1e300), spec("weibull", 0.1, 1)} {
		if _, err := For(law(t, s), 40); err == nil || !strings.Contains(err.Error(), "Lower the degree") {
			t.Errorf("%v: got %v", s, err)
		}
		familyOf(t, s, 3)
	}
	if _, err := For(law(t, wide), -1); err == nil {
		t.Error("a negative degree was accepted")
	}
}
