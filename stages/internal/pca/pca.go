// Package pca finds the few curves whose sums make up many others: their principal components.
package pca

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Components are orthogonal curves, the one that holds most of the variance first.
type Components struct {
	// Shapes has a column for each, with a row for each step. Scores has one with a row for each run.
	Shapes, Scores [][]float64
	// Shares are those of the sum of squares.
	Shares []float64
}

// Leading returns the components of a, which has a row for each run and a centred column for each step.
// It stops at most, or once less than the share lost is left.
//
// It iterates on a random subspace (Halko, Martinsson and Tropp, SIAM Review 53, 2011), so its cost is linear in both sizes.
func Leading(a linalg.Matrix, most int, lost float64) (c Components) {
	const spare, sweeps = 8, 3
	width, whole := min(most+spare, a.Rows, a.Cols), 0.0
	for step := range a.Cols {
		whole += linalg.Dot(a.Col(step), a.Col(step))
	}
	shapes, scores, draws := linalg.New(a.Cols, width), linalg.New(a.Rows, width), random.Fixed("pca")
	for k := range width {
		for i := range a.Rows {
			scores.Set(i, k, draws.Normal(k*a.Rows+i))
		}
	}
	for range sweeps {
		linalg.Mul(shapes, 1, a, linalg.Transposed, scores, linalg.Plain, 0)
		orthonormalize(shapes)
		linalg.Mul(scores, 1, a, linalg.Plain, shapes, linalg.Plain, 0)
	}
	gram := linalg.New(width, width)
	linalg.Mul(gram, 1, scores, linalg.Transposed, scores, linalg.Plain, 0)
	values, turn, ok := linalg.SymEigen(gram)
	if !ok || whole == 0 {
		return c
	}
	turned := func(m linalg.Matrix, k int) []float64 {
		column := linalg.New(m.Rows, 1)
		linalg.Mul(column, 1, m, linalg.Plain, turn.Slice(0, width, k, k+1), linalg.Plain, 0)
		return column.Col(0)
	}
	for k, left := 0, 1.0; k < min(most, width) && left > lost; k++ {
		shape, score := turned(shapes, k), turned(scores, k)
		if slices.Max(shape) < -slices.Min(shape) { // The sign is arbitrary, so it is fixed.
			linalg.Scale(shape, -1, shape)
			linalg.Scale(score, -1, score)
		}
		c.Shapes, c.Scores, c.Shares = append(c.Shapes, shape), append(c.Scores, score), append(c.Shares, values[k]/whole)
		left -= values[k] / whole
	}
	return c
}

// orthonormalize is Gram-Schmidt, done twice. A column that the earlier ones span becomes zero.
func orthonormalize(m linalg.Matrix) {
	for k := range m.Cols {
		column := m.Col(k)
		before := linalg.Norm(column)
		for range 2 {
			for j := range k {
				linalg.Axpy(column, -linalg.Dot(column, m.Col(j)), m.Col(j))
			}
		}
		if norm := linalg.Norm(column); norm > 1e-13*before {
			linalg.Scale(column, 1/norm, column)
		} else {
			clear(column)
		}
	}
}
