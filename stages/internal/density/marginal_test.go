package density

import (
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func build(t testing.TB, spec dist.Spec) dist.Dist {
	t.Helper()
	d, err := dist.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func law(t testing.TB, family string, params ...float64) dist.Dist {
	t.Helper()
	return build(t, dist.Spec{Family: family, Params: params})
}

func through(d dist.Dist, unit []float64) []float64 {
	x := make([]float64, len(unit))
	for i, u := range unit {
		x[i] = d.Quantile(u)
	}
	return x
}

func draw(d dist.Dist, n int) []float64 {
	return through(d, design.Random(random.New(1, 0, "draw"), n, 1)[0])
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %g, want %g ± %g", what, got, want, tolerance)
	}
}

// reflectedCDF sums the kernels of x and all their images in lo and hi.
func reflectedCDF(x []float64, h, lo, hi, at float64) float64 {
	var sum float64
	for _, v := range x {
		for k := -8.0; k <= 8; k++ {
			for _, image := range []float64{v, 2*lo - v} {
				centre := image + 2*k*(hi-lo)
				sum += dist.NormalCDF((at-centre)/h) - dist.NormalCDF((lo-centre)/h)
			}
		}
	}
	return sum / float64(len(x))
}

func TestMarginalMatchesReflectedKernelSum(t *testing.T) {
	unit, normal := law(t, "uniform", 0, 1), law(t, "normal", 0, 1)
	skewed := draw(law(t, "beta", 1, 3, 0, 1), 200)
	for name, c := range map[string]struct {
		x              []float64
		parent         dist.Dist
		factor, lo, hi float64
	}{
		"bounded":  {skewed, unit, 1, 0, 1},
		"wide":     {skewed, unit, 8, 0, 1},
		"narrow":   {skewed, unit, 0.02, 0, 1},
		"one sign": {skewed, normal, 1, 0, 100},
		"open":     {draw(normal, 200), normal, 1, -100, 100},
		"outlier":  {append(draw(normal, 200), 1e6), normal, 1, -100, 1e7},
		"huge":     {draw(law(t, "normal", 2e11, 1e9), 200), normal, 1, 0, 1e12},
		"tiny":     {draw(law(t, "uniform", 1e-9, 2e-9), 200), law(t, "uniform", 1e-9, 2e-9), 1, 1e-9, 2e-9},
	} {
		spec, h := Marginal(c.x, c.parent, Bandwidth{Factor: c.factor})
		estimate := build(t, spec)
		for _, at := range c.x[len(c.x)-40:] {
			near(t, name, estimate.CDF(at), reflectedCDF(c.x, h, c.lo, c.hi, at), 2e-4)
		}
	}
}

func TestLogarithmicParentIsEstimatedInLogs(t *testing.T) {
	parent := law(t, "loguniform", 1e-3, 1e4)
	x := draw(parent, 200)
	var logs []float64
	for _, v := range x {
		logs = append(logs, math.Log(v))
	}
	spec, h := Marginal(x, parent, Bandwidth{})
	estimate := build(t, spec)
	for i, at := range x[:40] {
		near(t, "CDF", estimate.CDF(at), reflectedCDF(logs, h, math.Log(1e-3), math.Log(1e4), logs[i]), 2e-4)
	}
}

func TestMarginalStaysInSupport(t *testing.T) {
	s := random.New(1, 0, "support")
	for i := range 120 {
		lo := math.Exp(10 * s.Sub(0).Normal(i))
		hi := lo * (1 + math.Exp(3-30*s.Sub(1).Uniform(i)))
		parent := law(t, []string{"uniform", "loguniform"}[i%2], lo, hi)
		bw := Bandwidth{Rules()[i%3], math.Exp(5 * s.Sub(2).Normal(i))}
		spec, _ := Marginal(append(draw(parent, i/4), lo, hi), parent, bw)
		if from, to := build(t, spec).Support(); from < lo || to > hi {
			t.Errorf("%+v: [%v, %v] leaves [%v, %v]", bw, from, to, lo, hi)
		}
	}
}

func TestAwkwardColumnsGiveALawAroundTheirMedian(t *testing.T) {
	for _, x := range [][]float64{
		{1, 2, 3, 4, 5, 6, 1e30},
		{1, 1, 1, 1, 1, 1, 1, 1, 2},
		{1, 1, math.Nextafter(1, 2)},
		{-3e140, -2e140, -1e140},
		{1e-140, 2e-140, 3e-140},
	} {
		for _, rule := range Rules() {
			spec, h := Marginal(x, law(t, "normal", 0, 1), Bandwidth{Rule: rule})
			median := x[len(x)/2]
			near(t, rule+" median", build(t, spec).Quantile(0.5), median, h+1e-13*math.Abs(median))
			if len(spec.Values) > 1024 {
				t.Errorf("%s of %v takes %d nodes", rule, x, len(spec.Values))
			}
		}
	}
}

func TestDiscreteAndConstantColumns(t *testing.T) {
	parent := build(t, dist.Spec{Family: "discrete", Values: []float64{1, 2, 5}, Weights: []float64{1, 1, 1}})
	spec, _ := Marginal([]float64{5, 1, 5, 5}, parent, Bandwidth{})
	if !slices.Equal(spec.Values, []float64{1, 5}) || !slices.Equal(spec.Weights, []float64{0.25, 0.75}) {
		t.Errorf("frequencies = %+v", spec)
	}
	spec, _ = Marginal([]float64{0.1, 0.1, 0.1}, law(t, "lognormal", 0, 1), Bandwidth{})
	near(t, "constant", build(t, spec).Quantile(0.9), 0.1, 0)
}

func TestBandwidthRules(t *testing.T) {
	x := []float64{1, 2, 3, 4, 100}
	near(t, "silverman", Bandwidth{"silverman", 3}.width(x), 3*0.9*2/1.34*math.Pow(5, -0.2), 1e-12)
	near(t, "scott", Bandwidth{"scott", 1}.width(x), 1.06*math.Sqrt(1902.5)*math.Pow(5, -0.2), 1e-12)

	// The best width for a normal is (4/3n)^(1/5); for two far apart, that for either.
	const n = 5000
	one := through(law(t, "normal", 0, 1), design.Sobol(random.New(1, 0, "rules"), n, 1)[0])
	slices.Sort(one)
	two := slices.Clone(one)
	for _, v := range one {
		two = append(two, v+10)
	}
	best := math.Pow(4.0/3/n, 0.2)
	near(t, "one mode", Bandwidth{Rule: "sheather_jones"}.width(one), best, 0.05*best)
	near(t, "two modes", Bandwidth{Rule: "sheather_jones"}.width(two), best, 0.15*best)
}

func TestLogarithmicColumnConstantToRounding(t *testing.T) {
	spec, _ := Marginal([]float64{1, 1, math.Nextafter(1, 2)}, law(t, "lognormal", 0, 1), Bandwidth{})
	near(t, "median", build(t, spec).Quantile(0.5), 1, 1e-13)
}
