package dist

import (
	"math"
	"slices"
	"testing"
)

func spec(family string, params ...float64) Spec { return Spec{Family: family, Params: params} }

func cut(of Spec, lo, hi float64) Spec {
	return Spec{Family: "truncated", Of: &of, Params: []float64{lo, hi}}
}

func atoms(values, weights []float64) Spec {
	return Spec{Family: "discrete", Values: values, Weights: weights}
}

func table(knots, heights []float64, log bool) Spec {
	return Spec{Family: "tabulated", Values: knots, Weights: heights, Log: log}
}

func must(t testing.TB, s Spec) Dist {
	t.Helper()
	d, err := New(s)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

var twoHumps = table([]float64{-1, 0, 1, 2, 3, 4, 5, 6, 7}, []float64{0, 0, 2, 0, 0, 0, 6, 0, 0}, false)

var continuous = []Spec{
	spec("uniform", 0.09, 0.12), spec("uniform", -1e-9, 3e-9), spec("normal", 2.1e11, 1e10), spec("normal", 10, 0.1),
	spec("lognormal", 9, 0.2), spec("lognormal", -20, 2), spec("loguniform", 1e-9, 1e11), spec("loguniform", 10, 11),
	spec("triangular", 1, 2, 5), spec("triangular", 0, 0, 1e-9), spec("triangular", 0, 1e11, 1e11),
	spec("beta", 0.1, 0.1, 0, 1), spec("beta", 2, 5, -3, 1e11), spec("beta", 1e5, 1e5, 0, 1), spec("beta", 0.5, 1e5, 0, 1),
	spec("beta", 1e-3, 1e-3, 0, 1), spec("beta", 1e5, 1e-3, -1, 0), spec("beta", 300, 2, 0, 1),
	spec("gamma", 0.05, 1), spec("gamma", 1e4, 1), spec("gamma", 1e5, 1), spec("gamma", 1e-3, 1), spec("gamma", 3, 1e-9),
	spec("weibull", 0.5, 1), spec("weibull", 50, 1e11), spec("gumbel", 3, 2), spec("exponential", 1e9),
	cut(spec("normal", 0, 1), 9, 10), cut(spec("normal", 0, 1), -1e300, -20), cut(spec("gamma", 0.5, 1e-9), 1e-7, 1e300),
	cut(cut(spec("gumbel", 0, 1), -1, 4), 0, 9), cut(spec("beta", 0.5, 3, 0, 1), 0.999, 2), cut(spec("triangular", 1, 2, 5), 1.5, 3),
	twoHumps, cut(twoHumps, 2.5, 5.5), table([]float64{-20, -19, -15}, []float64{1, 3, 0}, true),
	cut(table([]float64{0, 1, 2}, []float64{1, 3, 0}, true), -1, 3),
}

// accuracy is the relative error allowed in a probability; newBeta states the two exceptions.
func accuracy(s Spec) float64 {
	switch {
	case s.Family != "beta" || max(s.Params[0], s.Params[1]) <= 1000:
		return 1e-11
	case min(s.Params[0], s.Params[1]) == leastShape:
		return 1e-7
	}
	return 1e-9
}

func TestQuantilesMatchClosedForms(t *testing.T) {
	for _, c := range []struct {
		spec Spec
		want func(p float64) float64
	}{
		{spec("uniform", 2, 6), func(p float64) float64 { return 2 + 4*p }},
		{spec("loguniform", 1e-9, 1e11), func(p float64) float64 { return math.Pow(10, 20*p-9) }},
		{spec("triangular", 0, 3, 3), func(p float64) float64 { return 3 * math.Sqrt(p) }},
		{spec("triangular", 1, 1, 3), func(p float64) float64 { return 3 - 2*math.Sqrt(1-p) }},
		{spec("beta", 0.5, 0.5, 0, 1), func(p float64) float64 { return math.Pow(math.Sin(math.Pi*p/2), 2) }},
		{spec("beta", 0.1, 1, 0, 2), func(p float64) float64 { return 2 * math.Pow(p, 10) }},
		{spec("beta", 1, 40, 0, 1), func(p float64) float64 { return -math.Expm1(math.Log1p(-p) / 40) }},
		{spec("gamma", 1, 1e11), func(p float64) float64 { return -1e11 * math.Log1p(-p) }},
		{spec("gamma", 0.5, 2), func(p float64) float64 { return 2 * math.Pow(math.Erfinv(p), 2) }},
		{spec("weibull", 0.5, 3), func(p float64) float64 { return 3 * math.Pow(math.Log1p(-p), 2) }},
		{spec("gumbel", 10, 2), func(p float64) float64 { return 10 - 2*math.Log(-math.Log(p)) }},
		{spec("exponential", 4), func(p float64) float64 { return -math.Log1p(-p) / 4 }},
		{cut(spec("exponential", 1), 300, 1e300), func(p float64) float64 { return 300 - math.Log1p(-p) }},
		{cut(cut(spec("uniform", 0, 9), 1, 5), 3, 7), func(p float64) float64 { return 3 + 2*p }},
		{table([]float64{1, 2, 4}, []float64{5, 5, 5}, true), func(p float64) float64 { return math.Exp(1 + 3*p) }},
	} {
		d := must(t, c.spec)
		for _, p := range []float64{0x1p-53, 1e-9, 0.01, 0.3, 0.5, 0.8, 0.999, 1 - 1e-9, 1 - 0x1p-53} {
			if got, want := d.Quantile(p), c.want(p); !near(got, want, 1e-12) {
				t.Errorf("%v at %g: got %v, want %v", c.spec, p, got, want)
			}
		}
	}
}

func TestNormalTails(t *testing.T) {
	const z975, tail10 = 1.959963984540054, 7.619853024160527e-24
	for _, c := range [][2]float64{
		{NormalQuantile(0.975), z975}, {NormalQuantile(tail10), -10}, {NormalCDF(-10), tail10},
		{must(t, spec("normal", 10, 0.1)).Quantile(0.025), 10 - 0.1*z975},
		{must(t, spec("lognormal", 9, 0.2)).Quantile(0.975), math.Exp(9 + 0.2*z975)},
	} {
		if !near(c[0], c[1], 1e-13) {
			t.Errorf("got %v, want %v", c[0], c[1])
		}
	}
}

func TestQuantileIsMonotoneAndInvertsCDF(t *testing.T) {
	grid := []float64{5e-324, 1e-300, 1e-100}
	for z := -8.0; z <= 8; z += 1.0 / 16 {
		grid = append(grid, NormalCDF(z))
	}
	for _, s := range continuous {
		d := must(t, s)
		last, hi := d.Support()
		for _, p := range grid {
			x := d.Quantile(p)
			slack := 4e-15*math.Abs(x) + 1e-290
			if !finite(x) || x < last-slack || x > hi {
				t.Fatalf("%v at %g: %v is outside [%v, %v]", s, p, x, last, hi)
			}
			// Where x has too few digits to give p back, its neighbours must bracket p.
			allowed := accuracy(s)*p + 1e-15
			if below, above := d.CDF(x-slack), d.CDF(x+slack); !(below-allowed <= p && p <= above+allowed) {
				t.Errorf("%v: CDF(Quantile(%g)) is in [%g, %g]", s, p, below, above)
			}
			last = x
		}
	}
}

func TestMomentsMatchClosedForms(t *testing.T) {
	phi := func(z float64) float64 { return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) }
	mass := (math.Erfc(9/math.Sqrt2) - math.Erfc(10/math.Sqrt2)) / 2
	far := (phi(9) - phi(10)) / mass
	for _, c := range []struct {
		spec           Spec
		mean, variance float64
	}{
		{spec("uniform", 2, 8), 5, 3},
		{spec("triangular", 1, 2, 6), 3, 21.0 / 18},
		{spec("loguniform", 1, math.E), math.E - 1, (math.E*math.E-1)/2 - (math.E-1)*(math.E-1)},
		{spec("beta", 2, 3, 0, 10), 4, 4},
		{spec("weibull", 0.5, 1), 2, 20},
		{spec("weibull", 25, 1), math.Gamma(1.04), math.Gamma(1.08) - math.Pow(math.Gamma(1.04), 2)},
		{cut(spec("normal", 0, 1), 0, 1e300), math.Sqrt(2 / math.Pi), 1 - 2/math.Pi},
		{cut(spec("normal", 0, 1), 9, 10), far, 1 + (9*phi(9)-10*phi(10))/mass - far*far},
		{twoHumps, 4, 3 + 1.0/6},
		{atoms([]float64{4, 0}, []float64{3, 1}), 3, 3},
		{atoms([]float64{7}, nil), 7, 0},
	} {
		if mean, sd := must(t, c.spec).Moments(); !near(mean, c.mean, 1e-12) || !near(sd*sd, c.variance, 1e-9) {
			t.Errorf("%v: got %v and %v, want %v and %v", c.spec, mean, sd*sd, c.mean, c.variance)
		}
	}
}

func TestDiscretizeIsAPositiveRuleWithTheLawsMoments(t *testing.T) {
	for _, s := range continuous {
		d := must(t, s)
		nodes, weights := Discretize(d, 3)
		mean, sd := d.Moments()
		var m [3]float64
		for i, x := range nodes {
			for k := range m {
				m[k] += weights[i] * math.Pow((x-mean)/sd, float64(k))
			}
		}
		if !near(m[0], 1, 1e-13) || !(math.Abs(m[1]) < accuracy(s)) || !near(m[2], 1, accuracy(s)) {
			t.Errorf("%v: standardised moments %v", s, m)
		}
		if !slices.IsSorted(nodes) || !(slices.Min(weights) > 0) || len(nodes) > 5000 {
			t.Errorf("%v: %d nodes, sorted %v, least weight %g", s, len(nodes), slices.IsSorted(nodes), slices.Min(weights))
		}
	}
}

func TestDiscretizeGivesHighMoments(t *testing.T) {
	for _, c := range []struct {
		spec   Spec
		moment func(k float64) float64
	}{
		{spec("gamma", 0.05, 1), func(k float64) float64 { return math.Gamma(k+0.05) / math.Gamma(0.05) }},
		{spec("weibull", 0.5, 1), func(k float64) float64 { return math.Gamma(1 + 2*k) }},
		{spec("lognormal", 0, 0.5), func(k float64) float64 { return math.Exp(k * k / 8) }},
		{spec("loguniform", 1e-20, 1), func(k float64) float64 { return 1 / (k * 20 * math.Ln10) }},
		{table([]float64{-40, 0}, []float64{1, 1}, true), func(k float64) float64 { return 1 / (k * 40) }},
		{spec("triangular", 0, 1, 1), func(k float64) float64 { return 2 / (k + 2) }},
		{spec("beta", 0.1, 0.1, 0, 1), func(k float64) float64 {
			return math.Gamma(k+0.1) / math.Gamma(0.1) * math.Gamma(0.2) / math.Gamma(k+0.2)
		}},
	} {
		for _, degree := range []int{0, 1, 4, 20} {
			nodes, weights := Discretize(must(t, c.spec), degree)
			k, sum := float64(2*degree+1), 0.0
			for i, x := range nodes {
				sum += math.Pow(x*math.Pow(weights[i], 1/k), k)
			}
			if !near(sum, c.moment(k), 1e-12) {
				t.Errorf("%v: moment %v is %v, want %v", c.spec, k, sum, c.moment(k))
			}
		}
	}
}

func TestDiscreteLaw(t *testing.T) {
	s := atoms([]float64{5, 1, 9, 3, -2}, []float64{2, 1, 4, 1, 0})
	d := must(t, s)
	if lo, hi := d.Support(); lo != 1 || hi != 9 {
		t.Errorf("support [%v, %v]", lo, hi)
	}
	for p, want := range map[float64]float64{1e-300: 1, 0.125: 1, 0.126: 3, 0.5: 5, 0.999: 9} {
		if got := d.Quantile(p); got != want {
			t.Errorf("Quantile(%v) = %v, want %v", p, got, want)
		}
	}
	for x, want := range map[float64]float64{0: 0, 1: 0.125, 4: 0.25, 9: 1} {
		if got := d.CDF(x); got != want {
			t.Errorf("CDF(%v) = %v, want %v", x, got, want)
		}
	}
	values, weights := Atoms(must(t, cut(cut(s, 0, 5), 1, 8)))
	if !slices.Equal(values, []float64{1, 3, 5}) || !slices.Equal(weights, []float64{0.25, 0.25, 0.5}) {
		t.Errorf("truncated: %v with %v", values, weights)
	}
	if values, _ := Atoms(must(t, twoHumps)); values != nil {
		t.Errorf("a continuous law has the atoms %v", values)
	}
}

func TestLogarithmic(t *testing.T) {
	for want, specs := range map[bool][]Spec{
		true:  {spec("loguniform", 1, 2), cut(cut(spec("lognormal", 0, 1), 1, 5), 2, 3), table([]float64{0, 1}, []float64{1, 1}, true)},
		false: {twoHumps, cut(spec("gamma", 2, 1), 1, 2)},
	} {
		for _, s := range specs {
			if Logarithmic(must(t, s)) != want {
				t.Errorf("%v: want %v", s, want)
			}
		}
	}
}

func BenchmarkQuantile(b *testing.B) {
	for _, s := range []Spec{spec("normal", 0, 1), spec("gamma", 3, 1), spec("beta", 2, 5, 0, 1), twoHumps} {
		d := must(b, s)
		b.Run(s.Family, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				d.Quantile((float64(i%1000) + 0.5) / 1000)
			}
		})
	}
}
