package ridge

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Spectrum is the eigendecomposition of C = E[∇f ∇fᵀ] in the standardised inputs.
// Its leading vectors span the active subspace (Constantine, Active Subspaces, 2015).
type Spectrum struct {
	Shift   []float64   `json:"shift"`
	Scale   []float64   `json:"scale"`
	Values  []float64   `json:"values"`  // descending shares of Trace; zeros for a constant
	Trace   float64     `json:"trace"`   // the sum of the eigenvalues, E|∇f|²
	Vectors [][]float64 `json:"vectors"` // one per value, largest component positive
}

// Leading returns the span of the first vectors, for dimension ≤ len(s.Vectors).
func (s Spectrum) Leading(dimension int) Subspace {
	return Subspace{Shift: s.Shift, Scale: s.Scale, Directions: columns(linalg.FromColumns(s.Vectors[:dimension]))}
}

// Activity returns each input's score Σ_{k<dimension} λ_k w_ik², as a share of Trace,
// for dimension ≤ len(s.Vectors): Constantine and Diaz, "Global sensitivity metrics
// from active subspaces", Reliab. Eng. Syst. Saf. 162, 2017.
func (s Spectrum) Activity(dimension int) []float64 {
	scores := make([]float64, len(s.Vectors))
	for k, vector := range s.Vectors[:dimension] {
		for i, w := range vector {
			scores[i] = math.FMA(s.Values[k], w*w, scores[i])
		}
	}
	return scores
}

var errSteep = errors.New("The squares of the gradients are beyond 64-bit numbers. Give the output in larger units.")

// newSpectrum decomposes C = unit²·c, from the upper triangle of c.
func newSpectrum(c linalg.Matrix, unit float64, shift, scale []float64) (Spectrum, error) {
	values, vectors, ok := linalg.SymEigen(c)
	if !ok {
		return Spectrum{}, errSteep
	}
	s := Spectrum{Shift: slices.Clone(shift), Scale: slices.Clone(scale), Values: values, Vectors: columns(vectors)}
	for k := range values {
		values[k] = max(0, values[k])
		orient(s.Vectors[k])
	}
	if sum := linalg.Sum(values); sum > 0 {
		s.Trace = sum * unit * unit
		for k := range values {
			values[k] /= sum
		}
	} else {
		s.Vectors = axes(c.Rows)
	}
	if notFinite(s.Trace) {
		return Spectrum{}, errSteep
	}
	return s, nil
}

// ActiveOfGradients averages over equally likely runs. gradients[j][i] is dy/dx_j
// at run i, in the input's own units.
func ActiveOfGradients(gradients [][]float64, shift, scale []float64) (Spectrum, error) {
	for j, column := range gradients {
		if i := slices.IndexFunc(column, notFinite); i >= 0 {
			return Spectrum{}, fmt.Errorf("The derivative by input %d at run %d is %v. Drop that run.", j+1, i+1, column[i])
		}
	}
	if err := checkPoints(gradients, shift, scale); err != nil {
		return Spectrum{}, err
	}
	g := linalg.FromColumns(gradients)
	for j, column := range columns(g) {
		linalg.Scale(column, scale[j], column)
	}
	unit := max(slices.Max(g.Data), -slices.Min(g.Data))
	for i := 0; i < len(g.Data) && unit > 0; i++ {
		g.Data[i] /= unit
	}
	return newSpectrum(product(g, linalg.Transposed, g), unit/math.Sqrt(float64(g.Rows)), shift, scale)
}

// checkPoints is checkRuns for points without an output.
func checkPoints(x [][]float64, shift, scale []float64) error {
	var y []float64
	if len(x) > 0 {
		y = make([]float64, len(x[0]))
	}
	return checkRuns(x, y, shift, scale)
}
