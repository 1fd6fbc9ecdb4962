package kriging

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// These need a process that Fit returned, not one that was decoded.

// LeftOut returns the error at each run of the process without it, for the same kernel (Dubrule, 1983).
func (p *Process) LeftOut() []float64 {
	inverse, errs := linalg.CholeskyInverse(p.solved.upper), make([]float64, len(p.Weights))
	for i, w := range p.Weights {
		errs[i] = w / inverse.At(i, i)
	}
	return errs
}

// Deviation returns a function that gives the posterior standard deviation at some points.
func (p *Process) Deviation() func(x [][]float64) []float64 {
	n, inverse := len(p.Weights), linalg.InverseUpper(p.solved.upper)
	return func(x [][]float64) []float64 {
		rows := len(x[0])
		kernels, explained, gap := linalg.New(rows, n), linalg.New(rows, n), make([]float64, rows)
		for i := range n {
			for j := range x {
				linalg.Combine(gap, -p.X[j][i], p.Stretch[j:j+1], x[j:j+1])
				linalg.AddProduct(kernels.Col(i), gap, gap)
			}
			linalg.Matern(kernels.Col(i), gap, kernels.Col(i))
		}
		linalg.Mul(explained, 1, kernels, linalg.Plain, inverse, linalg.Plain, 0)
		clear(gap)
		for i := range n {
			linalg.AddProduct(gap, explained.Col(i), explained.Col(i))
		}
		for i, share := range gap {
			gap[i] = math.Sqrt(max(0, 1-share) * p.solved.misfit / float64(n))
		}
		return gap
	}
}
