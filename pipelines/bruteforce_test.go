package pipelines

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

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

// A span is the open range of the output that makes a region.
type span struct{ lo, hi float64 }

var everywhere = span{math.Inf(-1), math.Inf(1)}

// onAllCores calls work for 0 to n−1.
func onAllCores(n int, work func(k int)) {
	var group sync.WaitGroup
	var next atomic.Int64
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() {
			for k := int(next.Add(1)); k <= n; k = int(next.Add(1)) {
				work(k - 1)
			}
		})
	}
	group.Wait()
}

// spans returns each region's range, from the quantiles of 4,000,000 runs.
func (f function) spans() (map[string]span, error) {
	const runs, parts, kept = 4_000_000, 40, 4_000_000 * tailFraction
	y := make([]float64, runs)
	onAllCores(parts, func(part int) {
		rng, x := rand.New(rand.NewPCG(0, uint64(part))), make([]float64, len(f.inputs))
		for k := part * runs / parts; k < (part+1)*runs/parts; k++ {
			f.draw(rng, x)
			y[k] = f.eval(x)
		}
	})
	slices.Sort(y)
	switch {
	case math.IsNaN(y[0] - y[runs-1]), math.IsInf(y[0]-y[runs-1], 0):
		return nil, fmt.Errorf("%s is not finite everywhere", f.name)
	case y[kept] == y[kept-100], y[runs-kept] == y[runs-kept+100]:
		return nil, fmt.Errorf("%s is constant at the edge of a tail, which leaves the tail undefined", f.name)
	}
	return map[string]span{"global": everywhere, "bottom": {everywhere.lo, y[kept]}, "top": {y[runs-kept], everywhere.hi}}, nil
}

// bruteForce returns f's indices in each region, with no standard error above target.
// Each batch has its own stream, so the figures do not depend on the number of cores.
func bruteForce(f function, target float64) (map[string]figures, error) {
	const fewest, most = 32, 50_000
	open, err := f.spans()
	if err != nil {
		return nil, err
	}
	found, batches := map[string]figures{}, []map[string]batch{}
	for len(open) > 0 {
		done := len(batches)
		if done >= most {
			return nil, fmt.Errorf("%s: %v did not reach a standard error of %g; the variance may be infinite", f.name, slices.Sorted(maps.Keys(open)), target)
		}
		batches = append(batches, make([]map[string]batch, max(fewest, done/8))...)
		onAllCores(len(batches)-done, func(k int) { batches[done+k] = f.batches(uint64(done+k), open) })
		for region := range open {
			var worst float64
			if found[region], worst = f.indices(batches, region); worst <= target {
				delete(open, region)
			}
		}
	}
	return found, nil
}

// A batch holds one estimate of a region's variance, and of its covariances by order and input.
type batch struct {
	variance    float64
	covariances [2][]float64
}

// batches returns one for each region. The regions share their draws, since a tail rejects most.
func (f function) batches(stream uint64, spans map[string]span) map[string]batch {
	const size = 5000
	type points struct {
		span
		region string
		x      [][]float64
		y      []float64
	}
	var all []*points
	for _, region := range slices.Sorted(maps.Keys(spans)) {
		all = append(all, &points{span: spans[region], region: region})
	}
	rng, d := rand.New(rand.NewPCG(1, stream)), len(f.inputs)
	for x, missing := make([]float64, d), size*len(all); missing > 0; {
		f.draw(rng, x)
		y := f.eval(x)
		for _, p := range all {
			if len(p.y) < size && p.lo < y && y < p.hi {
				p.x, p.y, missing = append(p.x, slices.Clone(x)), append(p.y, y), missing-1
			}
		}
	}
	found := map[string]batch{}
	for _, p := range all {
		b, passes := batch{stat.Variance(p.y, nil), [2][]float64{make([]float64, d), make([]float64, d)}}, 1
		if p.span != everywhere {
			passes = max(1, 20/d) // A tail's point costs 20 runs to find, so it is worth several swaps.
		}
		for range passes {
			floats.AddScaled(b.covariances[0], 1/float64(passes), firstCovariances(f, rng, p.x, p.y))
			floats.AddScaled(b.covariances[1], 1/float64(passes), totalCovariances(f, rng, p.x, p.y))
		}
		found[p.region] = b
	}
	return found
}

// indices pools a region's batches, and returns the largest standard error too.
func (f function) indices(batches []map[string]batch, region string) (found figures, worst float64) {
	found = figures{"first": {}, "total": {}}
	covariances, variances := make([]float64, len(batches)), make([]float64, len(batches))
	for k, order := range orders {
		for i, in := range f.inputs {
			for j, b := range batches {
				covariances[j], variances[j] = b[region].covariances[k][i], b[region].variance
			}
			found[order][in.name] = ratio(covariances, variances)
			worst = max(worst, found[order][in.name].SE)
		}
	}
	return found, worst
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
