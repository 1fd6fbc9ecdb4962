package dataset

import (
	"cmp"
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
	// Discrete is set for an input that moves between its own values, not between levels.
	Discrete bool
}

// MorrisAxes returns the axis of each input.
func MorrisAxes(l *law.Law, layout *Layout) ([]morrisAxis, error) {
	dists, err := l.Dists()
	axes := make([]morrisAxis, len(dists))
	for j, d := range dists {
		if values, _ := dist.Atoms(d); values != nil {
			axes[j] = discreteAxis(d, l.Labelled(j))
		} else {
			axes[j] = continuousAxis(d, layout.Levels, layout.Step)
		}
	}
	return axes, err
}

// continuousAxis spaces levels evenly in probability. A flat law has Morris's own
// grid, from end to end. The ends of any other may be infinite or most unlikely,
// so its levels are the middles of equally likely slices.
func continuousAxis(d dist.Dist, levels, step int) morrisAxis {
	crossed := cmp.Or(step, levels/2)
	grid, length := make([]float64, levels), float64(crossed)/float64(levels)
	for k := range grid {
		grid[k] = d.Quantile((float64(k) + 0.5) / float64(levels))
	}
	of, _ := dist.Unshifted(d)
	if family := of.Spec().Family; family == "uniform" || family == "loguniform" || family == "integer" {
		grid[0], grid[levels-1] = d.Support()
		for k := 1; k < levels-1; k++ {
			grid[k] = d.Quantile(float64(k) / float64(levels-1))
		}
		length = float64(crossed) / float64(levels-1)
	}
	return morrisAxis{
		Move: func(u, _ float64) (float64, float64) {
			// Each pair of levels that are a step apart is as likely, in either direction.
			pairs := levels - crossed
			k := min(int(u*float64(2*pairs)), 2*pairs-1)
			if k < pairs {
				return grid[k], grid[k+crossed]
			}
			return grid[k-pairs+crossed], grid[k-pairs]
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
		Discrete: true,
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
