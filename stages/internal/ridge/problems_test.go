package ridge

import (
	"math"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A problem is a function with the laws of its inputs.
type problem struct {
	laws []dist.Dist
	f    func(x []float64) float64
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func law(family string, params ...float64) dist.Dist {
	return must(dist.New(dist.Spec{Family: family, Params: params}))
}

func uniform(lo, hi float64) dist.Dist { return law("uniform", lo, hi) }

func cube(d int) []dist.Dist {
	laws := make([]dist.Dist, d)
	for j := range laws {
		laws[j] = uniform(-1, 1)
	}
	return laws
}

var borehole = problem{
	[]dist.Dist{law("normal", 0.1, 0.0161812), uniform(100, 50000), uniform(63070, 115600), uniform(990, 1110),
		uniform(63.1, 116), uniform(700, 820), uniform(1120, 1680), uniform(1500, 15000)},
	func(x []float64) float64 {
		rw, r, tu, hu, tl, hl, l, kw := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
		ln := math.Log(r / rw)
		return 2 * math.Pi * tu * (hu - hl) / (ln * (1 + 2*l*tu/(ln*rw*rw*kw) + tu/tl))
	},
}

var piston = problem{
	[]dist.Dist{uniform(30, 60), uniform(0.005, 0.02), uniform(0.002, 0.01), uniform(1000, 5000),
		uniform(90000, 110000), uniform(290, 296), uniform(340, 360)},
	func(x []float64) float64 {
		m, s, v0, k, p0, ta, t0 := x[0], x[1], x[2], x[3], x[4], x[5], x[6]
		a, gas := p0*s+19.62*m-k*v0/s, p0*v0*ta/t0
		v := s / (2 * k) * (math.Sqrt(a*a+4*k*gas) - a)
		return 2 * math.Pi * math.Sqrt(m/(k+s*s*gas/(v*v)))
	},
}

// Total indices of the true functions, by tensor Gauss quadrature.
var (
	boreholeTotals = []float64{0.316776, 0.000001, 0, 0.048534, 0.000006, 0.048534, 0.046886, 0.634048}
	pistonTotals   = []float64{0.050880, 0.599364, 0.352786, 0.066944, 0.001347, 0.000009, 0.000070}
)

var quarticFrame = orthonormal([][]float64{{2, 3, 1, -4, 1, 0.1}, {-3, 1, -2, 1, -1, -0.3}}, 2)

// quartic is an exact ridge with no linear trend to guide a search.
var quartic = problem{cube(6), func(x []float64) float64 {
	u, v := linalg.Dot(quarticFrame[0], x), linalg.Dot(quarticFrame[1], x)
	return u*u - 0.1*v*v - 2*u*u*v*v + 2*u*v
}}

func randomDirections(seed, d, count int) [][]float64 {
	stream, draws := random.New(int64(seed), 0, "directions"), linalg.New(d, count)
	for i := range draws.Data {
		draws.Data[i] = stream.Normal(i)
	}
	return orthonormal(columns(draws), count)
}

// cubic is an exact ridge of degree 3 in two directions.
func cubic(frame [][]float64) problem {
	return problem{cube(len(frame[0])), func(x []float64) float64 {
		u, v := linalg.Dot(frame[0], x), linalg.Dot(frame[1], x)
		return u + u*v + v*v - 0.5*u*u*u + 0.3*u*v*v
	}}
}

// A sample is runs of a problem, with the means and standard deviations of its inputs.
type sample struct {
	x               [][]float64
	y, shift, scale []float64
}

func (p problem) sample(seed, n int, noise float64) sample {
	return p.at(design.Sobol(random.New(int64(seed), 0, "points"), n, len(p.laws)), seed, noise)
}

func (p problem) at(unit [][]float64, seed int, noise float64) sample {
	s := sample{x: unit}
	for j, l := range p.laws {
		mean, sd := l.Moments()
		s.shift, s.scale = append(s.shift, mean), append(s.scale, sd)
		for i, u := range unit[j] {
			s.x[j][i] = l.Quantile(u)
		}
	}
	errors := random.New(int64(seed), 0, "noise")
	for i, point := range columns(linalg.FromColumns(s.x).Transpose()) {
		s.y = append(s.y, p.f(point)+noise*errors.Normal(i))
	}
	return s
}

func (p problem) families(degree int) []orthopoly.Family {
	families := make([]orthopoly.Family, len(p.laws))
	for j, l := range p.laws {
		families[j] = must(orthopoly.For(l, degree))
	}
	return families
}

func (s sample) search(tb testing.TB, dimension int, set pce.IndexSet) Found {
	search := Search{Dimension: dimension, Set: set, Restarts: 20, Stream: random.New(1, 0, "starts")}
	return must(VariableProjection(tb.Context(), s.x, s.y, s.shift, s.scale, search))
}

func (s sample) fit(tb testing.TB, subspace Subspace, set pce.IndexSet, tuned bool) (Function, pce.Fit) {
	tb.Helper()
	f, fit, err := Fit(tb.Context(), subspace, set, s.x, s.y, tuned)
	if err != nil {
		tb.Fatal(err)
	}
	return f, fit
}

func lift(tb testing.TB, f Function, families []orthopoly.Family, degree int) (pce.Poly, float64) {
	tb.Helper()
	p, lost, err := f.Lift(tb.Context(), families, degree, math.MaxInt)
	if err != nil {
		tb.Fatal(err)
	}
	return p, lost
}

// totalsError returns the largest error in the total indices of a ridge found from s.
func (p problem) totalsError(tb testing.TB, s sample, dimension, degree int, want []float64) float64 {
	set := pce.Total(degree)
	f, _ := s.fit(tb, s.search(tb, dimension, set).Subspace, set, true)
	poly, _ := lift(tb, f, p.families(degree), degree)
	totals, variance := make([]float64, len(want)), poly.Variance()
	for i, t := range poly.Terms {
		for _, factor := range t {
			totals[factor.Input] += poly.Coef[i] * poly.Coef[i] / variance
		}
	}
	return distance(totals, want)
}

func distance(a, b []float64) float64 {
	worst := 0.0
	for i := range a {
		worst = max(worst, math.Abs(a[i]-b[i]))
	}
	return worst
}

// outside returns the longest part that a wanted direction has outside the span of got.
func outside(got, want [][]float64) float64 {
	worst := 0.0
	for _, w := range want {
		rest := append([]float64{}, w...)
		for _, g := range got {
			linalg.Axpy(rest, -linalg.Dot(g, w), g)
		}
		worst = max(worst, linalg.Norm(rest))
	}
	return worst
}

func below(tb testing.TB, what string, got, limit float64) {
	tb.Helper()
	if !(got <= limit) {
		tb.Errorf("%s is %g, want at most %g", what, got, limit)
	}
}
