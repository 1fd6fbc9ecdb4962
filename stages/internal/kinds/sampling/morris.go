package sampling

import (
	"cmp"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

func (s *sample) checkMorris(c *stage.Checker) {
	const defaultLevels = 4
	s.Levels = cmp.Or(s.Levels, new(defaultLevels))
	s.layout = &dataset.Layout{Method: s.Method, Levels: *s.Levels}
	if *s.Levels%2 == 1 {
		c.Refuse("levels", "Odd number of levels", "A step crosses half of the levels, so their number must be even. Use %d or %d.",
			*s.Levels-1, *s.Levels+1)
	}
	if *s.N < 2 {
		c.Refuse("n", "Too few trajectories", "Morris's design needs n of at least 2, and 10 to 50 is usual.")
	}
}

func (s *sample) trajectories(draws random.Stream) ([][]float64, error) {
	axes, err := dataset.MorrisAxes(s.law, *s.Levels)
	if err != nil {
		return nil, err
	}
	moves := make([]design.Move, len(axes))
	for j, axis := range axes {
		moves[j] = axis.Move
	}
	return design.Morris(draws, *s.N, moves), nil
}
