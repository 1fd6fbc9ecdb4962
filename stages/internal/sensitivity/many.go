package sensitivity

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// SobolOfMany returns the indices of Sobol for each polynomial of a bundle.
func SobolOfMany(b pce.Bundle) []Shares {
	c := standardized(b)
	return sharesOfProducts(b.Basis, c, c)
}

// CovarianceOfMany returns the indices of Covariance for each polynomial of a
// bundle. weights may be nil; otherwise weights[k], unless nil, weighs the points
// for polynomial k, and need not sum to 1. A polynomial with no variance gets NaN.
//
// With Ψ the design matrix and c the coefficients, Cov(m_S, p) is the sum over the
// terms of S of c_t·(Ψᵀ W (Ψc − mean))_t, so two matrix products serve all sets.
func CovarianceOfMany(ctx context.Context, b pce.Bundle, x, weights [][]float64) ([]Shares, error) {
	const lanes, block = 4, 128 // fixed, to keep the bits the same on any number of cores
	c, n := standardized(b), len(x[0])
	weighted := weights != nil
	// The first columns of a lane's sum are ΨᵀWΨc, and the others ΨᵀW1.
	width := c.Cols + 1
	if weighted {
		width = 2 * c.Cols
	}
	partial := make([]linalg.Matrix, lanes)
	err := parallel.For(ctx, lanes, func(lane int) {
		partial[lane] = linalg.New(c.Rows, width)
		values, design, work := b.NewValues(block), linalg.New(block, c.Rows), linalg.New(block, width)
		for lo := lane * block; lo < n && ctx.Err() == nil; lo += lanes * block {
			hi := min(lo+block, n)
			psi, z := design.Slice(0, hi-lo, 0, c.Rows), work.Slice(0, hi-lo, 0, width)
			values.Fill(x, lo, hi)
			for i, t := range b.Terms {
				values.Term(psi.Col(i), t)
			}
			linalg.Mul(z.Slice(0, hi-lo, 0, c.Cols), 1, psi, linalg.Plain, c, linalg.Plain, 0)
			for k := range width - c.Cols {
				if w := z.Col(c.Cols + k); weighted && weights[k] != nil {
					copy(w, weights[k][lo:hi])
					linalg.Product(z.Col(k), z.Col(k), w)
				} else {
					values.Term(w, nil)
				}
			}
			linalg.Mul(partial[lane], 1, psi, linalg.Transposed, z, linalg.Plain, 1)
		}
	})
	if err != nil || ctx.Err() != nil {
		return nil, ctx.Err()
	}
	sum := partial[0]
	for _, lane := range partial[1:] {
		linalg.Axpy(sum.Data, 1, lane.Data)
	}
	for k := range c.Cols {
		plain := sum.Col(min(c.Cols+k, width-1))
		linalg.Axpy(sum.Col(k), -sum.At(0, k)/plain[0], plain)
	}
	return sharesOfProducts(b.Basis, c, sum), nil
}

// standardized returns the coefficients of Poly.Standardized, a column for each polynomial.
func standardized(b pce.Bundle) linalg.Matrix {
	c := linalg.New(len(b.Terms), len(b.Coef))
	for k := range b.Coef {
		q, _ := b.Poly(k).Standardized()
		copy(c.Col(k), q.Coef)
	}
	return c
}

// sharesOfProducts returns, for each column of c, each set's share of Σ c_t·g_t.
func sharesOfProducts(b pce.Basis, c, g linalg.Matrix) []Shares {
	// With its position as each term's coefficient, a component tells where its terms are.
	positions := pce.Poly{Basis: b, Coef: make([]float64, len(b.Terms))}
	for i := range positions.Coef {
		positions.Coef[i] = float64(i)
	}
	parts, all := components(positions), make([]Shares, c.Cols)
	products := make([]float64, c.Rows)
	for k := range all {
		linalg.Product(products, c.Col(k), g.Col(k))
		whole := linalg.Sum(products)
		all[k] = make(Shares, len(parts))
		for i, m := range parts {
			sum := 0.0
			for _, at := range m.coef {
				sum += products[int(at)]
			}
			all[k][i] = Share{m.inputs, sum / whole}
		}
	}
	return all
}
