package stages

import (
	"cmp"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

func (s *sample) checkMorris(c *checker) {
	const defaultLevels = 4
	s.Levels = cmp.Or(s.Levels, new(defaultLevels))
	s.layout = &layout{Method: s.Method, Levels: *s.Levels}
	if *s.Levels%2 == 1 {
		c.refuse("levels", "Odd number of levels", "A step crosses half of the levels, so their number must be even. Use %d or %d.",
			*s.Levels-1, *s.Levels+1)
	}
	if *s.N < 2 {
		c.refuse("n", "Too few trajectories", "Morris's design needs n of at least 2, and 10 to 50 is usual.")
	}
}

func (s *sample) trajectories(draws random.Stream) ([][]float64, error) {
	axes, err := morrisAxes(s.law, *s.Levels)
	if err != nil {
		return nil, err
	}
	moves := make([]design.Move, len(axes))
	for j, axis := range axes {
		moves[j] = axis.move
	}
	return design.Morris(draws, *s.N, moves), nil
}

// A morrisAxis is how one input moves in Morris's design.
type morrisAxis struct {
	move design.Move
	// step is the signed length of a move, where the input's whole range is 1.
	step func(from, to float64) float64
}

func morrisAxes(l *law.Law, levels int) ([]morrisAxis, error) {
	dists, err := l.Dists()
	axes := make([]morrisAxis, len(dists))
	for j, d := range dists {
		if values, _ := dist.Atoms(d); values != nil {
			axes[j] = discreteAxis(d, isLabelled(l, j))
		} else {
			axes[j] = continuousAxis(d, levels)
		}
	}
	return axes, err
}

func isLabelled(l *law.Law, input int) bool { return len(l.Marginals[input].Labels) > 0 }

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
		move: func(u, _ float64) (float64, float64) {
			k := min(int(u*float64(levels)), levels-1)
			return grid[k], grid[(k+levels/2)%levels]
		},
		step: func(from, to float64) float64 { return math.Copysign(length, to-from) },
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
		move: func(u, v float64) (float64, float64) {
			first := draw(u, -1)
			return values[first], values[draw(v, first)]
		},
		step: func(from, to float64) float64 {
			if labelled {
				return math.Copysign(1, to-from)
			}
			return (to - from) / (values[len(values)-1] - values[0])
		},
	}
}
