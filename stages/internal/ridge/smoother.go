package ridge

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A smoother fits a plane to y around one run at a time, with kernel weights.
// The run itself has no weight, so the plane's value there is a prediction.
type smoother struct {
	y       []float64
	near    [][]float64 // the coordinates in which distance is measured
	along   [][]float64 // the coordinates of the plane
	support float64     // the least total weight; the bandwidth widens until it is met

	weights, distance []float64 // of the last fit; the weights sum to 1
	offsets, weighted linalg.Matrix
}

// A plane is a local fit.
type plane struct {
	slope       []float64
	mean, value float64 // the weighted mean of y, and the prediction at the anchor
}

func newSmoother(y []float64, near, along [][]float64, support float64) *smoother {
	n := len(y)
	return &smoother{y: y, near: near, along: along, support: min(support, float64(n-1)/2),
		weights: make([]float64, n), distance: make([]float64, n),
		offsets: linalg.New(n, len(along)), weighted: linalg.New(n, len(along))}
}

// weigh uses the kernel (1 − r²/16h²)₊⁸, which is close to the normal one of
// standard deviation h but cheaper, and rounds alike on every processor.
func (s *smoother) weigh(anchor int, bandwidth float64) {
	clear(s.distance)
	for _, u := range s.near {
		linalg.Combine(s.weights, -u[anchor], []float64{1}, [][]float64{u})
		linalg.AddProduct(s.distance, s.weights, s.weights)
	}
	for reach := 1 / (16 * bandwidth * bandwidth); ; reach *= 0.6 {
		for i, r2 := range s.distance {
			w := 1 - float64(r2*reach)
			s.weights[i] = w + math.Abs(w) // twice the positive part, without a branch
		}
		for range 3 {
			linalg.Product(s.weights, s.weights, s.weights)
		}
		s.weights[anchor] = 0
		if total := linalg.Sum(s.weights); !(total < 256*s.support) {
			linalg.Scale(s.weights, 1/total, s.weights)
			return
		}
	}
}

func (s *smoother) fit(anchor int, bandwidth float64) plane {
	s.weigh(anchor, bandwidth)
	q := len(s.along)
	p, spread := plane{slope: make([]float64, q), mean: linalg.Dot(s.weights, s.y)}, linalg.New(q, q)
	for k, u := range s.along {
		linalg.Combine(s.offsets.Col(k), -linalg.Dot(s.weights, u), []float64{1}, [][]float64{u})
		linalg.Product(s.weighted.Col(k), s.offsets.Col(k), s.weights)
		p.slope[k] = linalg.Dot(s.weighted.Col(k), s.y)
		for l := range k + 1 {
			spread.Set(l, k, linalg.Dot(s.weighted.Col(k), s.offsets.Col(l)))
		}
		// Neighbours that coincide, as on a grid, must give no slope rather than a wild one.
		spread.Set(k, k, spread.At(k, k)+1e-9)
	}
	solveFactored(dampedCholesky(spread, 1e-6), vector(p.slope))
	p.value = p.mean
	for k, b := range p.slope {
		p.value = math.FMA(b, s.offsets.At(anchor, k), p.value)
	}
	return p
}
