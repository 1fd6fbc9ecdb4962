package surrogate

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// Approximation returns a least-squares copy of any fit, as a polynomial in the basis of
// its law, and the share of the fit's variance that the copy holds. It is only for showing.
func (f *Fit) Approximation(ctx context.Context, l *law.Law) (best pce.Poly, r2 float64, err error) {
	const points, mostDegree = 1 << 16, 6
	x, err := l.Points(ctx, points)
	if err != nil {
		return best, 0, err
	}
	y, err := f.Eval(ctx, x)
	if err != nil {
		return best, 0, err
	}
	variance := stat.PopVariance(y, nil)
	best, miss, err := copyOfDegree(ctx, l, 1, x, y)
	if err != nil {
		return best, 0, err
	}
	// A higher degree that cannot be fitted is passed over.
	for degree := 2; degree <= mostDegree; degree++ {
		if p, own, err := copyOfDegree(ctx, l, degree, x, y); err == nil && own < miss && !swells(p, variance, l.Independent()) {
			best, miss = p, own
		}
	}
	return best, 1 - miss/variance, ctx.Err()
}

// copyOfDegree fits the first few points, and gives the mean square error on all. The further
// ones reach into the tails, where a high degree can go astray.
func copyOfDegree(ctx context.Context, l *law.Law, degree int, x [][]float64, y []float64) (p pce.Poly, miss float64, err error) {
	const fitted, mostTerms = 1 << 12, 500
	families, err := l.Families(degree)
	if err != nil {
		return p, 0, err
	}
	n, terms := min(fitted, len(y)), pce.Total(degree)
	if degree > 1 && terms.Over(families).Count(pce.Caps(families)) > float64(min(mostTerms, n/2)) {
		return p, 0, errors.New("too many terms")
	}
	fits, err := pce.LeastSquares(ctx, pce.NewBasis(families, terms), dataset.RowRange(x, 0, n), [][]float64{y[:n]})
	if err != nil {
		return p, 0, err
	}
	copied, err := fits[0].Poly.Eval(ctx, x)
	if err != nil {
		return p, 0, err
	}
	return fits[0].Poly, math.Pow(floats.Distance(copied, y, 2), 2) / float64(len(y)), nil
}

// swells reports whether a polynomial's squared coefficients far exceed the variance that it should have.
// It then holds only where the points are, as with a high degree in a lognormal input, and its coefficients mislead.
func swells(p pce.Poly, variance float64, independent bool) bool {
	if independent {
		return p.Variance() > 1.5*variance
	}
	return p.Variance() > 100*variance // Terms may cancel in good faith.
}
