package ridge

import (
	"context"
	"slices"
	"sync"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

const (
	growthSteps   = 6    // iterations spent on each smaller dimension
	mostQuadratic = 1000 // terms, past which a quadratic fit costs more than it saves
)

// A starter proposes directions for a search to start from.
type starter struct {
	runs
	dimension int
	set       pce.IndexSet
	// hints waits for its first use, as a start that is given whole needs none.
	hints func() hints
}

// hints are what a cheap fit says of the directions.
type hints struct {
	linear    []float64     // the gradient of a linear fit
	curvature linalg.Matrix // H², with H the Hessian of a quadratic fit or its moment estimate
	activity  linalg.Matrix // the mean of ∇q∇qᵀ for that quadratic q
}

func newStarter(data runs, dimension int, set pce.IndexSet) *starter {
	return &starter{data, dimension, set, sync.OnceValue(func() hints { return findHints(data) })}
}

func findHints(data runs) (s hints) {
	d := data.z.Cols
	var hessian linalg.Matrix
	if terms := (d + 1) * (d + 2) / 2; terms <= mostQuadratic && 5*terms <= 4*len(data.y) {
		s.linear, hessian = quadraticFit(data)
	} else {
		var residual []float64
		s.linear, residual = regress(data.z, data.y)
		hessian = momentHessian(data.z, residual)
	}
	s.curvature = product(hessian, linalg.Plain, hessian)
	s.activity = s.curvature.Clone()
	for j, b := range s.linear {
		linalg.Axpy(s.activity.Col(j), b, s.linear)
	}
	return s
}

// start returns start number i: the informed ones come first, then random ones.
func (s *starter) start(ctx context.Context, i int, stream random.Stream) [][]float64 {
	switch i {
	case 0:
		return leading(principal(s.hints().activity), s.dimension)
	case 1:
		return s.grow(ctx, [][]float64{s.hints().linear})
	case 2:
		return leading(byDiagonal(s.hints().activity), s.dimension)
	case 3:
		return s.grow(ctx, leading(principal(s.hints().curvature), 1))
	case 4:
		return leading(principal(s.hints().curvature), s.dimension)
	case 5:
		return s.grow(ctx, leading(byDiagonal(s.hints().activity), 1))
	}
	draws := linalg.New(s.z.Cols, s.dimension)
	for j := range draws.Data {
		draws.Data[j] = stream.Sub(i).Normal(j)
	}
	if i%2 == 0 { // Half lean towards the active directions, which in many inputs chance would miss.
		draws = product(s.hints().activity, linalg.Plain, draws)
	}
	return s.grow(ctx, columns(draws))
}

func leading(vectors linalg.Matrix, count int) [][]float64 {
	return columns(vectors)[:count]
}

// grow completes the directions one at a time: it improves those it has, then adds
// the one along which their residual varies most.
func (s *starter) grow(ctx context.Context, directions [][]float64) [][]float64 {
	d := s.z.Cols
	if directions = orthonormal(directions, s.dimension); len(directions) == 0 {
		directions = leading(principal(s.hints().activity), 1)
	}
	for k := len(directions); k < s.dimension; k++ {
		m, run := newModel(s.runs, k, s.set), newDescent(d, directions)
		run.advance(ctx, m, growthSteps)
		directions = append(slices.Clip(columns(run.frame)[:k]), m.nextDirection())
	}
	return directions
}

// nextDirection returns the unit vector v, orthogonal to the directions, for which
// the residual correlates most with (vᵀz)² and with vᵀz times each term.
func (m *model) nextDirection() []float64 {
	n, d := m.z.Rows, m.z.Cols
	m.rotate(m.dimension, d)
	others := m.rotated.Slice(0, n, m.dimension, d)
	hessian := momentHessian(others, m.residual)
	mixed := product(m.design, linalg.Transposed, weighted(others, m.residual))
	score := product(mixed, linalg.Transposed, mixed)
	linalg.Mul(score, 0.5, hessian, linalg.Plain, hessian, linalg.Plain, 1)
	return product(m.frame.Slice(0, d, m.dimension, d), linalg.Plain, vector(principal(score).Col(0))).Col(0)
}

// momentHessian returns the mean of r·zzᵀ, which for normal z is the mean Hessian of
// r: the principal Hessian directions of Li (JASA 87, 1992).
func momentHessian(z linalg.Matrix, r []float64) linalg.Matrix {
	return product(z, linalg.Transposed, weighted(z, r))
}

// weighted returns z with row i times r[i]/len(r).
func weighted(z linalg.Matrix, r []float64) linalg.Matrix {
	w := linalg.New(z.Rows, z.Cols)
	for j, column := range columns(w) {
		linalg.Product(column, z.Col(j), r)
		linalg.Scale(column, 1/float64(len(r)), column)
	}
	return w
}

// quadraticFit returns the gradient at 0 and the Hessian of a least-squares quadratic.
func quadraticFit(data runs) (gradient []float64, hessian linalg.Matrix) {
	n, d := data.z.Rows, data.z.Cols
	design, at := linalg.New(n, d+d*(d+1)/2), d
	for j := range d {
		copy(design.Col(j), data.z.Col(j))
		for l := range j + 1 {
			column := design.Col(at)
			linalg.Product(column, data.z.Col(j), data.z.Col(l))
			subtract(column, linalg.Sum(column)/float64(n))
			at++
		}
	}
	coef, _ := regress(design, data.y)
	hessian, at = linalg.New(d, d), d
	for j := range d {
		for l := range j + 1 {
			hessian.Set(j, l, coef[at])
			hessian.Set(l, j, hessian.At(l, j)+coef[at])
			at++
		}
	}
	return coef[:d], hessian
}

// regress fits y on centred columns, with slight damping in case they are dependent.
func regress(design linalg.Matrix, y []float64) (coef, residual []float64) {
	solution := product(design, linalg.Transposed, vector(y))
	solveFactored(dampedCholesky(gram(design), 1e-8), solution)
	residual = slices.Clone(y)
	linalg.Mul(vector(residual), -1, design, linalg.Plain, solution, linalg.Plain, 1)
	return solution.Col(0), residual
}
