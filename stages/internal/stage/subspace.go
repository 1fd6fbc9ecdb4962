package stage

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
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

// GradientSpectrum decomposes the mean outer product of a polynomial's gradient.
func GradientSpectrum(ctx context.Context, j *Job, l *law.Law, p pce.Poly, output string) (ridge.Spectrum, error) {
	if _, scale := p.Standardized(); scale == 0 {
		j.Warn("%s is constant, so it has no active directions and its activity scores are undefined.", output)
	}
	if l.Independent() {
		return ridge.ActiveOfPoly(ctx, p)
	}
	shift, scale, err := l.Standardization()
	if err != nil {
		return ridge.Spectrum{}, err
	}
	points, err := l.Points(ctx, law.IntegrationPoints)
	if err != nil {
		return ridge.Spectrum{}, err
	}
	return ridge.ActiveAtPoints(ctx, p, points, shift, scale)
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
