package bayes

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A system is the regression z = Aw + ε, with w ~ N(0, I) and ε ~ N(0, noise·I),
// so that z has the covariance K = AAᵀ + noise·I. It factors the smaller of K
// (the dual form) and AᵀA + noise·I. See Rasmussen and Williams, Gaussian
// Processes for Machine Learning (2006), sections 2.1 and 5.4.
type system struct {
	a     linalg.Matrix
	noise float64
	dual  bool
	upper linalg.Matrix
}

func newSystem(a linalg.Matrix, noise float64) (*system, bool) {
	s := &system{a: a, noise: noise, dual: a.Rows < a.Cols}
	size := min(a.Rows, a.Cols)
	gram := linalg.New(size, size)
	linalg.AddGram(gram, 1, a, linalg.Op(s.dual))
	return s, s.factor(gram)
}

// factor raises the noise until it outweighs the rounding errors in gram.
func (s *system) factor(gram linalg.Matrix) bool {
	for range 8 {
		s.upper = gram.Clone()
		for i := range gram.Rows {
			s.upper.Set(i, i, gram.At(i, i)+s.noise)
		}
		if linalg.CholeskyInPlace(s.upper) {
			return true
		}
		s.noise *= 100
	}
	return false
}

// divide overwrites b with the factored matrix's inverse times b.
func (s *system) divide(b linalg.Matrix) {
	linalg.SolveUpper(s.upper, linalg.Transposed, b)
	linalg.SolveUpper(s.upper, linalg.Plain, b)
}

// solve returns the posterior mean w and the residual z − Aw for each column of z.
func (s *system) solve(z linalg.Matrix) (w, residual linalg.Matrix) {
	w, residual = linalg.New(s.a.Cols, z.Cols), z.Clone()
	if s.dual {
		s.divide(residual)
		linalg.Mul(w, 1, s.a, linalg.Transposed, residual, linalg.Plain, 0)
		linalg.Scale(residual.Data, s.noise, residual.Data)
		return w, residual
	}
	linalg.Mul(w, 1, s.a, linalg.Transposed, z, linalg.Plain, 0)
	s.divide(w)
	linalg.Mul(residual, -1, s.a, linalg.Plain, w, linalg.Plain, 1)
	return w, residual
}

// logLikelihood returns ln p(z) for the best common factor on all variances, up
// to a constant: −(n ln(zᵀK⁻¹z) + ln det K)/2.
func (s *system) logLikelihood(w, residual []float64) float64 {
	logDet := float64(s.a.Rows-s.upper.Rows) * math.Log(s.noise)
	for i := range s.upper.Rows {
		logDet += 2 * math.Log(s.upper.At(i, i))
	}
	misfit := linalg.Dot(w, w) + linalg.Dot(residual, residual)/s.noise
	return -(float64(s.a.Rows)*math.Log(misfit) + logDet) / 2
}

// forms returns bᵀM⁻¹b for each column of b, which it overwrites. M is the factored matrix.
func (s *system) forms(b linalg.Matrix) []float64 {
	linalg.SolveUpper(s.upper, linalg.Transposed, b)
	forms := make([]float64, b.Cols)
	for j := range forms {
		forms[j] = linalg.Dot(b.Col(j), b.Col(j))
	}
	return forms
}

func (s *system) inverseDiagonal() []float64 {
	unit := linalg.New(s.upper.Rows, s.upper.Rows)
	for i := range unit.Rows {
		unit.Set(i, i, 1)
	}
	return s.forms(unit)
}

// determined returns 1 less the posterior variance of each weight.
func (s *system) determined() []float64 {
	var shares []float64
	if s.dual {
		shares = s.forms(s.a.Clone())
	} else {
		for _, v := range s.inverseDiagonal() {
			shares = append(shares, 1-s.noise*v)
		}
	}
	for i, v := range shares {
		shares[i] = min(max(v, 0), 1)
	}
	return shares
}

// covariance returns the posterior covariance of Bw.
func (s *system) covariance(b linalg.Matrix) linalg.Matrix {
	c := linalg.New(b.Rows, b.Rows)
	if s.dual {
		v := linalg.New(s.a.Rows, b.Rows)
		linalg.Mul(v, 1, s.a, linalg.Plain, b, linalg.Transposed, 0)
		linalg.SolveUpper(s.upper, linalg.Transposed, v)
		linalg.AddGram(c, 1, b, linalg.Transposed)
		linalg.AddGram(c, -1, v, linalg.Plain)
	} else {
		v := b.Transpose()
		linalg.SolveUpper(s.upper, linalg.Transposed, v)
		linalg.AddGram(c, s.noise, v, linalg.Plain)
	}
	for j := range c.Cols {
		for i := range j {
			c.Set(j, i, c.At(i, j))
		}
	}
	return c
}
