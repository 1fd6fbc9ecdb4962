package sparse

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

type solver func(context.Context, Search, [][]float64, []float64) (Fit, error)

var solvers = map[string]solver{"LARS": LARS, "OMP": OMP, "BPDN": BPDN}

type sampler func(random.Stream, int, int) [][]float64

type model struct {
	laws []dist.Spec
	f    func(x []float64) float64
}

func uniform(lo, hi float64) dist.Spec {
	return dist.Spec{Family: "uniform", Params: []float64{lo, hi}}
}

func cube(d int, f func([]float64) float64) model {
	return model{slices.Repeat([]dist.Spec{uniform(-1, 1)}, d), f}
}

var borehole = model{
	[]dist.Spec{
		{Family: "normal", Params: []float64{0.1, 0.0161812}}, uniform(100, 50000), uniform(63070, 115600),
		uniform(990, 1110), uniform(63.1, 116), uniform(700, 820), uniform(1120, 1680), uniform(1500, 15000),
	},
	func(x []float64) float64 {
		rw, r, tu, hu, tl, hl, l, kw := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
		log := math.Log(r / rw)
		return 2 * math.Pi * tu * (hu - hl) / (log * (1 + 2*l*tu/(log*rw*rw*kw) + tu/tl))
	},
}

// boreholeTotals come from tensor Gauss quadrature of the function itself.
var boreholeTotals = []float64{0.3167764, 1.3e-6, 0, 0.0485341, 6.3e-6, 0.0485341, 0.0468859, 0.6340475}

var ishigami = cube(3, func(x []float64) float64 {
	return math.Sin(math.Pi*x[0])*(1+0.1*math.Pow(math.Pi*x[2], 4)) + 7*square(math.Sin(math.Pi*x[1]))
})

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func (m model) sample(points sampler, seed, n, degree int) (s Search, x [][]float64, y []float64) {
	s = Search{Set: pce.Total, Degree: degree, Stream: random.New(int64(seed), 0, "folds")}
	x = points(random.New(int64(seed), 0, "points"), n, len(m.laws))
	for j, spec := range m.laws {
		law := must(dist.New(spec))
		s.Families = append(s.Families, must(orthopoly.For(law, degree)))
		for i, u := range x[j] {
			x[j][i] = law.Quantile(u)
		}
	}
	point := make([]float64, len(x))
	for i := range n {
		for j := range x {
			point[j] = x[j][i]
		}
		y = append(y, m.f(point))
	}
	return s, x, y
}

func noise(seed, n int) (s Search, x [][]float64, y []float64) {
	s, x, y = borehole.sample(design.Random, seed, n, 5)
	for i := range y {
		y[i] = random.New(int64(seed), 0, "noise").Normal(i)
	}
	return s, x, y
}

func worstTotal(p pce.Poly, want []float64) (worst float64) {
	for j, total := range sensitivity.Sobol(p).Indices.Total(len(want)) {
		worst = max(worst, math.Abs(total-want[j]))
	}
	return worst
}

func median(v []float64) float64 { return slices.Sorted(slices.Values(v))[len(v)/2] }

func eachSolver(t *testing.T, test func(*testing.T, solver)) {
	t.Helper()
	for name, solve := range solvers {
		t.Run(name, func(t *testing.T) { test(t, solve) })
	}
}
