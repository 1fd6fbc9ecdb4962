package ridge

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A localFit is the local planes of MAVE along some directions.
type localFit struct {
	directions [][]float64
	bandwidth  float64       // in standard deviations of each coordinate
	slopes     linalg.Matrix // a row per anchor, a column per direction
	missed     float64       // the squared error of the predictions over that of the mean
	next       [][]float64   // the best directions for these slopes and weights
}

// localStep fits the planes, then solves for the directions with the slopes b_j held.
// With S_j and s_j the covariances of z with itself and with y under the weights of
// anchor j, the normal equations are Σ_j (b_j b_jᵀ ⊗ S_j) vec B = Σ_j b_j ⊗ s_j.
// The sums over j are gathered per run, so that no S_j is formed.
func (r runs) localStep(directions [][]float64, bandwidth float64) localFit {
	n, d, q, anchors := r.z.Rows, r.z.Cols, len(directions), min(r.z.Rows, mostAnchors)
	u := columns(product(r.z, linalg.Plain, linalg.FromColumns(directions)))
	spreads := normalize(u)
	s := newSmoother(r.y, u, u, float64(q+1)/2)
	fit := localFit{directions: directions, bandwidth: bandwidth, slopes: linalg.New(anchors, q)}
	centres, loads, pulls, pull := linalg.New(anchors, d), linalg.New(n, q*q), linalg.New(n, q), make([]float64, n)
	for j := range anchors {
		p := s.fit(j, bandwidth)
		fit.missed = math.FMA(r.y[j]-p.value, r.y[j]-p.value, fit.missed)
		for c := range d {
			centres.Set(j, c, linalg.Dot(s.weights, r.z.Col(c)))
		}
		linalg.Combine(pull, -p.mean, []float64{1}, [][]float64{r.y})
		linalg.Product(pull, pull, s.weights)
		for k := range q {
			b := p.slope[k] / spreads[k]
			fit.slopes.Set(j, k, b)
			linalg.Axpy(pulls.Col(k), b, pull)
			for l := range k + 1 {
				linalg.Axpy(loads.Col(k*q+l), b*fit.slopes.At(j, l), s.weights)
			}
		}
	}
	fit.missed /= max(linalg.Dot(r.y[:anchors], r.y[:anchors]), 1e-100)
	fit.next = fit.solve(fit.normal(r.z, centres, loads), product(r.z, linalg.Transposed, pulls))
	return fit
}

// normal returns Σ_j b_j b_jᵀ ⊗ S_j from the anchors' weighted means of z, and the
// runs' loads Σ_j w_ij b_jk b_jl.
func (f localFit) normal(z, centres, loads linalg.Matrix) linalg.Matrix {
	d, q := z.Cols, len(f.directions)
	normal, pair := linalg.New(d*q, d*q), make([]float64, centres.Rows)
	for k := range q {
		for l := range k + 1 {
			block := normal.Slice(l*d, (l+1)*d, k*d, (k+1)*d)
			linalg.Product(pair, f.slopes.Col(k), f.slopes.Col(l))
			linalg.Mul(block, float64(z.Rows), z, linalg.Transposed, weighted(z, loads.Col(k*q+l)), linalg.Plain, 0)
			linalg.Mul(block, -float64(len(pair)), centres, linalg.Transposed, weighted(centres, pair), linalg.Plain, 1)
			for c := 0; c < d && l < k; c++ {
				for i, v := range block.Col(c) {
					normal.Set(k*d+c, l*d+i, v)
				}
			}
		}
	}
	return normal
}

// solve damps the change of the directions, so that one without slope stays put.
func (f localFit) solve(normal, right linalg.Matrix) [][]float64 {
	b, change := linalg.FromColumns(f.directions), vector(right.Data)
	linalg.Mul(change, -1, normal, linalg.Plain, vector(b.Data), linalg.Plain, 1)
	solveFactored(dampedCholesky(normal, 1e-8), change)
	linalg.Axpy(b.Data, 1, change.Data)
	return orthonormal(append(columns(b), f.directions...), b.Cols)
}

// canonical undoes the division of the inputs by their spreads, and turns the
// directions within their span to the eigenvectors of the mean of ∇y∇yᵀ.
func (f localFit) canonical(spreads []float64) [][]float64 {
	b := linalg.FromColumns(f.directions)
	for _, v := range columns(b) {
		for j := range v {
			v[j] /= spreads[j]
		}
	}
	span := linalg.FromColumns(orthonormal(columns(b), b.Cols))
	gradients := product(f.slopes, linalg.Plain, product(b, linalg.Transposed, span))
	directions := columns(product(span, linalg.Plain, principal(product(gradients, linalg.Transposed, gradients))))
	for _, v := range directions {
		orient(v)
	}
	return directions
}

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
