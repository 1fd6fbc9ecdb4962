package regime

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/network"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// These networks are polynomials but for one Tanh unit, so they can only follow a jump by
// making that unit a switch. Its boundary is flat in the first, and may curve in the second.
var designs = [][]network.Layer{
	{{Tanh: 1, Product: 2, Reads: 1}, {Product: 3, Reads: 2}, {Linear: 1, Reads: 3}},
	{{Product: 2, Reads: 1}, {Tanh: 1, Product: 1, Reads: 2}, {Product: 2, Reads: 3}, {Linear: 1, Reads: 4}},
}

// Sides lists the runs on either side of a jump. A few may be on neither, as their side is unclear.
type Sides struct {
	// Beyond is the side with fewer runs.
	Usual, Beyond []int
	// Misfit is the mean square error of the network that parted them, or +Inf if there is no jump.
	Misfit float64
}

// Find looks for a jump in standardised runs, from so many random starts.
func Find(ctx context.Context, x [][]float64, y []float64, starts int) (Sides, error) {
	const firstSteps, laterSteps, sharpenings, sharper = 30, 10, 3, 3
	data, found := network.Data{X: x, Y: y, Weight: slices.Repeat([]float64{1}, len(y))}, make([]Sides, starts)
	err := parallel.Try(ctx, starts, func(k int) error {
		layer := k % 3 / 2
		s := network.NewStudent(len(x), designs[layer], random.Fixed("jumps").Sub(k))
		err := s.Train(ctx, data, firstSteps)
		for i := 0; i < sharpenings && err == nil; i++ {
			s.Sharpen(layer, sharper)
			err = s.Train(ctx, data, laterSteps)
		}
		fitted, gate := s.Inspect(x, layer)
		found[k] = sidesOf(gate, math.Pow(floats.Distance(fitted, y, 2), 2)/float64(len(y)))
		return err
	})
	return slices.MinFunc(found, func(a, b Sides) int { return cmp.Compare(a.Misfit, b.Misfit) }), err
}

func sidesOf(gate []float64, misfit float64) Sides {
	const fewest, switched, mostUnclear = 5, 0.9, 0.02
	s := Sides{Misfit: misfit}
	for i, v := range gate {
		if v > switched {
			s.Beyond = append(s.Beyond, i)
		} else if v < -switched {
			s.Usual = append(s.Usual, i)
		}
	}
	if len(s.Usual) < len(s.Beyond) {
		s.Usual, s.Beyond = s.Beyond, s.Usual
	}
	if unclear := len(gate) - len(s.Usual) - len(s.Beyond); len(s.Beyond) < fewest || float64(unclear) > 1+mostUnclear*float64(len(gate)) || math.IsNaN(misfit) {
		return Sides{Usual: dataset.RowsLeft(len(gate), 1, nil), Misfit: math.Inf(1)}
	}
	return s
}
