package indices

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// moment shares out the skewness or the kurtosis.
func (x *indices) moment(ctx context.Context, s *subject) error {
	power, decompose := 3, sensitivity.Skewness
	if x.Method == "kurtosis" {
		power, decompose = 4, sensitivity.Kurtosis
	}
	p := s.poly
	var err error
	if p.Families, err = s.law.Basis("method", sensitivity.MomentDegree(slices.Max(p.Degrees()), power)); err != nil {
		return err
	}
	m, err := decompose(ctx, p, x.Order)
	if errors.Is(err, sensitivity.ErrTooLarge) {
		return problem.New("method", "Too many terms", "The %s of a polynomial with %d terms would take too long.\n"+
			`Lower the fit's degree, use solver = "lars", or for a ridge set lift_terms.`, x.Method, len(p.Terms))
	} else if err != nil {
		return err
	}
	groupFirst, groupTotal, err := x.groups.Members.Moment(ctx, p, power, m)
	if err != nil {
		return err
	}
	layout := s.writeSpread(m.Mean, m.SD, x.Order)
	s.result.Set(string(x.Method), layout.value(m.Standardized))
	scaled := func(r *tree.Result, factor float64) {
		total := make([]float64, len(m.Total))
		linalg.Scale(total, factor, m.Total)
		layout.writeWithTotals(r, m.Shares.Scaled(factor), total)
		layout.writeGroups(r, x.groups, groupFirst, groupTotal, factor)
	}
	contributions := tree.Object()
	scaled(&contributions, math.Pow(m.SD, float64(power)))
	if power == 3 && !layout.undefined {
		layout.undefined = !s.hasSkewness(m)
	}
	scaled(&s.result, 1/m.Standardized)
	s.result.Set("contributions", contributions)
	return nil
}

// hasSkewness reports whether the skewness is far enough from zero to divide by,
// and warns where that is close.
func (s *subject) hasSkewness(m sensitivity.Moment) bool {
	const rounding, small, cancelling = 1e-9, 0.05, 10
	size, miss := math.Abs(m.Standardized), s.from.Fit(s.output).Miss
	// A fit that is off by e standard deviations can move the skewness by about 3e;
	// its error is mostly orthogonal to p², so half of that is ample.
	doubt := rounding
	if miss != nil {
		doubt = max(doubt, 1.5**miss)
	}
	if size <= doubt {
		s.Warn("The skewness of %s (%.2g) cannot be told from zero with this fit, so its indices, which divide by it, are undefined. "+
			"Read the contributions instead.", s.output, m.Standardized)
		return false
	}
	largest := max(slices.Max(m.Total), -slices.Min(m.Total))
	if size <= 2*doubt || largest > cancelling*size || (miss == nil && size < small) {
		s.Warn("The skewness of %s (%.2g) is near zero, so its indices, which divide by it, are unstable. "+
			"Read the contributions instead.", s.output, m.Standardized)
	}
	return true
}
