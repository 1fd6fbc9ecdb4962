package hsic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Variable is a value at each row of a Sample.
type Variable struct {
	Values []float64
	// Categorical chooses the kernel that is 1 between equal values and else 0. Otherwise
	// it is exp(−(a − b)²/2σ²), where σ is the variable's standard deviation.
	Categorical bool
}

// features returns columns whose products, summed, give the variable's kernel between
// any two rows to within 1e-10. They are the pivoted Cholesky factor of the kernel
// matrix, which is never formed. A Gaussian kernel of one variable needs about 20.
func (s *Sample) features(v Variable) (columns [][]float64) {
	const tolerance = 1e-10
	z := v.Values
	if !v.Categorical {
		z = s.standardized(z)
	}
	left := slices.Repeat([]float64{1}, len(z))
	for pivot := 0; left[pivot] > tolerance; pivot = floats.MaxIdx(left) {
		column := kernelColumn(z, z[pivot], v.Categorical)
		for _, earlier := range columns {
			linalg.Axpy(column, -earlier[pivot], earlier)
		}
		linalg.Scale(column, 1/math.Sqrt(left[pivot]), column)
		for i, f := range column {
			left[i] -= float64(f * f)
		}
		left[pivot], columns = 0, append(columns, column)
	}
	return columns
}

func kernelColumn(z []float64, at float64, categorical bool) []float64 {
	column := make([]float64, len(z))
	if categorical {
		for i, v := range z {
			if v == at {
				column[i] = 1
			}
		}
		return column
	}
	for i, v := range z {
		column[i] = max(-(v-at)*(v-at)/2, -700)
	}
	linalg.Exp(column, column)
	return column
}

// standardized returns values that vary, in standard deviations from their mean.
func (s *Sample) standardized(values []float64) []float64 {
	// Dividing by a power of two is exact, and keeps the squares in range.
	_, exponent := math.Frexp(max(slices.Max(values), -slices.Min(values)))
	z, squares := make([]float64, len(values)), make([]float64, len(values))
	for i, v := range values {
		z[i] = math.Ldexp(v, -exponent)
	}
	floats.AddConst(-linalg.Dot(s.weights, z), z)
	linalg.Product(squares, z, z)
	n := float64(len(z))
	linalg.Scale(z, 1/math.Sqrt(linalg.Dot(s.weights, squares)*n/(n-1)), z)
	return z
}
