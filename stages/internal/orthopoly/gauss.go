package orthopoly

import "math"

// tinyPivot stands for a pivot of zero.
const tinyPivot = 1e-150

// Gauss returns the n-point Gauss rule of the law, for n <= Degree()+1: ascending
// nodes in x, and weights that sum to 1. It is exact up to degree 2n-1.
//
// The nodes are the eigenvalues of the Jacobi matrix, and the weights the squared
// first entries of its eigenvectors (Golub and Welsch, 1969). Bisection and twisted
// factorisations find them, because a dense solver would lose the small weights.
func (f Family) Gauss(n int) (nodes, weights []float64) {
	nodes, weights = make([]float64, n), make([]float64, n)
	down, up := make([]float64, n), make([]float64, n)
	for i := range nodes {
		z := f.eigenvalue(i, down)
		nodes[i], weights[i] = f.Shift+float64(f.Scale*z), f.weight(z, down, up)
	}
	return nodes, weights
}

// eigenvalue finds the i-th smallest eigenvalue of the Jacobi matrix of order len(pivots).
func (f Family) eigenvalue(i int, pivots []float64) float64 {
	hi := 1 + math.Abs(f.A[0])
	for k := 1; k < len(pivots); k++ {
		hi += math.Abs(f.A[k]) + 2*f.B[k-1]
	}
	for lo := -hi; ; {
		mid := float64((lo + hi) / 2)
		if max(-lo, hi) < 1e-16 {
			return 0 // The rules of a symmetric law share their middle node exactly.
		}
		if !(mid > lo && mid < hi) {
			return mid
		}
		if f.factorDown(mid, pivots) > i {
			hi = mid
		} else {
			lo = mid
		}
	}
}

// factorDown fills in the pivots of J - zI from the top. The count of negative
// ones, which it returns, is the count of eigenvalues below z.
func (f Family) factorDown(z float64, pivots []float64) (negative int) {
	for k := range pivots {
		d := f.A[k] - z
		if k > 0 {
			d -= f.B[k-1] * f.B[k-1] / pivots[k-1]
		}
		if pivots[k] = nonzero(d); pivots[k] < 0 {
			negative++
		}
	}
	return negative
}

// weight builds the eigenvector of z outwards from its largest entry, the stable direction on both sides.
func (f Family) weight(z float64, down, up []float64) float64 {
	f.factorDown(z, down)
	last := len(up) - 1
	up[last] = nonzero(f.A[last] - z)
	twist, least := last, math.Abs(down[last])
	for k := last - 1; k >= 0; k-- {
		below := f.B[k] * f.B[k] / up[k+1]
		up[k] = nonzero(f.A[k] - z - below)
		if residual := math.Abs(down[k] - below); residual < least {
			twist, least = k, residual
		}
	}
	norm, entry := 1.0, 1.0
	for k := twist; k < last; k++ {
		entry *= f.B[k] / up[k+1]
		norm += float64(entry * entry)
	}
	entry = 1
	for k := twist - 1; k >= 0; k-- {
		entry *= f.B[k] / down[k]
		norm += float64(entry * entry)
	}
	return entry * entry / norm
}

func nonzero(pivot float64) float64 {
	if math.Abs(pivot) < tinyPivot {
		return tinyPivot
	}
	return pivot
}
