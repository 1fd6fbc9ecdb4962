package linalg

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// SymEigen returns the eigenvalues of the symmetric matrix a, largest first,
// and orthonormal eigenvectors as the matching columns. It reads only the upper
// triangle. ok is false if that is not finite or the iteration does not converge.
func SymEigen(a Matrix) (values []float64, vectors Matrix, ok bool) {
	n := a.Rows
	sameLength(n, a.Cols)
	if n == 0 {
		return nil, Matrix{}, true
	}
	symmetric := mat.NewSymDense(n, nil)
	for j := range n {
		for i, v := range a.Col(j)[:j+1] {
			if !Finite(v) {
				return nil, Matrix{}, false
			}
			symmetric.SetSym(i, j, v)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(symmetric, true) {
		return nil, Matrix{}, false
	}
	values = eigen.Values(nil)
	slices.Reverse(values)
	var ascending mat.Dense
	eigen.VectorsTo(&ascending)
	vectors = New(n, n)
	for j := range n {
		mat.Col(vectors.Col(j), n-1-j, &ascending)
	}
	return values, vectors, true
}
