package sparse

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// active is the least-squares fit on the columns chosen so far, as a thin QR
// factorisation that gains or loses a column in O(runs × columns) steps.
type active struct {
	*problem
	columns  []int
	q, r     [][]float64 // by column; r[k] has k+1 entries
	qy       []float64   // Qᵀy
	residual []float64   // y − QQᵀy
	closed   []bool      // for each candidate: chosen, or in the span of the chosen
}

func newActive(p *problem) *active {
	return &active{problem: p, residual: slices.Clone(p.y), closed: make([]bool, p.a.Cols)}
}

// exact reports whether nothing is left to explain.
func (s *active) exact() bool { return linalg.Norm(s.residual) <= s.rounding }

// add appends column j, unless it depends on the chosen ones. It runs
// Gram-Schmidt twice, which keeps Q orthogonal to rounding.
func (s *active) add(j int) bool {
	s.closed[j] = true
	k := len(s.columns)
	q, r := slices.Clone(s.a.Col(j)), make([]float64, k+1)
	length := linalg.Norm(q)
	for range 2 {
		for i, earlier := range s.q {
			along := linalg.Dot(earlier, q)
			linalg.Axpy(q, -along, earlier)
			r[i] += along
		}
		centre(q)
	}
	if r[k] = linalg.Norm(q); r[k] <= negligible*length {
		return false
	}
	linalg.Scale(q, 1/r[k], q)
	along := linalg.Dot(q, s.residual)
	linalg.Axpy(s.residual, -along, q)
	s.columns, s.q, s.r, s.qy = append(s.columns, j), append(s.q, q), append(s.r, r), append(s.qy, along)
	return true
}

// remove takes out the k-th chosen column, and makes R triangular again by
// Givens rotations.
func (s *active) remove(k int) {
	s.columns, s.r = slices.Delete(s.columns, k, k+1), slices.Delete(s.r, k, k+1)
	last := len(s.columns)
	for i := k; i < last; i++ {
		length := linalg.Norm(s.r[i][i:])
		cos, sin := s.r[i][i]/length, s.r[i][i+1]/length
		rotate := func(a, b *float64) { *a, *b = math.FMA(cos, *a, sin**b), math.FMA(cos, *b, -sin**a) }
		for _, column := range s.r[i:] {
			rotate(&column[i], &column[i+1])
		}
		for run := range s.q[i] {
			rotate(&s.q[i][run], &s.q[i+1][run])
		}
		rotate(&s.qy[i], &s.qy[i+1])
		s.r[i] = s.r[i][:i+1]
	}
	linalg.Axpy(s.residual, s.qy[last], s.q[last])
	s.q, s.qy = s.q[:last], s.qy[:last]
	clear(s.closed)
	for _, j := range s.columns {
		s.closed[j] = true
	}
}

// solve returns R⁻¹v, for the leading len(v) columns of R.
func (s *active) solve(v []float64) []float64 {
	x := slices.Clone(v)
	for k := len(x) - 1; k >= 0; k-- {
		x[k] /= s.r[k][k]
		linalg.Axpy(x[:k], -x[k], s.r[k][:k])
	}
	return x
}

// inverseColumn returns column k of R⁻¹, down to its diagonal.
func (s *active) inverseColumn(k int) []float64 {
	unit := make([]float64, k+1)
	unit[k] = 1
	return s.solve(unit)
}

// needed returns the chosen columns whose removal would cost more than rounding
// error. Removing column k adds β_k²/(RᵀR)⁻¹_kk to the squared residual.
func (s *active) needed() []int {
	diagonal := make([]float64, len(s.columns))
	for k := range diagonal {
		column := s.inverseColumn(k)
		linalg.AddProduct(diagonal[:k+1], column, column)
	}
	var columns []int
	for k, beta := range s.solve(s.qy) {
		if math.Abs(beta) > s.rounding*math.Sqrt(diagonal[k]) {
			columns = append(columns, s.columns[k])
		}
	}
	return columns
}

// strongest returns the open column of the largest correlation, or -1 if all
// are zero. Of columns that tie to rounding, it takes the simplest.
func (s *active) strongest(correlation []float64) int {
	best, size := -1, 0.0
	for j, c := range correlation {
		if !s.closed[j] && math.Abs(c) > size*(1+tie) {
			best, size = j, math.Abs(c)
		}
	}
	return best
}
