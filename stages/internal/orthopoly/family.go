// Package orthopoly builds the polynomials that are orthonormal under a
// one-dimensional law, and keeps them as a three-term recurrence.
//
// See Gautschi, Orthogonal Polynomials: Computation and Approximation (2004).
package orthopoly

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// Family holds the orthonormal polynomials of a law, in z = (x-Shift)/Scale:
//
//	ψ_0 = 1,  z ψ_k = B[k] ψ_{k+1} + A[k] ψ_k + B[k-1] ψ_{k-1}.
//
// Shift and Scale are the law's mean and standard deviation; Scale is 1 for a
// law with a single value. Asking a method for a degree above Degree panics.
type Family struct {
	Shift float64   `json:"shift"`
	Scale float64   `json:"scale"`
	A     []float64 `json:"a"` // Degree()+1 entries
	B     []float64 `json:"b"` // Degree() entries
	// Unordered is set where x only numbers some labels. The family is then
	// complete, and none of its polynomials is simpler than another.
	Unordered bool `json:"unordered,omitempty"`
}

// Degree is the highest degree held: the one asked for, or m-1 if that is less
// and the law has only m distinct values.
func (f Family) Degree() int { return len(f.B) }

// Eval sets psi[k] = ψ_k(x) for k = 0..len(psi)-1, with the same bits as EvalColumns.
func (f Family) Eval(x float64, psi []float64) {
	if len(psi) == 0 {
		return
	}
	z := float64((x - f.Shift) * (1 / f.Scale))
	psi[0] = 1
	var b, before float64
	for k := range len(psi) - 1 {
		psi[k+1] = next(z-f.A[k], psi[k], b, before, 1/f.B[k])
		b, before = f.B[k], psi[k]
	}
}

// next is one step of the recurrence. The conversions forbid fused
// multiply-adds, so that every caller rounds alike.
func next(centred, last, b, before, inverse float64) float64 {
	return (float64(centred*last) - float64(b*before)) * inverse
}

// ones is ψ_0 on a block of points.
var ones = slices.Repeat([]float64{1}, 256)

// EvalColumns sets psi[k-1][i] = ψ_k(x[i]) for k = 1..len(psi). It does not allocate.
func (f Family) EvalColumns(x []float64, psi [][]float64) {
	for lo := 0; lo < len(x); lo += len(ones) {
		hi := min(len(x), lo+len(ones))
		step := linalg.Recurrence{Shift: f.Shift, Scale: 1 / f.Scale}
		last, before := ones[:hi-lo], ones[:hi-lo]
		for k, column := range psi {
			step.A, step.Factor = f.A[k], 1/f.B[k]
			step.Next(column[lo:hi], x[lo:hi], last, before)
			step.B, last, before = f.B[k], column[lo:hi], last
		}
	}
}

// In rewrites the polynomials of f, up to degree, in those of g:
//
//	f.ψ_k(x) = Σ c[k][m] g.ψ_m(x),  m = 0..min(k, g.Degree()).
//
// It runs the recurrence of f on coefficient vectors, where multiplying by z is
// multiplying by the Jacobi matrix of g. For k above g.Degree(), the two sides
// agree at the nodes of g's largest Gauss rule: the support of a law with few values.
func (f Family) In(g Family, degree int) [][]float64 {
	// The z of f is stretch times the z of g, plus offset.
	stretch, offset := g.Scale/f.Scale, (g.Shift-f.Shift)/f.Scale
	c := make([][]float64, degree+1)
	c[0] = []float64{1}
	for k := range degree {
		row := make([]float64, min(k+1, g.Degree())+1)
		for m, v := range c[k] {
			row[m] += float64((float64(stretch*g.A[m]) + offset - f.A[k]) * v)
			if m > 0 {
				row[m-1] += float64(stretch * g.B[m-1] * v)
			}
			if m < g.Degree() {
				row[m+1] += float64(stretch * g.B[m] * v)
			}
		}
		if k > 0 {
			for m, v := range c[k-1] {
				row[m] -= float64(f.B[k-1] * v)
			}
		}
		for m := range row {
			row[m] /= f.B[k]
		}
		c[k+1] = row
	}
	return c
}
