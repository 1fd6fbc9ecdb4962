package sensitivity

import (
	"context"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A Decomposition splits the variance of a polynomial p = Σ_S m_S.
type Decomposition struct {
	// SD is the standard deviation. Where it is 0 the shares are NaN or absent.
	Mean, SD float64
	// Indices are Cov(m_S, p)/Var(p), which sum to 1.
	Indices Shares
	// Structural are Var(m_S)/Var(p), for the same sets. They are nil under an
	// independent law, where they equal the indices.
	Structural Shares
}

// Sobol returns the Sobol' indices of p under the product of its families'
// marginals: the sum of the squared coefficients of m_S over that of all terms
// but the constant (Sudret, 2008).
func Sobol(p pce.Poly) Decomposition {
	q, scale := p.Standardized()
	variance := q.Variance()
	d := Decomposition{Mean: p.Mean(), SD: scale * math.Sqrt(variance)}
	for _, m := range components(q) {
		d.Indices = append(d.Indices, Share{m.inputs, linalg.Dot(m.coef, m.coef) / variance})
	}
	return d
}

// Covariance returns the indices of p under a dependent law, by the covariance
// decomposition of Li et al. (2010). The law is given as equally likely points
// x, and p's families must be orthonormal for its marginals. This is Algorithm 1
// of Wong, Seshadri and Parks without its Gram-Schmidt step, which changes the
// basis but not the polynomial.
func Covariance(ctx context.Context, p pce.Poly, x [][]float64) (Decomposition, error) {
	q, scale := p.Standardized()
	y, err := q.Eval(ctx, x)
	if err != nil {
		return Decomposition{}, err
	}
	n := float64(len(y))
	mean := linalg.Sum(y) / n
	for i := range y {
		y[i] -= mean
	}
	variance := linalg.Dot(y, y) / n
	d := Decomposition{Mean: p.Mean() + scale*mean, SD: scale * math.Sqrt(variance)}

	parts := components(q)
	sums, err := componentSums(ctx, q, parts, x, y)
	if err != nil {
		return Decomposition{}, err
	}
	for i, m := range parts {
		own := sums[i].plain / n
		d.Indices = append(d.Indices, Share{m.inputs, sums[i].withOutput / n / variance})
		d.Structural = append(d.Structural, Share{m.inputs, max(0, sums[i].squared/n-own*own) / variance})
	}
	return d, nil
}

// sums holds Σ m, Σ m² and Σ m·y over points.
type sums struct{ plain, squared, withOutput float64 }

func componentSums(ctx context.Context, p pce.Poly, parts []component, x [][]float64, y []float64) ([]sums, error) {
	nested := make([]*pce.Nested, len(parts))
	for i, m := range parts {
		nested[i] = pce.Nest(m.terms, m.coef)
	}
	// A fixed number of lanes, added up in order, keeps the bits the same on any
	// number of cores.
	const lanes = 16
	partial := make([][]sums, lanes)
	err := parallel.For(ctx, lanes, func(lane int) {
		partial[lane] = make([]sums, len(parts))
		values, work, block := p.NewValues(pce.BlockSize), &pce.Work{}, make([]float64, pce.BlockSize)
		for lo := lane * pce.BlockSize; lo < len(y) && ctx.Err() == nil; lo += lanes * pce.BlockSize {
			hi := min(lo+pce.BlockSize, len(y))
			values.Fill(x, lo, hi)
			m := block[:hi-lo]
			for i, n := range nested {
				n.Eval(m, values, work)
				partial[lane][i].add(sums{linalg.Sum(m), linalg.Dot(m, m), linalg.Dot(m, y[lo:hi])})
			}
		}
	})
	if err != nil || ctx.Err() != nil {
		return nil, ctx.Err()
	}
	for _, lane := range partial[1:] {
		for i := range lane {
			partial[0][i].add(lane[i])
		}
	}
	return partial[0], nil
}

func (s *sums) add(t sums) {
	s.plain += t.plain
	s.squared += t.squared
	s.withOutput += t.withOutput
}
