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
	quantiles []scoreQuantile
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
		s.factor, s.quantiles = append(s.factor, row), append(s.quantiles, newScoreQuantile(marginal))
	}
	return s, nil
}

// A scoreQuantile maps a normal score to an input's value. A continuous law is
// interpolated in a table, since some quantiles take microseconds.
type scoreQuantile struct {
	values []float64
	// edges are the scores between the values of a discrete law.
	edges    []float64
	discrete bool
}

const (
	// One score in 4e11 lies beyond scoreReach, and is taken to be at it.
	scoreReach    = 7
	stepsPerScore = 256
)

func newScoreQuantile(d dist.Dist) scoreQuantile {
	if values, weights := dist.Atoms(d); values != nil {
		return discreteScoreQuantile(values, weights, d.Spec().Order)
	}
	q := scoreQuantile{values: make([]float64, 2*scoreReach*stepsPerScore+2)}
	for i := range q.values {
		q.values[i] = d.Quantile(dist.NormalCDF(float64(i)/stepsPerScore - scoreReach))
	}
	return q
}

// discreteScoreQuantile goes through the sorted values in order, if that is set,
// as the law's own quantile does.
func discreteScoreQuantile(values, weights, order []float64) scoreQuantile {
	if order == nil {
		order = values
	}
	q, below := scoreQuantile{discrete: true}, 0.0
	for _, v := range order {
		if at, found := slices.BinarySearch(values, v); found {
			if q.values != nil {
				q.edges = append(q.edges, dist.NormalQuantile(below))
			}
			q.values, below = append(q.values, v), below+weights[at]
		}
	}
	return q
}

func (q scoreQuantile) apply(x, z []float64) {
	for i, score := range z {
		if q.discrete {
			at, _ := slices.BinarySearch(q.edges, score)
			x[i] = q.values[at]
			continue
		}
		place := (min(max(score, -scoreReach), scoreReach) + scoreReach) * stepsPerScore
		at := int(place)
		x[i] = q.values[at] + (place-float64(at))*(q.values[at+1]-q.values[at])
	}
}
