package stages

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
)

// A fittedOutput is what a fit stage holds for one output.
type fittedOutput struct {
	Output string `json:"output"`
	// Poly is in the basis that is orthonormal for the marginals of the fit's law.
	Poly pce.Poly `json:"polynomial"`
	// Ridge, where set, is the fit itself, and Poly its lift.
	Ridge *ridge.Function `json:"ridge,omitempty"`
}

func (f *fittedOutput) eval(ctx context.Context, x [][]float64) ([]float64, error) {
	if f.Ridge != nil {
		return f.Ridge.Eval(ctx, x)
	}
	return f.Poly.Eval(ctx, x)
}

// predict returns a column for each fitted output.
func predict(ctx context.Context, fits []*fittedOutput, x [][]float64) ([][]float64, error) {
	y := make([][]float64, len(fits))
	for i, f := range fits {
		var err error
		if y[i], err = f.eval(ctx, x); err != nil {
			return nil, err
		}
	}
	return y, nil
}
