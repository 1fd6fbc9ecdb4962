package pipelines

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const tailFraction = 0.05

// regions are the keys of an extremum's three results.
var regions = []string{"global", "bottom", "top"}

// A figure is a Monte Carlo estimate with its standard error.
type figure struct {
	Value float64 `json:"value"`
	SE    float64 `json:"se"`
}

// figures are by "first" or "total", then by input.
type figures map[string]map[string]figure

// bruteForce returns f's indices in each region, with no standard error above target.
func bruteForce(f function, target float64) map[string]figures {
	const pilot = 4_000_000
	rng, inf := rand.New(rand.NewPCG(1, 0)), math.Inf(1)
	x, y := make([]float64, len(f.inputs)), make([]float64, pilot)
	for k := range y {
		f.draw(rng, x)
		y[k] = f.eval(x)
	}
	slices.Sort(y)
	return map[string]figures{
		"global": indicesBetween(f, rng, -inf, inf, target),
		"bottom": indicesBetween(f, rng, -inf, y[pilot*tailFraction], target),
		"top":    indicesBetween(f, rng, y[pilot*(1-tailFraction)], inf, target),
	}
}

// indicesBetween adds independent batches of points with lo < f < hi until their spread meets the target.
func indicesBetween(f function, rng *rand.Rand, lo, hi, target float64) figures {
	const batch, fewestBatches = 20_000, 30
	d := len(f.inputs)
	var variances []float64
	covariances := map[string][][]float64{"first": make([][]float64, d), "total": make([][]float64, d)}
	for {
		x, y := f.pointsBetween(rng, batch, lo, hi)
		variances = append(variances, stat.Variance(y, nil))
		found, worst := figures{"first": {}, "total": {}}, 0.0
		for k, values := range [][]float64{firstCovariances(f, rng, x, y), totalCovariances(f, rng, x, y)} {
			order := orders[k]
			for i, in := range f.inputs {
				covariances[order][i] = append(covariances[order][i], values[i])
				found[order][in.name] = ratio(covariances[order][i], variances)
				worst = max(worst, found[order][in.name].SE)
			}
		}
		if len(variances) >= fewestBatches && worst <= target {
			return found
		}
	}
}

var orders = []string{"first", "total"}

// pointsBetween draws n points with lo < f < hi, by rejection.
func (f function) pointsBetween(rng *rand.Rand, n int, lo, hi float64) (x [][]float64, y []float64) {
	point := make([]float64, len(f.inputs))
	for len(y) < n {
		f.draw(rng, point)
		if v := f.eval(point); lo < v && v < hi {
			x, y = append(x, slices.Clone(point)), append(y, v)
		}
	}
	return x, y
}

// totalCovariances estimates Cov(f − f with x_i averaged out, f) on the points x, where y = f(x).
// Taking x_i from another point is an unbiased draw of that average. It costs one run per point and input.
func totalCovariances(f function, rng *rand.Rand, x [][]float64, y []float64) []float64 {
	covariances, change := make([]float64, len(f.inputs)), make([]float64, len(y))
	for i := range covariances {
		shift := 1 + rng.IntN(len(x)-1)
		for k, point := range x {
			own := point[i]
			point[i] = x[(k+shift)%len(x)][i]
			change[k] = y[k] - f.eval(point)
			point[i] = own
		}
		covariances[i] = stat.Covariance(change, y, nil)
	}
	return covariances
}

// firstCovariances estimates Cov(f with all but x_i averaged out, f). Each point lends x_i to a point z
// of the product of the marginals. Subtracting f(z), which is independent of y, only lessens the noise.
func firstCovariances(f function, rng *rand.Rand, x [][]float64, y []float64) []float64 {
	covariances, z, mean := make([]float64, len(f.inputs)), make([]float64, len(f.inputs)), stat.Mean(y, nil)
	for k, point := range x {
		for i := range z {
			z[i] = x[rng.IntN(len(x))][i]
		}
		base := f.eval(z)
		for i, own := range z {
			z[i] = point[i]
			covariances[i] += (f.eval(z) - base) * (y[k] - mean) / float64(len(y)-1)
			z[i] = own
		}
	}
	return covariances
}

// ratio returns Σa / Σb over independent batches, with its standard error by the delta method.
func ratio(a, b []float64) figure {
	r, n := floats.Sum(a)/floats.Sum(b), float64(len(a))
	residuals := floats.AddScaledTo(make([]float64, len(a)), a, -r, b)
	return figure{r, stat.StdDev(residuals, nil) * math.Sqrt(n) / floats.Sum(b)}
}
