package stage

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
)

// A Correlation gives the Spearman correlations of some inputs: Rank for a pair,
// or Matrix, with a row for each of Inputs.
type Correlation struct {
	Inputs []string
	Rank   *float64
	Matrix [][]float64
	// Pearson makes them product-moment correlations.
	Pearson bool
}

// CheckCorrelations returns the problems of the scope's Correlations, by their
// place in that list. The inputs must be sound.
func (s *Scope) CheckCorrelations() map[int]*problem.Problem {
	_, problems := s.copula(s.law())
	return problems
}

func (b Correlation) attribute() string {
	switch {
	case b.Pearson:
		return "pearson"
	case b.Rank != nil:
		return "rank"
	}
	return "matrix"
}

func (b Correlation) at(i, j int) float64 {
	if b.Rank != nil {
		return *b.Rank
	}
	return b.Matrix[i][j]
}

// check returns the first problem that the block has on its own.
func (b Correlation) check(inputs []string) *problem.Problem {
	for i, name := range b.Inputs {
		if !slices.Contains(inputs, name) {
			return problem.New("inputs", "Unknown input", "There is no input %q.%s", name, phrase.DidYouMean(name, inputs))
		}
		if slices.Contains(b.Inputs[:i], name) {
			return problem.New("inputs", "Repeated input", "%s is listed twice. List each input once.", name)
		}
	}
	switch n := len(b.Inputs); {
	case n < 2:
		return problem.New("inputs", "Too few inputs", `A correlation needs two inputs or more, as in inputs = ["a", "b"].`)
	case b.Rank != nil && b.Matrix != nil:
		return problem.New("matrix", "Both rank and matrix", "Give rank for a pair or matrix for more inputs, but not both.")
	case b.Rank == nil && b.Matrix == nil:
		return problem.New("", "Missing attribute", "A correlation needs rank = 0.6 for a pair, or a matrix for more inputs. For product-moment correlations, give pearson.")
	case b.Rank == nil:
		return b.checkMatrix()
	case n > 2:
		return problem.New(b.attribute(), "One number for more than a pair", "A single number in %s is for two inputs, and there are %d. Give a matrix, or a block for each pair.", b.attribute(), n)
	}
	return b.checkRank(0, 1)
}

func (b Correlation) checkMatrix() *problem.Problem {
	n := len(b.Inputs)
	if len(b.Matrix) != n {
		return problem.New(b.attribute(), "Matrix of the wrong shape", "The matrix has %s for %d inputs. Give a row for each input.", phrase.Counted(len(b.Matrix), "row"), n)
	}
	for i, row := range b.Matrix {
		if len(row) != n {
			return problem.New(b.attribute(), "Matrix of the wrong shape", "Row %d has %s for %d inputs. Give a number for each input.", i+1, phrase.Counted(len(row), "number"), n)
		}
		if row[i] != 1 {
			return problem.New(b.attribute(), "Diagonal is not 1", "Row %d has %s for %s with itself, where 1 belongs. Give correlations, not covariances.\n"+
				"Divide each covariance by the two standard deviations, and give the result as pearson = [[1, ...], ...].",
				i+1, phrase.Exact(row[i]), b.Inputs[i])
		}
		for j := range i {
			if row[j] != b.Matrix[j][i] {
				return problem.New(b.attribute(), "Matrix is not symmetric", "%s and %s have %s in row %d, but %s in row %d. Make the two equal.",
					b.Inputs[j], b.Inputs[i], phrase.Exact(b.Matrix[j][i]), j+1, phrase.Exact(row[j]), i+1)
			}
			if p := b.checkRank(j, i); p != nil {
				return p
			}
		}
	}
	return nil
}

func (b Correlation) checkRank(i, j int) *problem.Problem {
	if math.Abs(b.at(i, j)) < 1 {
		return nil
	}
	return problem.New(b.attribute(), "Correlation out of range", "%s and %s have %s, but a correlation must lie strictly between -1 and 1.\n"+
		"If one input fixes the other, keep one and work out the other in the model.", b.Inputs[i], b.Inputs[j], phrase.Exact(b.at(i, j)))
}
