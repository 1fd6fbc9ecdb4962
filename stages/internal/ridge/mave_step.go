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
