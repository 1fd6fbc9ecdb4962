package stage

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
)

// Predict returns what a fit gives for one output at some points, which are
// named columns as from [Artifact.Table].
func (a *Artifact) Predict(ctx context.Context, output string, names []string, columns [][]float64) ([]float64, error) {
	f := a.body.Fit(output)
	if f == nil {
		return nil, fmt.Errorf("the artifact has no fit of %s", output)
	}
	x, err := a.inputsAmong(names, columns)
	if err != nil {
		return nil, err
	}
	return f.Eval(ctx, x)
}

// Project returns the coordinates of some points along each direction of a
// subspace. The points are named columns as from [Artifact.Table].
func (a *Artifact) Project(names []string, columns [][]float64) ([][]float64, error) {
	if a.body.Subspace == nil {
		return nil, fmt.Errorf("the artifact is not a subspace")
	}
	x, err := a.inputsAmong(names, columns)
	if err != nil {
		return nil, err
	}
	return a.body.Subspace.Project(x), nil
}

func (a *Artifact) inputsAmong(names []string, columns [][]float64) ([][]float64, error) {
	for _, input := range a.body.Law.Inputs {
		if !slices.Contains(names, input) {
			return nil, fmt.Errorf("the points lack the input %s", input)
		}
	}
	return dataset.PickColumns(columns, names, a.body.Law.Inputs), nil
}
