package design

import (
	"cmp"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Move turns two uniform draws into an input's values before and after its step.
type Move func(u, v float64) (from, to float64)

// Morris returns n random trajectories (Morris, 1991) of d + 1 points each, along
// which the d inputs make their moves one at a time, in random order. The points
// are in the moves' own units. A larger n keeps the earlier trajectories.
func Morris(s random.Stream, n int, moves []Move) [][]float64 {
	d := len(moves)
	x, order, turns := newColumns(n*(d+1), d), make([]int, d), make([]uint64, d)
	for t := range n {
		for j := range order {
			order[j], turns[j] = j, s.Sub(j).Bits(3*t)
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(turns[a], turns[b]) })
		for turn, j := range order {
			from, to := moves[j](s.Sub(j).Uniform(3*t+1), s.Sub(j).Uniform(3*t+2))
			for i := range d + 1 {
				if x[j][t*(d+1)+i] = from; i > turn {
					x[j][t*(d+1)+i] = to
				}
			}
		}
	}
	return x
}
