package givendata

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// negligible is the share of a column's variance that cannot be told from rounding.
const negligible = 1e-10

// A linearFit is the least-squares fit of the output, with every column scaled to unit variance.
type linearFit struct {
	effects []effect
	// missed is 1 − R², and terms counts the columns that could be told apart.
	missed float64
	terms  int
}

// An effect is one input's part in a linearFit. It is NaN for an input that is constant, or collinear with others.
type effect struct {
	// coefficient is standardised, and partial is the partial correlation. Neither has a sign for several columns.
	coefficient, partial float64
	// inflation is the largest factor by which other columns raise the variance of a coefficient.
	inflation float64
	terms     int
}

// correlations takes the upper triangle of the products of a column of ones and further columns.
// A constant column gets zeros, on the diagonal too.
func correlations(gram linalg.Matrix) linalg.Matrix {
	p := gram.Cols - 1
	covariance := func(i, k int) float64 {
		return gram.At(min(i, k)+1, max(i, k)+1) - gram.At(0, i+1)*gram.At(0, k+1)/gram.At(0, 0)
	}
	r, scales := linalg.New(p, p), make([]float64, p)
	for k := range p {
		if v := covariance(k, k); v > negligible*gram.At(0, 0) {
			scales[k] = 1 / math.Sqrt(v)
		}
		for i := range k + 1 {
			r.Set(i, k, covariance(i, k)*scales[i]*scales[k])
			r.Set(k, i, r.At(i, k))
		}
	}
	return r
}

// sweep regresses the other columns of a symmetric matrix on column k. Among swept columns
// it leaves minus the inverse, and between a swept column and another the coefficient.
func sweep(a linalg.Matrix, k int) {
	pivot, column := a.At(k, k), slices.Clone(a.Col(k))
	for j, v := range column {
		linalg.Axpy(a.Col(j), -v/pivot, column)
	}
	for j, v := range column {
		a.Set(j, k, v/pivot)
		a.Set(k, j, v/pivot)
	}
	a.Set(k, k, -1/pivot)
}

// fitLinear fits the last column of gram. owner has the input of each column between that and the ones.
func fitLinear(gram linalg.Matrix, owner []int) linearFit {
	r, y, inputs := correlations(gram), len(owner), owner[len(owner)-1]+1
	a, own, collinear := r.Clone(), make([][]int, inputs), make([]bool, inputs)
	var swept []int
	for k, input := range owner {
		if a.At(k, k) > negligible {
			sweep(a, k)
			swept, own[input] = append(swept, k), append(own[input], k)
			continue
		}
		for _, i := range swept {
			if owner[i] != input && math.Abs(a.At(i, k)) > math.Sqrt(negligible) {
				collinear[input], collinear[owner[i]] = true, true
			}
		}
	}
	fit := linearFit{make([]effect, inputs), max(0, a.At(y, y)), len(swept)}
	for j, columns := range own {
		if nan := math.NaN(); collinear[j] || columns == nil || r.At(y, y) == 0 {
			fit.effects[j] = effect{nan, nan, nan, 1}
		} else {
			fit.effects[j] = effectOf(r, a, columns, fit.missed)
		}
	}
	return fit
}

// effectOf takes the correlations r, and a, which is r swept.
func effectOf(r, a linalg.Matrix, columns []int, missed float64) effect {
	y, m := a.Cols-1, len(columns)
	e, block, variance := effect{terms: m}, linalg.New(m+1, m+1), 0.0
	for u, i := range columns {
		for v, k := range columns {
			block.Set(u, v, -a.At(i, k))
			variance += a.At(i, y) * r.At(i, k) * a.At(k, y)
		}
		block.Set(u, m, a.At(i, y))
		block.Set(m, u, a.At(i, y))
		e.inflation = max(e.inflation, -a.At(i, i))
	}
	for u := range m {
		sweep(block, u)
	}
	// gain is the share of the variance that the fit would lose with these columns.
	if gain := -block.At(m, m); gain > negligible*negligible && gain+missed > negligible {
		e.partial = math.Sqrt(gain / (gain + missed))
	}
	if e.coefficient = math.Sqrt(max(0, variance)); m == 1 && a.At(columns[0], y) < 0 {
		e.coefficient, e.partial = 0-e.coefficient, 0-e.partial
	}
	return e
}
