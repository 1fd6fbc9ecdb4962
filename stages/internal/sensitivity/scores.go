package sensitivity

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

// A Copula is a law of marginals whose normal scores are jointly normal.
type Copula struct {
	Marginals []dist.Dist
	// Correlation is the d×d matrix of the scores.
	Correlation []float64
}

// scores is a Copula made ready for millions of draws.
type scores struct {
	correlation []float64
	// factor holds the rows of the lower Cholesky factor, up to the diagonal.
	factor    [][]float64
	quantiles []dist.ScoreQuantile
}

func (c Copula) newScores() (*scores, error) {
	var cholesky mat.Cholesky
	if !cholesky.Factorize(mat.NewSymDense(len(c.Marginals), slices.Clone(c.Correlation))) {
		return nil, errors.New("the copula's correlation matrix is not positive definite")
	}
	s, upper := &scores{correlation: c.Correlation}, cholesky.RawU()
	for j, marginal := range c.Marginals {
		row := make([]float64, j+1)
		for k := range row {
			row[k] = upper.At(k, j)
		}
		s.factor, s.quantiles = append(s.factor, row), append(s.quantiles, dist.NewScoreQuantile(marginal))
	}
	return s, nil
}
