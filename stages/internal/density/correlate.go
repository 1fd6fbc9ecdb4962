package density

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// Correlate turns columns of independent uniforms, in place, into uniforms joined
// by a Gaussian copula: u ← Φ(L Φ⁻¹(u)), where L Lᵀ is the d×d correlation
// matrix. Results lie strictly inside (0, 1), and each row depends on that row
// alone. A column uncorrelated with all before it keeps its bits. On an error
// nothing has changed.
func Correlate(unit [][]float64, copula []float64) error {
	d := len(unit)
	if err := checkCorrelation(copula, d); err != nil {
		return err
	}
	factor, err := Cholesky(copula, d)
	if err != nil || d == 0 {
		return err
	}
	var dependent []int
	for j, row := range factor {
		if slices.ContainsFunc(row[:j], func(l float64) bool { return l != 0 }) {
			dependent = append(dependent, j)
		}
	}
	if len(dependent) == 0 {
		return nil
	}
	const block, cacheLine = 2048, 8 // threads must not write to one line
	scores := func() []float64 { return make([]float64, dependent[len(dependent)-1]+1, d+cacheLine) }
	return parallel.Blocks(context.Background(), len(unit[0]), block, scores, func(z []float64, _, lo, hi int) {
		for i := lo; i < hi; i++ {
			for j := range z {
				z[j] = dist.NormalQuantile(insideUnit(unit[j][i]))
			}
			for _, j := range dependent {
				unit[j][i] = insideUnit(dist.NormalCDF(dot(factor[j], z)))
			}
		}
	})
}

func checkCorrelation(copula []float64, d int) error {
	const rounding = 1e-12
	if len(copula) != d*d {
		return fmt.Errorf("the correlation matrix has %d entries, but %d inputs need %d", len(copula), d, d*d)
	}
	for i := range d {
		if !(math.Abs(copula[i*d+i]-1) <= rounding) {
			return fmt.Errorf("the correlation matrix has %g on its diagonal in row %d, where 1 belongs", copula[i*d+i], i+1)
		}
		for j := range i {
			if !(math.Abs(copula[i*d+j]-copula[j*d+i]) <= rounding) {
				return fmt.Errorf("the correlation matrix must be finite and symmetric, but is not at row %d, column %d", i+1, j+1)
			}
		}
	}
	return nil
}

// Cholesky returns the rows of the lower factor. It is written out because the
// order of its sums reaches sampled points, which a library update must not move.
func Cholesky(matrix []float64, d int) ([][]float64, error) {
	factor := make([][]float64, d)
	for i := range factor {
		row := make([]float64, i+1)
		for j := range i {
			row[j] = (matrix[i*d+j] - dot(row[:j], factor[j])) / factor[j][j]
		}
		pivot := matrix[i*d+i] - dot(row[:i], row)
		if !(pivot > 0) {
			return nil, errors.New("the correlation matrix is not positive definite: its correlations are perfect or contradict each other, so weaken the strongest")
		}
		row[i] = math.Sqrt(pivot)
		factor[i] = row
	}
	return factor, nil
}

// dot sums a[k] b[k] over a, in order.
func dot(a, b []float64) float64 {
	var sum float64
	for k, v := range a {
		sum += float64(v * b[k]) // the conversion forbids a fused multiply-add
	}
	return sum
}

// insideUnit keeps a probability where every quantile function is finite.
func insideUnit(p float64) float64 {
	return min(max(p, 0x1p-53), 1-0x1p-53)
}
