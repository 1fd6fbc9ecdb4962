// Package kriging fits a Gaussian process with a Matérn 5/2 kernel, a length for each
// input and a nugget, by maximum likelihood. See Rasmussen and Williams, Gaussian
// Processes for Machine Learning (2006), chapters 4 and 5.
package kriging

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Process is the posterior mean, a function of some standardised inputs.
type Process struct {
	// Stretch multiplies each input, and X holds the runs so stretched.
	Stretch []float64   `json:"stretch"`
	X       [][]float64 `json:"x"`
	// Weights multiply the kernel of each run, and Mean is added.
	Weights []float64 `json:"weights"`
	Mean    float64   `json:"mean"`

	// solved is kept by Fit, and is not stored.
	solved *system
}

// Suits reports whether a decoded process is whole, and takes so many inputs.
func (p *Process) Suits(inputs int) bool {
	return len(p.Stretch) == inputs && len(p.X) == inputs && len(p.Weights) > 0 &&
		!slices.ContainsFunc(p.X, func(column []float64) bool { return len(column) != len(p.Weights) })
}

// Evaluator returns a function that writes the mean at up to so many points. It
// serves one goroutine.
func (p *Process) Evaluator(rows int) func(y []float64, x [][]float64) {
	const together = 8 // runs, whose kernels stay in the processor's first cache
	d, runs := len(p.X), len(p.Weights)
	// The squared distances are one product: |q − x|² = q·(−2x) + |q|²·1 + 1·|x|².
	q, factors := linalg.New(rows, d+2), linalg.New(d+2, runs)
	linalg.Combine(q.Col(d+1), 1, nil, nil)
	for i := range runs {
		f := factors.Col(i)
		for j, column := range p.X {
			f[j], f[d], f[d+1] = -2*column[i], 1, math.FMA(column[i], column[i], f[d+1])
		}
	}
	kernels, unused, columns := linalg.New(rows, together), make([]float64, rows), make([][]float64, together)
	return func(y []float64, x [][]float64) {
		n := len(y)
		q := q.Slice(0, n, 0, d+2)
		clear(q.Col(d))
		for j, column := range x {
			linalg.Scale(q.Col(j), p.Stretch[j], column)
			linalg.AddProduct(q.Col(d), q.Col(j), q.Col(j))
		}
		linalg.Combine(y, p.Mean, nil, nil)
		for lo := 0; lo < runs; lo += together {
			hi := min(runs, lo+together)
			k := kernels.Slice(0, n, 0, hi-lo)
			linalg.Mul(k, 1, q, linalg.Plain, factors.Slice(0, d+2, lo, hi), linalg.Plain, 0)
			for i := range k.Cols {
				columns[i] = k.Col(i)
				linalg.Matern(columns[i], unused[:n], columns[i])
			}
			linalg.Combine(unused[:n], 0, p.Weights[lo:hi], columns[:k.Cols])
			linalg.Axpy(y, 1, unused[:n])
		}
	}
}

// A Kernel is the logarithms of each input's squared stretch, and then of the nugget.
type Kernel []float64

// MostRuns is how many runs a process takes in, since it costs their cube.
const MostRuns = 4000

// Fit returns the process of the first MostRuns runs, and its kernel, which is tuned on
// some hundreds of them. It starts from another kernel, if given one.
func Fit(ctx context.Context, x [][]float64, y []float64, start Kernel) (*Process, Kernel, error) {
	const tuningRuns, evaluations = 400, 20
	if start == nil {
		start = append(slices.Repeat([]float64{math.Log(2 / float64(len(x)))}, len(x)), -6)
	}
	first := func(n int) *system { return newSystem(dataset.RowRange(x, 0, min(n, len(y))), y[:min(n, len(y))]) }
	k, err := start.tune(ctx, first(tuningRuns), evaluations)
	if err != nil {
		return nil, nil, err
	}
	s := first(MostRuns)
	for !s.solve(k) {
		if k[len(x)] += 2; k[len(x)] > mostNugget {
			return nil, nil, errors.New("the runs' covariance matrix is singular")
		}
	}
	return &Process{Stretch: s.stretch, X: s.stretched, Weights: s.weights, Mean: s.mean, solved: s}, k, nil
}

// A system is the covariance of some runs under one kernel, factored and solved.
type system struct {
	x, stretched     [][]float64
	y                []float64
	stretch, weights []float64
	// mean is the constant trend, and misfit (y − mean)ᵀK⁻¹(y − mean).
	mean, misfit float64
	// upper is the Cholesky factor of K, and decay is as from linalg.Matern. Both are upper triangles.
	upper, decay linalg.Matrix
}

func newSystem(x [][]float64, y []float64) *system {
	n := len(y)
	return &system{
		x: x, y: y, stretched: slices.Collect(slices.Chunk(make([]float64, n*len(x)), n)),
		stretch: make([]float64, len(x)), weights: make([]float64, n), upper: linalg.New(n, n), decay: linalg.New(n, n),
	}
}

func (s *system) solve(k Kernel) bool {
	n, d := len(s.y), len(s.x)
	for j, column := range s.x {
		s.stretch[j] = math.Exp(k[j] / 2)
		linalg.Scale(s.stretched[j], s.stretch[j], column)
	}
	gap, nugget := make([]float64, n), math.Exp(k[d])
	for i := range n {
		column := s.upper.Col(i)[:i+1]
		clear(column)
		for j, x := range s.stretched {
			linalg.Combine(gap[:i+1], -x[i], []float64{1}, s.stretched[j:j+1])
			linalg.AddProduct(column, gap[:i+1], gap[:i+1])
		}
		linalg.Matern(column, s.decay.Col(i)[:i+1], column)
		column[i] += nugget
	}
	if !linalg.CholeskyInPlace(s.upper) {
		return false
	}
	ones := slices.Repeat([]float64{1}, n)
	copy(s.weights, s.y)
	linalg.SolveUpperVector(s.upper, linalg.Transposed, ones)
	linalg.SolveUpperVector(s.upper, linalg.Transposed, s.weights)
	s.mean = linalg.Dot(ones, s.weights) / linalg.Dot(ones, ones)
	linalg.Axpy(s.weights, -s.mean, ones)
	s.misfit = max(linalg.Dot(s.weights, s.weights), math.SmallestNonzeroFloat64)
	linalg.SolveUpperVector(s.upper, linalg.Plain, s.weights)
	return true
}
