// Package ridge approximates a function of many inputs by a polynomial in a few
// linear combinations of them, p(Mᵀz). It finds the directions M, fits the
// profile p, and rewrites the result in the basis of the inputs.
//
// Points are columns: x[j][i] is input j of point i.
package ridge

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Subspace is a set of orthonormal directions in the standardised inputs
// z_j = (x_j − Shift[j]) / Scale[j]. An input with a Scale of 0 has z_j = 0.
type Subspace struct {
	Shift      []float64   `json:"shift"`
	Scale      []float64   `json:"scale"`
	Directions [][]float64 `json:"directions"`
}

// Suits reports whether a decoded subspace lies in a space of so many inputs.
func (s Subspace) Suits(inputs int) bool {
	return len(s.Shift) == inputs && len(s.Scale) == inputs &&
		!slices.ContainsFunc(s.Directions, func(direction []float64) bool { return len(direction) != inputs })
}

// Project returns the coordinates Mᵀz of the points, a column per direction.
func (s Subspace) Project(x [][]float64) [][]float64 {
	n := len(x[0])
	u := columns(linalg.New(n, len(s.Directions)))
	s.project(u, make([]float64, n), x, 0)
	return u
}

// project writes the coordinates of len(z) points, from point lo on, to the
// start of each column of u. z is scratch space.
func (s Subspace) project(u [][]float64, z []float64, x [][]float64, lo int) {
	for k := range u {
		clear(u[k])
	}
	for j := range x {
		s.standardize(z, x[j][lo:lo+len(z)], j)
		for k, direction := range s.Directions {
			linalg.Axpy(u[k][:len(z)], direction[j], z)
		}
	}
}

func (s Subspace) standardize(z, x []float64, input int) {
	shift, perScale := s.Shift[input], s.perScale(input)
	for i, v := range x {
		z[i] = (v - shift) * perScale
	}
}

// perScale returns dz/dx for one input.
func (s Subspace) perScale(input int) float64 {
	if s.Scale[input] == 0 {
		return 0
	}
	return 1 / s.Scale[input]
}

// columns returns views of the columns of m.
func columns(m linalg.Matrix) [][]float64 {
	cols := make([][]float64, m.Cols)
	for j := range cols {
		cols[j] = m.Col(j)
	}
	return cols
}
