package ridge

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// Linear returns the unit gradient, in the standardised inputs, of the least-squares
// plane through the runs, with that plane's R². It needs d+1 runs for d inputs.
func Linear(ctx context.Context, x [][]float64, y, shift, scale []float64) (Found, error) {
	if err := checkRuns(x, y, shift, scale); err != nil {
		return Found{}, err
	}
	if len(y) <= len(x) {
		return Found{}, fmt.Errorf("A linear fit in %d inputs needs %d runs, but there are %d. Add runs.", len(x), len(x)+1, len(y))
	}
	return find(x, y, shift, scale, 1, func(data runs, _ []int) (Found, error) {
		plane, err := linalg.LeastSquares(ctx, data.z.Clone, vector(data.y))
		if err != nil {
			return Found{}, err
		}
		gradient, residual := plane.Coef.Col(0), plane.Residual.Col(0)
		orient(gradient)
		r2 := 1 - linalg.Dot(residual, residual)/linalg.Dot(data.y, data.y)
		return Found{Subspace: Subspace{Directions: [][]float64{gradient}}, R2: max(0, r2)}, nil
	})
}

// find runs a search among the inputs that vary, and completes its directions
// and R2 into a Found in all the inputs.
func find(x [][]float64, y, shift, scale []float64, dimension int, search func(data runs, inputs []int) (Found, error)) (Found, error) {
	found, subspace := Found{}, Subspace{Shift: slices.Clone(shift), Scale: slices.Clone(scale)}
	z, output := subspace.centred(x), pce.Scale(y)
	inputs := varying(z)
	if len(inputs) > 0 && output.Scale > 0 {
		data := runs{z: linalg.FromColumns(pick(columns(z), inputs)), y: output.Values}
		subtract(data.y, linalg.Sum(data.y)/float64(len(y)))
		var err error
		if found, err = search(data, inputs); err != nil {
			return Found{}, err
		}
	}
	subspace.Directions = orthonormal(append(widen(found.Subspace.Directions, inputs, len(x)), axes(len(x))...), dimension)
	found.Subspace = subspace
	return found, nil
}
