package indices

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// chooseOutputs divides the outputs. A series has only Sobol' indices, and of a fit or a formula.
func (x *indices) chooseOutputs(c *stage.Checker, m method) {
	from := stage.ShapeOf(x.From)
	if x.scalars, x.series = from.Outputs, from.Series; x.Outputs != nil {
		x.scalars, x.series = series.Split(x.Outputs, from.Series)
	}
	for _, output := range x.scalars {
		c.NeedOutput("output", x.From, output)
	}
	switch {
	case x.series == nil || m.name == "sobol" && m.from == "fit":
	case x.Outputs == nil && x.scalars != nil:
		x.series = nil
	case m.name == "sobol":
		c.Refuse("from", "A series needs a fit", "%s is a series, whose indices are taken from a fit or a formula. Fit these runs, and refer to the fit.", x.series[0].Output)
	default:
		c.RefuseSeries("method", x.series[0].Output)
	}
}

// sobolOfSeries gives the indices at each step, and over all steps weighted by their variance.
func (x *indices) sobolOfSeries(ctx context.Context, s *subject, fit *surrogate.Series) error {
	s.result.Set("series", stage.SeriesResult(fit.Axis))
	if s.withheld {
		return nil
	}
	d := len(s.law.Inputs)
	var sets [][]int
	for j := range d {
		sets = append(sets, []int{j})
	}
	found, err := anova.OfSeries(ctx, fit, s.law, append(sets, x.groups.Members...), fit.Axis.Widths())
	if err != nil {
		return err
	}
	w := writer{inputs: s.law.Inputs, undefined: slices.Max(found.SD) == 0}
	if w.undefined {
		s.Warn("%s does not vary with the inputs at any step, or no fit predicts it, so its indices are undefined.", s.output)
	}
	missed, _ := fit.Missed()
	steps, intervals, groups, groupIntervals := tree.Object(), tree.Object(), tree.Object(), tree.Object()
	for k, courses := range [][]anova.Course{found.First, found.Total} {
		key, byInput := []string{"first", "total"}[k], tree.Object()
		var estimates []sensitivity.Estimate
		for j, course := range courses {
			if estimates = append(estimates, seriesEstimate(course, missed, s.law.Independent())); j < d {
				byInput.Set(w.inputs[j], tree.Numbers(course.Steps))
			}
		}
		steps.Set(key, byInput)
		values, ends := w.estimates(w.inputs, estimates[:d])
		s.result.Set(key, values)
		intervals.Set(key, ends)
		values, ends = w.estimates(x.groups.Names, estimates[d:])
		groups.Set(key, values)
		groupIntervals.Set(key, ends)
	}
	if x.groups.Names != nil {
		s.result.Set("groups", groups)
		intervals.Set("groups", groupIntervals)
	}
	linalg.Product(found.SD, found.SD, found.SD)
	steps.Set("mean", tree.Numbers(found.Mean))
	steps.Set("variance", tree.Numbers(found.SD))
	s.result.Set("steps", steps)
	s.result.Set("interval", intervals)
	return nil
}

// seriesEstimate widens the sampling error by what the fit misses. That part of the variance
// may belong to any input, and some of it moves with the part that the input holds.
func seriesEstimate(c anova.Course, missed float64, independent bool) sensitivity.Estimate {
	share := min(max(c.Value, 0), 1)
	margin := math.Hypot(2*c.SamplingError, missed+math.Sqrt(missed*share*(1-share))/2)
	if !independent {
		return sensitivity.Estimate{Value: c.Value, Lo: c.Value - margin, Hi: c.Value + margin}
	}
	return sensitivity.Estimate{Value: share, Lo: max(share-margin, 0), Hi: min(share+margin, 1)}
}
