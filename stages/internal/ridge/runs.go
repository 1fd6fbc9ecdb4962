package ridge

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// runs are the data of a search: standardised inputs and a scaled output, each
// with mean zero. A shift changes no direction, since the profile absorbs it.
type runs struct {
	z linalg.Matrix
	y []float64
}

func checkRuns(x [][]float64, y, shift, scale []float64) error {
	if len(x) == 0 || len(y) == 0 {
		return errors.New("A ridge needs at least one input and one run.")
	}
	if len(shift) != len(x) || len(scale) != len(x) {
		return fmt.Errorf("The runs have %d inputs, but the subspace has %d shifts and %d scales.", len(x), len(shift), len(scale))
	}
	if i := slices.IndexFunc(y, notFinite); i >= 0 {
		return fmt.Errorf("The output of run %d is %v. Drop that run.", i+1, y[i])
	}
	for j, column := range x {
		if len(column) != len(y) {
			return fmt.Errorf("Input %d has %d values for %d runs.", j+1, len(column), len(y))
		}
		if i := slices.IndexFunc(column, notFinite); i >= 0 {
			return fmt.Errorf("Input %d of run %d is %v. Drop that run.", j+1, i+1, column[i])
		}
		if notFinite(shift[j]) || notFinite(scale[j]) {
			return fmt.Errorf("Input %d has no finite mean and spread to standardise it by. Truncate its distribution.", j+1)
		}
	}
	return nil
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// centred returns the standardised inputs less their means. A constant input
// gives exact zeros.
func (s Subspace) centred(x [][]float64) linalg.Matrix {
	z := linalg.New(len(x[0]), len(x))
	for j, column := range columns(z) {
		s.standardize(column, x[j], j)
		subtract(column, column[0])
		subtract(column, linalg.Sum(column)/float64(len(column)))
	}
	return z
}

func subtract(values []float64, c float64) {
	for i := range values {
		values[i] -= c
	}
}

// varying lists the columns of a centred matrix that are not all zero.
func varying(z linalg.Matrix) []int {
	var inputs []int
	for j := range z.Cols {
		if linalg.Norm(z.Col(j)) > 0 {
			inputs = append(inputs, j)
		}
	}
	return inputs
}

func pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, j := range indices {
		picked[i] = values[j]
	}
	return picked
}
