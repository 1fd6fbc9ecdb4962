package kriging

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// The bounds of a Kernel's entries.
const (
	leastStretch, mostStretch = -16, 6
	leastNugget, mostNugget   = -24, 4
)

// tune returns a likelier kernel for the runs, after so many evaluations of the
// likelihood. Its only error is that of a cancelled ctx.
//
// Each entry moves against its slope by a step of its own, which grows while the
// slope keeps its sign (Blum and Riedmiller, Optimization of Gaussian process
// hyperparameters using Rprop, 2013). That keeps to the bounds, and needs no line search.
func (k Kernel) tune(ctx context.Context, s *system, evaluations int) (Kernel, error) {
	const grow, shrink, longest = 1.3, 0.5, 3
	d := len(s.x)
	k, best, least := slices.Clone(k), slices.Clone(k), math.Inf(1)
	steps, before := slices.Repeat([]float64{1}, d+1), make([]float64, d+1)
	for range evaluations {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !s.solve(k) {
			k[d] += 2
			continue
		}
		if cost := s.cost(); cost < least {
			best, least = slices.Clone(k), cost
		}
		for j, slope := range s.slopes(k) {
			switch turn := slope * before[j]; {
			case turn > 0:
				steps[j] = min(grow*steps[j], longest)
			case turn < 0:
				steps[j] *= shrink
			}
			before[j], k[j] = slope, k[j]-math.Copysign(steps[j], slope)
			if j < d {
				k[j] = min(max(k[j], leastStretch), mostStretch)
			}
		}
		k[d] = min(max(k[d], leastNugget), mostNugget)
	}
	return best, nil
}

// cost is the negative log likelihood at the best variance, up to a constant.
func (s *system) cost() float64 {
	sum := float64(len(s.y)) / 2 * math.Log(s.misfit)
	for i := range s.y {
		sum += math.Log(s.upper.At(i, i))
	}
	return sum
}

// slopes returns the derivatives of cost: half the trace of (K⁻¹ − n wwᵀ/misfit) ∂K.
func (s *system) slopes(k Kernel) []float64 {
	n, d := len(s.y), len(s.x)
	inverse := linalg.CholeskyInverse(s.upper)
	slopes, gap := make([]float64, d+1), make([]float64, n)
	for i := range n {
		column := inverse.Col(i)[:i+1]
		linalg.Axpy(column, -float64(n)/s.misfit*s.weights[i], s.weights[:i+1])
		slopes[d] += column[i] * math.Exp(k[d]) / 2
		linalg.Product(column, column, s.decay.Col(i)[:i+1])
		for j, x := range s.stretched {
			linalg.Combine(gap[:i+1], -x[i], []float64{1}, s.stretched[j:j+1])
			linalg.Product(gap[:i+1], gap[:i+1], gap[:i+1])
			slopes[j] -= linalg.Dot(column, gap[:i+1]) / 6
		}
	}
	return slopes
}
