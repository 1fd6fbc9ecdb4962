package law

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

// WidePoints returns points that reach far into the law's corners, and the share of the
// law that each stands for. The first half are plain draws. In the rest, some inputs are
// drawn with twice the spread in normal scores. It uses up two uniform columns for each
// input. The law must not be one of Rows.
func (l *Law) WidePoints(ctx context.Context, unit [][]float64) (x [][]float64, weights []float64, err error) {
	const spread, farthest = 2, 5.5
	d, n := len(l.Inputs), len(unit[0])
	// About three inputs of a wide point are spread, as more would leave it no weight.
	chance := min(0.75, 3/float64(d))
	x, weights = unit[:d], slices.Repeat([]float64{1}, n)
	for j, column := range x {
		for i, u := range column {
			z := dist.NormalQuantile(u)
			if i >= n/2 && unit[d+j][i] < chance {
				z = min(max(spread*z, -farthest), farthest)
				column[i] = dist.NormalCDF(z)
			}
			weights[i] *= 1 - chance + float64(chance/spread*strictmath.Exp(z*z/2*(1-1.0/(spread*spread))))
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
