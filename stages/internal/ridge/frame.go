package ridge

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// orthonormal applies Gram-Schmidt to the candidates in turn until it holds
// limit vectors. It passes over a candidate that adds nothing.
func orthonormal(candidates [][]float64, limit int) [][]float64 {
	var kept [][]float64
	for _, candidate := range candidates {
		if len(kept) == limit {
			break
		}
		v := slices.Clone(candidate)
		for range 2 { // The second pass removes the rounding error of the first.
			for _, q := range kept {
				linalg.Axpy(v, -linalg.Dot(q, v), q)
			}
		}
		if norm := linalg.Norm(v); norm > 1e-8*linalg.Norm(candidate) {
			for j := range v {
				v[j] /= norm
			}
			kept = append(kept, v)
		}
	}
	return kept
}

func axes(d int) [][]float64 {
	identity := linalg.New(d, d)
	for j := range d {
		identity.Set(j, j, 1)
	}
	return columns(identity)
}

// newFrame returns an orthogonal matrix of order d whose first k columns span
// the first k of the directions, which must be independent.
func newFrame(d int, directions [][]float64) linalg.Matrix {
	frame := axes(d)
	for k, direction := range directions {
		// A Householder reflection of the columns from k on turns column k towards the direction.
		rest := frame[k:]
		v := make([]float64, len(rest))
		for l, column := range rest {
			v[l] = linalg.Dot(column, direction)
		}
		v[0] += math.Copysign(linalg.Norm(v), v[0])
		image := make([]float64, d)
		linalg.Combine(image, 0, v, rest)
		weight := -2 / linalg.Dot(v, v)
		for l, column := range rest {
			linalg.Axpy(column, weight*v[l], image)
		}
	}
	return linalg.FromColumns(frame)
}

// product returns aᵀb or ab.
func product(a linalg.Matrix, op linalg.Op, b linalg.Matrix) linalg.Matrix {
	rows := a.Rows
	if op == linalg.Transposed {
		rows = a.Cols
	}
	c := linalg.New(rows, b.Cols)
	linalg.Mul(c, 1, a, op, b, linalg.Plain, 0)
	return c
}

// vector views v as a matrix of one column.
func vector(v []float64) linalg.Matrix {
	return linalg.Matrix{Rows: len(v), Cols: 1, Stride: len(v), Data: v}
}

// principal returns the eigenvectors of a symmetric matrix, largest eigenvalue
// first, or the axes if there are none to be had.
func principal(a linalg.Matrix) linalg.Matrix {
	if _, vectors, ok := linalg.SymEigen(a); ok {
		return vectors
	}
	return linalg.FromColumns(axes(a.Rows))
}

// byDiagonal returns the axes in decreasing order of the diagonal of a.
func byDiagonal(a linalg.Matrix) linalg.Matrix {
	order := make([]int, a.Rows)
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(a.At(j, j), a.At(i, i)) })
	return linalg.FromColumns(pick(axes(a.Rows), order))
}

// orient makes the largest component of v positive.
func orient(v []float64) {
	if slices.Max(v) < -slices.Min(v) {
		for j := range v {
			v[j] = 0 - v[j] // Unlike negation, this leaves no −0 to print.
		}
	}
}
