// Package regime fits a function that jumps across one boundary, as where a wing stalls
// or a flow turns turbulent. A smooth fit blurs or overshoots between the runs on
// either side, and those in-between values can fill a tail that the model never has.
package regime

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/kriging"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Jump is Base, plus Step on one side of a boundary.
type Jump struct {
	Base *kriging.Process `json:"base"`
	// Step is nil, and Boundary too, where no jump was found.
	Step     *kriging.Process `json:"step,omitempty"`
	Boundary Boundary         `json:"boundary,omitempty"`
}

// Suits reports whether a decoded Jump is whole, and takes so many inputs.
func (j *Jump) Suits(inputs int) bool {
	return j.Base != nil && j.Base.Suits(inputs) && (j.Step == nil || j.Step.Suits(inputs)) && j.Boundary.suits(inputs)
}

// Evaluator returns a function that writes the output at up to so many points. It
// serves one goroutine.
func (j *Jump) Evaluator(rows int) func(y []float64, x [][]float64) {
	base := j.Base.Evaluator(rows)
	if j.Step == nil {
		return base
	}
	step, side, size := j.Step.Evaluator(rows), make([]float64, rows), make([]float64, rows)
	far := dataset.NewColumns(len(j.Step.X), rows)
	return func(y []float64, x [][]float64) {
		base(y, x)
		j.Boundary.sides(side[:len(y)], size[:len(y)], x)
		var beyond []int
		for i := range y {
			if side[i] > 0 {
				for k, column := range x {
					far[k][len(beyond)] = column[i]
				}
				beyond = append(beyond, i)
			}
		}
		step(size[:len(beyond)], dataset.RowRange(far, 0, len(beyond)))
		for k, i := range beyond {
			y[i] += size[k]
		}
	}
}

// Fit fits standardised runs, given their sides. With none beyond the jump it is plain kriging.
func Fit(ctx context.Context, x [][]float64, y []float64, sides Sides) (j *Jump, err error) {
	j = &Jump{}
	usual, beyond := sides.Usual, sides.Beyond
	if j.Base, _, err = kriging.Fit(ctx, dataset.PickRows(x, usual), dataset.Pick(y, usual), nil); err != nil || beyond == nil {
		return j, err
	}
	// The step is often simpler than the output, and has the fewer runs.
	far, steps := dataset.PickRows(x, beyond), make([]float64, len(beyond))
	j.Base.Evaluator(len(beyond))(steps, far)
	floats.SubTo(steps, dataset.Pick(y, beyond), steps)
	j.Boundary = separate(dataset.PickRows(x, slices.Concat(usual, beyond)), len(usual))
	j.Step, _, err = kriging.Fit(ctx, far, steps, nil)
	return j, err
}

// Moved returns the jump with another of the boundaries that part the runs x alike.
// The runs leave it room, above all in the inputs that it does not seem to need.
func (j *Jump) Moved(x [][]float64, draws random.Stream) *Jump {
	return &Jump{Base: j.Base, Step: j.Step, Boundary: j.Boundary.wander(x, draws)}
}
