package stages

import (
	"context"
	"math"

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
	// Posterior, where set, is the fit itself, and Poly a polynomial near it.
	Posterior *posterior `json:"posterior,omitempty"`
	// Doubt is nil for a constant, and beside a Posterior.
	Doubt *fitDoubt `json:"doubt,omitempty"`
	// Miss is the fit's error on new points, in standard deviations of the
	// output, where that is known.
	Miss *float64 `json:"miss,omitempty"`
}

// noteScore takes in a Q², keeping the worst.
func (f *fittedOutput) noteScore(q2 float64) {
	if miss := math.Sqrt(max(0, 1-q2)); finite(miss) && (f.Miss == nil || miss > *f.Miss) {
		f.Miss = &miss
	}
}

// fit returns the fit of an output, or nil.
func (b *body) fit(output string) *fittedOutput {
	for _, f := range b.Fits {
		if f.Output == output {
			return f
		}
	}
	return nil
}

func (f *fittedOutput) eval(ctx context.Context, x [][]float64) ([]float64, error) {
	if f.Posterior != nil {
		return f.Posterior.eval(ctx, x)
	}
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
