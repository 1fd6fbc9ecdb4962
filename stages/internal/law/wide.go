package law

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// WidePoints returns points that reach far into the law's corners, and the share of the
// law that each stands for. The first half are plain draws. In the rest, some inputs are
// drawn with twice the spread in normal scores. The law must not be one of Rows.
func (l *Law) WidePoints(ctx context.Context, draws random.Stream, n int) (x [][]float64, weights []float64, err error) {
	const spread, farthest = 2, 5.5
	d := len(l.Inputs)
	// About three inputs of a wide point are spread, as more would leave it no weight.
	chance := min(0.75, 3/float64(d))
	x, weights = design.Sobol(draws, n, d), slices.Repeat([]float64{1}, n)
	for j, column := range x {
		for i, u := range column {
			z := dist.NormalQuantile(u)
			if i >= n/2 && draws.Sub(j).Uniform(i) < chance {
				z = min(max(spread*z, -farthest), farthest)
				column[i] = dist.NormalCDF(z)
			}
			weights[i] *= 1 - chance + chance/spread*math.Exp(z*z/2*(1-1.0/(spread*spread)))
		}
	}
	sum := 0.0
	for i, ratio := range weights {
		weights[i] = 1 / (1 + ratio)
		sum += weights[i]
	}
	for i := range weights {
		weights[i] /= sum
	}
	return x, weights, l.Transform(ctx, x)
}
