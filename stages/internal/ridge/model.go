package ridge

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A model is the least-squares profile as a function of the directions, with
// the space to evaluate it again and again.
//
// It solves normal equations, several times quicker than QR. That is safe here
// because the basis is orthonormal on each coordinate of the runs, and residuals
// are computed from the coefficients, so a poor solve only overstates the cost.
type model struct {
	runs
	dimension int
	set       pce.IndexSet
	terms     []pce.Term
	moves     []move

	// Set by solve.
	frame             linalg.Matrix // orthogonal; its first columns are the directions
	rotated           linalg.Matrix // z·frame; the columns past the directions wait for differentiate
	psi, slope        [][][]float64 // [direction][degree][run]
	design, normal    linalg.Matrix // V and VᵀV
	factor            linalg.Matrix // the Cholesky factor of VᵀV
	coef, residual    []float64
	residualAndDesign [][]float64 // their columns, as views

	// Set by differentiate.
	gradient linalg.Matrix // of the profile, a column per direction
	jacobian linalg.Matrix // of the fitted values, a column per move
}

// A move turns one direction towards a later column of the frame.
type move struct{ direction, towards int }

// rotates reports whether turning the directions within their span changes the
// polynomials that a set can express.
func rotates(set pce.IndexSet) bool { return set.Q != 1 }

func caps(dimension int, set pce.IndexSet) []int { return slices.Repeat([]int{set.Degree}, dimension) }

func newModel(data runs, dimension int, set pce.IndexSet) *model {
	n, d := data.z.Rows, data.z.Cols
	m := &model{runs: data, dimension: dimension, set: set, terms: set.Terms(caps(dimension, set))}
	for k := range dimension {
		for l := k + 1; l < d; l++ {
			if l >= dimension || rotates(set) {
				m.moves = append(m.moves, move{k, l})
			}
		}
		m.psi = append(m.psi, columns(linalg.New(n, set.Degree+1)))
		m.slope = append(m.slope, columns(linalg.New(n, set.Degree+1)))
		linalg.Combine(m.psi[k][0], 1, nil, nil)
	}
	m.rotated, m.design = linalg.New(n, d), linalg.New(n, len(m.terms))
	m.gradient, m.jacobian = linalg.New(n, dimension), linalg.New(n, len(m.moves))
	m.normal, m.residual = linalg.New(len(m.terms), len(m.terms)), make([]float64, n)
	m.residualAndDesign = append([][]float64{m.residual}, columns(m.design)...)
	return m
}

// solve fits the profile in the frame, and returns the sum of squared residuals.
// It keeps the frame, which must not change afterwards.
func (m *model) solve(frame linalg.Matrix) float64 {
	if m.frame.Data != nil && slices.Equal(m.frame.Data, frame.Data) {
		return linalg.Dot(m.residual, m.residual)
	}
	m.frame = frame
	m.rotate(0, m.dimension)
	for k := range m.dimension {
		m.fillFactors(k)
	}
	for i, t := range m.terms {
		m.fillTerm(m.design.Col(i), t, -1)
	}
	m.factor = dampedCholesky(gramInto(m.normal, m.design), 0)
	m.coef = make([]float64, len(m.terms))
	copy(m.residual, m.y)
	for range 2 { // The second pass is iterative refinement.
		change := make([]float64, len(m.terms))
		for i := range change {
			change[i] = linalg.Dot(m.design.Col(i), m.residual)
		}
		linalg.SolveUpperVector(m.factor, linalg.Transposed, change)
		linalg.SolveUpperVector(m.factor, linalg.Plain, change)
		linalg.Axpy(m.coef, 1, change)
		weights := append([]float64{1}, change...)
		linalg.Scale(weights[1:], -1, change)
		linalg.Combine(m.residual, 0, weights, m.residualAndDesign)
	}
	return linalg.Dot(m.residual, m.residual)
}

// rotate fills in columns lo to hi of z·frame.
func (m *model) rotate(lo, hi int) {
	if lo < hi {
		linalg.Mul(m.rotated.Slice(0, m.z.Rows, lo, hi), 1, m.z, linalg.Plain, m.frame.Slice(0, m.z.Cols, lo, hi), linalg.Plain, 0)
	}
}

// fillFactors evaluates the orthonormal polynomials of one coordinate and their
// derivatives by the Stieltjes procedure, which at these degrees does as well as
// orthopoly.FromPoints and yields the values on the way. Those of a degree that
// the coordinate has too few values for are zero.
func (m *model) fillFactors(k int) {
	u, psi, slope := m.rotated.Col(k), m.psi[k], m.slope[k]
	perRun := 1 / float64(len(u))
	var b, least float64
	for n := range m.set.Degree {
		next, nextSlope := psi[n+1], slope[n+1]
		linalg.Product(next, u, psi[n])
		a := linalg.Dot(next, psi[n]) * perRun
		linalg.Axpy(next, -a, psi[n])
		linalg.Combine(nextSlope, 0, []float64{1, -a}, [][]float64{psi[n], slope[n]})
		linalg.AddProduct(nextSlope, u, slope[n])
		if n > 0 {
			linalg.Axpy(next, -b, psi[n-1])
			linalg.Axpy(nextSlope, -b, slope[n-1])
		}
		b = math.Sqrt(linalg.Dot(next, next) * perRun)
		normalise := 0.0
		if b > least {
			normalise, least = 1/b, max(least, 1e-10*b)
		}
		linalg.Scale(next, normalise, next)
		linalg.Scale(nextSlope, normalise, nextSlope)
	}
}

// fillTerm writes a term to dst, with its factor number derived differentiated.
func (m *model) fillTerm(dst []float64, t pce.Term, derived int) {
	running := m.psi[0][0]
	for i, f := range t {
		values := m.psi[f.Input][f.Degree]
		if i == derived {
			values = m.slope[f.Input][f.Degree]
		}
		if i == 0 {
			running = values
		} else {
			linalg.Product(dst, running, values)
			running = dst
		}
	}
	if len(t) < 2 {
		copy(dst, running)
	}
}

// differentiate finds how the fitted values of the last solve change with each
// move, while the profile stays as it is.
func (m *model) differentiate() {
	m.rotate(m.dimension, m.z.Cols)
	scratch := make([]float64, m.z.Rows)
	clear(m.gradient.Data)
	for i, t := range m.terms {
		for at, f := range t {
			m.fillTerm(scratch, t, at)
			linalg.Axpy(m.gradient.Col(f.Input), m.coef[i], scratch)
		}
	}
	for i, mv := range m.moves {
		column := m.jacobian.Col(i)
		linalg.Product(column, m.gradient.Col(mv.direction), m.rotated.Col(mv.towards))
		if mv.towards < m.dimension { // The other direction turns too, and stays orthogonal.
			linalg.Product(scratch, m.gradient.Col(mv.towards), m.rotated.Col(mv.direction))
			linalg.Axpy(column, -1, scratch)
		}
	}
}

// linearize returns JᵀJ and Jᵀr at the last solve, where J is the part of the
// Jacobian that the profile cannot absorb (Kaufman, BIT 15, 1975).
func (m *model) linearize() (normal linalg.Matrix, downhill []float64) {
	m.differentiate()
	absorbed := product(m.design, linalg.Transposed, m.jacobian)
	solveFactored(m.factor, absorbed)
	linalg.Mul(m.jacobian, -1, m.design, linalg.Plain, absorbed, linalg.Plain, 1)
	downhill = make([]float64, len(m.moves))
	for i := range downhill {
		downhill[i] = linalg.Dot(m.jacobian.Col(i), m.residual)
	}
	return gram(m.jacobian), downhill
}

// turned returns the frame after a step along each move.
func (m *model) turned(frame linalg.Matrix, step []float64) linalg.Matrix {
	directions := columns(frame.Slice(0, frame.Rows, 0, m.dimension).Clone())
	for i, mv := range m.moves {
		linalg.Axpy(directions[mv.direction], step[i], frame.Col(mv.towards))
		if mv.towards < m.dimension {
			linalg.Axpy(directions[mv.towards], -step[i], frame.Col(mv.direction))
		}
	}
	return newFrame(frame.Rows, directions)
}

// canonical returns the directions of the last solve, most important first. Where
// the set allows any rotation, they are the eigenvectors of the mean of ∇p∇pᵀ.
func (m *model) canonical() [][]float64 {
	m.differentiate()
	arrange := principal
	if rotates(m.set) {
		arrange = byDiagonal
	}
	within := arrange(gram(m.gradient))
	directions := columns(product(m.frame.Slice(0, m.z.Cols, 0, m.dimension), linalg.Plain, within))
	for _, v := range directions {
		orient(v)
	}
	return directions
}

// gram returns a matrix whose upper triangle is that of aᵀa.
func gram(a linalg.Matrix) linalg.Matrix { return gramInto(linalg.New(a.Cols, a.Cols), a) }

// gramInto is gram in the storage of g.
func gramInto(g, a linalg.Matrix) linalg.Matrix {
	const width = 24
	for lo := 0; lo < a.Cols; lo += width {
		hi := min(lo+width, a.Cols)
		linalg.Mul(g.Slice(lo, hi, lo, a.Cols), 1, a.Slice(0, a.Rows, lo, hi), linalg.Transposed, a.Slice(0, a.Rows, lo, a.Cols), linalg.Plain, 0)
	}
	return g
}

// dampedCholesky factors g + damping·μ·I, with μ the mean of g's diagonal. It adds
// more where g is singular. A g that is not finite gives the identity.
func dampedCholesky(g linalg.Matrix, damping float64) linalg.Matrix {
	mean, diagonal := 1e-100, make([]float64, g.Rows)
	for i := range diagonal {
		diagonal[i] = g.At(i, i)
		mean += diagonal[i] / float64(g.Rows)
	}
	// Damping in place spares a copy of g at every trial step.
	setDiagonal := func(extra float64) {
		for i, v := range diagonal {
			g.Set(i, i, v+extra)
		}
	}
	defer setDiagonal(0)
	for damping = max(damping, 1e-14); !math.IsInf(damping, 1); damping *= 100 {
		setDiagonal(float64(damping * mean))
		if upper, ok := linalg.Cholesky(g); ok {
			return upper
		}
	}
	return linalg.FromColumns(axes(g.Rows))
}

// solveFactored overwrites b with (uᵀu)⁻¹b.
func solveFactored(u, b linalg.Matrix) {
	linalg.SolveUpper(u, linalg.Transposed, b)
	linalg.SolveUpper(u, linalg.Plain, b)
}
