package stage

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A Subspace is the body of a subspace stage.
type Subspace struct {
	ridge.Subspace
	// Degree is the one that degree = "auto" chose, if any.
	Degree int `json:"degree,omitempty"`
	// Eigenvalues and Activity are those of an active subspace.
	Eigenvalues []float64 `json:"eigenvalues,omitempty"`
	Activity    []float64 `json:"activity,omitempty"`
}

// GradientSpectrum decomposes the mean outer product of a fit's gradient under a law.
func GradientSpectrum(ctx context.Context, j *Job, l *law.Law, f *surrogate.Fit) (ridge.Spectrum, error) {
	shift, scale, err := l.Standardization()
	if err != nil {
		return ridge.Spectrum{}, err
	}
	points, err := l.Points(ctx, law.IntegrationPoints)
	if err != nil {
		return ridge.Spectrum{}, err
	}
	if f.Polynomial() == nil {
		gradients, err := differences(ctx, f, dataset.RowRange(points, 0, min(len(points[0]), (1<<21)/len(points))), scale)
		if err != nil {
			return ridge.Spectrum{}, err
		}
		return ridge.ActiveOfGradients(gradients, shift, scale)
	}
	p := f.Polynomial().Poly
	if _, scale := p.Standardized(); scale == 0 {
		j.Warn("%s is constant, so it has no active directions and its activity scores are undefined.", f.Output)
	}
	if l.Independent() {
		return ridge.ActiveOfPoly(ctx, p)
	}
	return ridge.ActiveAtPoints(ctx, p, points, shift, scale)
}

// differences returns the derivatives at the points x, by a small step up each input.
func differences(ctx context.Context, f *surrogate.Fit, x [][]float64, scale []float64) ([][]float64, error) {
	const step = 1e-5 // standard deviations
	y, err := f.Eval(ctx, x)
	gradients := make([][]float64, len(x))
	for j := 0; j < len(x) && err == nil; j++ {
		moved := slices.Clone(x)
		moved[j] = make([]float64, len(y))
		linalg.Combine(moved[j], step*scale[j], []float64{1}, x[j:j+1])
		if gradients[j], err = f.Eval(ctx, moved); err == nil {
			linalg.Axpy(gradients[j], -1, y)
			linalg.Scale(gradients[j], 1/(step*scale[j]), gradients[j])
		}
	}
	return gradients, err
}

// WriteActivity adds activity scores under key, and the eigenvalues. All are null for a constant.
func WriteActivity(r *tree.Result, key string, inputs []string, eigenvalues, scores []float64) {
	values := make([]tree.Result, len(eigenvalues))
	if slices.Max(eigenvalues) == 0 {
		scores = slices.Repeat([]float64{math.NaN()}, len(inputs))
	} else {
		for i, v := range eigenvalues {
			values[i] = tree.Number(v)
		}
	}
	r.Set(key, tree.Named(inputs, scores))
	r.Set("eigenvalues", tree.List(values...))
}
