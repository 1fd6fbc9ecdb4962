package dataset

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// A morrisAxis is how one input moves in Morris's design.
type morrisAxis struct {
	Move design.Move
	// Step is the signed length of a move, where the input's whole range is 1.
	Step func(from, to float64) float64
}

// MorrisAxes returns the axis of each input.
func MorrisAxes(l *law.Law, levels int) ([]morrisAxis, error) {
	dists, err := l.Dists()
	axes := make([]morrisAxis, len(dists))
	for j, d := range dists {
		if values, _ := dist.Atoms(d); values != nil {
			axes[j] = discreteAxis(d, l.Labelled(j))
		} else {
			axes[j] = continuousAxis(d, levels)
		}
	}
	return axes, err
}

// continuousAxis spaces levels evenly in probability. A flat law has Morris's own
// grid, from end to end. The ends of any other may be infinite or most unlikely,
// so its levels are the middles of equally likely slices.
func continuousAxis(d dist.Dist, levels int) morrisAxis {
	grid, length := make([]float64, levels), 0.5
	for k := range grid {
		grid[k] = d.Quantile((float64(k) + 0.5) / float64(levels))
	}
	if family := d.Spec().Family; family == "uniform" || family == "loguniform" {
		grid[0], grid[levels-1] = d.Support()
		for k := 1; k < levels-1; k++ {
			grid[k] = d.Quantile(float64(k) / float64(levels-1))
		}
		length = float64(levels/2) / float64(levels-1)
	}
	return morrisAxis{
		Move: func(u, _ float64) (float64, float64) {
			k := min(int(u*float64(levels)), levels-1)
			return grid[k], grid[(k+levels/2)%levels]
		},
		Step: func(from, to float64) float64 { return math.Copysign(length, to-from) },
	}
}

// discreteAxis draws one value by its weight, and then another from the rest.
func discreteAxis(d dist.Dist, labelled bool) morrisAxis {
	values, weights := dist.Atoms(d)
	draw := func(u float64, except int) (picked int) {
		if except >= 0 {
			u *= 1 - weights[except]
		}
		for k, weight := range weights {
			if k != except && u >= 0 {
				picked, u = k, u-weight
			}
		}
		return picked
	}
	return morrisAxis{
		Move: func(u, v float64) (float64, float64) {
			first := draw(u, -1)
			return values[first], values[draw(v, first)]
		},
		Step: func(from, to float64) float64 {
			if labelled {
				return math.Copysign(1, to-from)
			}
			return (to - from) / (values[len(values)-1] - values[0])
		},
	}
}
