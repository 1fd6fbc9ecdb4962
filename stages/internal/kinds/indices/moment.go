package indices

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// moment shares out the skewness or the kurtosis.
func (x *indices) moment(ctx context.Context, s *subject) error {
	power, decompose := 3, x.sampledMoment
	if x.Method == "kurtosis" {
		power = 4
	}
	if s.from.Fit(s.output).Polynomial() != nil && s.law.Independent() {
		decompose = x.exactMoment
	}
	m, groupFirst, groupTotal, err := decompose(ctx, s, power)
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

func (x *indices) exactMoment(ctx context.Context, s *subject, power int) (m sensitivity.Moment, groupFirst, groupTotal []float64, err error) {
	p, decompose := s.poly, sensitivity.Skewness
	if power == 4 {
		decompose = sensitivity.Kurtosis
	}
	if p.Families, err = s.law.Basis("method", sensitivity.MomentDegree(slices.Max(p.Degrees()), power)); err != nil {
		return m, nil, nil, err
	}
	if m, err = decompose(ctx, p, x.Order); errors.Is(err, sensitivity.ErrTooLarge) {
		err = problem.New("method", "Too many terms", "The %s of a polynomial with %d terms would take too long.\n"+
			`Lower the fit's degree, use solver = "lars", or for a ridge set lift_terms.`, x.Method, len(p.Terms))
	}
	if err == nil {
		groupFirst, groupTotal, err = x.groups.Members.Moment(ctx, p, power, m)
	}
	return m, groupFirst, groupTotal, err
}

// sampledMoment serves any fit, and any tail.
func (x *indices) sampledMoment(ctx context.Context, s *subject, power int) (m sensitivity.Moment, groupFirst, groupTotal []float64, err error) {
	fit, q := s.from.Fit(s.output), x.request(len(s.law.Inputs))
	r, err := anova.NewRegion(ctx, fit, s.law)
	if err == nil && r.SD > 0 {
		m, err = x.estimateMoment(ctx, s, r, &q, power)
	} else if err == nil {
		m.Mean = r.Mean
	}
	for _, i := range slices.Concat(q.first, q.sets) {
		m.Shares = append(m.Shares, sensitivity.Share{Inputs: i.Inputs, Value: i.Value})
	}
	m.Total = values(q.total)
	return m, values(q.groupFirst), values(q.groupTotal), err
}

func (x *indices) estimateMoment(ctx context.Context, s *subject, r *anova.Region, q *request, power int) (m sensitivity.Moment, err error) {
	reach, err := r.Reach(ctx)
	if err != nil {
		return m, err
	}
	asked := q.withSets(reach, x.Order)
	moments, err := r.Moments(ctx, power, len(asked))
	for i := 0; i < len(asked) && err == nil; i++ {
		asked[i].Value, err = moments.Part(ctx, asked[i].Kind, asked[i].Inputs)
	}
	if err != nil {
		return m, err
	}
	// A high moment lies far out, where the runs are few, so a fit that predicts well may still miss it.
	const tolerable = 0.15
	rivals, squares := s.from.Fit(s.output).Rivals(math.NaN()), 0.0
	for k := 0; k < len(rivals.Functions) && err == nil; k++ {
		var other float64
		other, err = moments.Of(ctx, rivals.Functions[k])
		squares += rivals.Weights[k] * (other - moments.Standardized) * (other - moments.Standardized)
	}
	if gap := math.Sqrt(squares); !(gap <= tolerable*max(1, math.Abs(moments.Standardized))) {
		s.Warn("The %s of %s (%.3g) is not settled: fits that lack a fifth of the runs differ from it by about %.2g. Add runs far out in the inputs.",
			x.Method, s.output, moments.Standardized, gap)
	}
	return sensitivity.Moment{Mean: moments.Mean, SD: moments.SD, Standardized: moments.Standardized}, err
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

// checkMoment refuses dependence other than a tail's.
func (x *indices) checkMoment(c *stage.Checker) {
	if s := x.lawStage(); stage.ShapeOf(s).Dependent && stage.ShapeOf(s).TailOf == "" {
		c.Refuse("method", "The inputs are not independent", "method = %q is defined only for independent inputs and for tails, "+
			"and under the distribution of %s they depend on each other, by declared correlations, by a constraint or as estimated from rows.\n"+
			`Use method = "sobol", which allows for that.`, x.Method, s.Address())
	}
}
