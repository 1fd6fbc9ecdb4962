package indices

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// findPool lets the indices of a tail read the pool that it was filtered from.
func (x *indices) findPool(c *stage.Checker) {
	if x.Over != nil && stage.ShapeOf(x.Over).Filtered != nil {
		x.source = stage.ShapeOf(x.Over).Filtered
		c.DependOn(x.source)
	}
}

// pool returns the points that a tail was filtered from, if the subject's own values chose it.
// A simulated tail has only its own.
func (x *indices) pool(s *subject, r *anova.Region) *anova.Pool {
	if x.Over == nil || x.Over.Kind() != "filter" || s.law.Tail.Output != s.output || !slices.Equal(r.Y, s.Read(x.Over).Table.Output(s.output)) {
		return nil
	}
	all := s.Read(cmp.Or(x.source, x.Over))
	return &anova.Pool{Law: all.Law, X: all.Table.X, Y: all.Table.Output(s.output)}
}

// sampledSobol gives the indices of any fit that can be evaluated, or of a formula.
func (x *indices) sampledSobol(ctx context.Context, s *subject) error {
	fit, q := s.from.Fit(s.output), x.request(len(s.law.Inputs))
	r, err := anova.NewRegion(ctx, fit, s.law)
	if err != nil {
		return err
	}
	if dataset.NonFiniteRows([][]float64{r.Y}) != nil {
		return problem.New("over", "The fit does not suit this distribution", "The fit of %s has no finite value at some of its points. Fit runs that cover them.", s.output)
	}
	if s.runsAreConstant(r) {
		r.SD = 0
	}
	r.Tolerance = s.tolerance()
	var reach []float64
	if r.SD > 16*dataset.Epsilon*math.Abs(r.Mean) {
		if r, err = x.compare(ctx, s, r, q); err != nil {
			return err
		}
		if reach, err = r.Reach(ctx); err != nil {
			return err
		}
		if exact, ok := x.exactly(s); ok {
			r.Mean, r.SD = exact.Mean, exact.SD
			x.fill(&q, exact.Indices)
			clear(reach)
		} else if err = r.Estimate(ctx, q.withSets(reach, max(x.Order, 2))); err != nil {
			return err
		}
		if err = r.AddLawErrors(ctx, append(q.main(), notable(q.sets)...)); err != nil {
			return err
		}
		allowForUnseenRange(s.law, append(q.main(), q.sets...))
	}
	x.writeSampled(s, r, q, reach)
	return nil
}

// isHurried reports whether the indices are sampled on fewer points: those of a quick fit, or of one of many outputs.
func (s *subject) isHurried() bool {
	const fewOutputs = 4
	return s.from.Fit(s.output).IsQuick() || len(s.from.Fits) > fewOutputs
}

// tolerance is the standard error that suffices in a hurry. The intervals count it.
func (s *subject) tolerance() float64 {
	const overall, inTail = 0.003, 0.005
	if !s.isHurried() {
		return 0
	} else if s.law.Tail != nil {
		return inTail
	}
	return overall
}

// exactly returns the indices of a blend that happens to need no sampling.
func (x *indices) exactly(s *subject) (d sensitivity.Decomposition, ok bool) {
	if blend, isBlend := s.from.Fit(s.output).Surrogate.(*surrogate.Blend); isBlend && x.Over == nil && s.law.Independent() {
		return blend.Sobol()
	}
	return d, false
}

// compare finds how far the indices are from those of the fit's rivals. It returns the
// region without its wild rows, and with more rows if sampling is what limits the indices.
func (x *indices) compare(ctx context.Context, s *subject, r *anova.Region, q request) (_ *anova.Region, err error) {
	const wanted = 0.005 // standard error
	around := math.NaN()
	if s.law.Tail != nil && s.law.Tail.Output == s.output {
		around = r.Mean
	}
	rivals, pool := s.from.Fit(s.output).Rivals(around), x.pool(s, r)
	if pool != nil {
		s.warnOfTies(r, pool)
		if r, err = r.WithoutWildRows(ctx, rivals); err != nil {
			return nil, err
		}
	}
	if rivals.Functions != nil {
		err = r.Compare(ctx, rivals, pool, q.main())
	}
	if err != nil || pool == nil {
		return r, err
	}
	worst := slices.MaxFunc(q.total, func(a, b *anova.Index) int { return cmp.Compare(a.FitError, b.FitError) })
	if r, err = r.Deepened(ctx, pool, max(wanted, 2*r.Tolerance, worst.FitError/2)); err != nil {
		return nil, err
	}
	return r.WithoutWildRows(ctx, rivals)
}

func (x *indices) writeSampled(s *subject, r *anova.Region, q request, reach []float64) {
	w := s.writeSpread(r.Mean, r.SD, x.Order)
	check := s.checkOnRuns(r.SD)
	var shares, structural sensitivity.Shares
	for _, i := range slices.Concat(q.first, q.sets) {
		shares, structural = append(shares, sensitivity.Share{Inputs: i.Inputs, Value: i.Value}), append(structural, sensitivity.Share{Inputs: i.Inputs, Value: i.Structural})
	}
	intervals := tree.Object()
	write := func(to, ranges *tree.Result, key string, names []string, indices []*anova.Index) (found []sensitivity.Estimate) {
		for _, i := range indices {
			found = append(found, check.interval(i))
		}
		values, ends := w.estimates(names, found)
		to.Set(key, values)
		ranges.Set(key, ends)
		return found
	}
	write(&s.result, &intervals, "first", w.inputs, q.first)
	totals := write(&s.result, &intervals, "total", w.inputs, q.total)
	for k, key := range []string{"second", "higher"}[:min(x.Order, 3)-1] {
		sets := w.listed(shares, 2+k, max(2, k*x.Order))
		write(&s.result, &intervals, key, w.keys(sets), q.ofSets(sets, reach))
	}
	if x.groups.Names != nil {
		groups, ranges := tree.Object(), tree.Object()
		write(&groups, &ranges, "first", x.groups.Names, q.groupFirst)
		write(&groups, &ranges, "total", x.groups.Names, q.groupTotal)
		s.result.Set("groups", groups)
		intervals.Set("groups", ranges)
	}
	if !s.law.Independent() {
		x.writeParts(s, w, shares, structural, values(q.total), values(q.groupFirst), values(q.groupTotal))
	}
	if s.law.Tail != nil {
		points := len(r.Y)
		if s.Read(x.lawStage()).EmptyTail { // They are then of the whole distribution.
			points = 0
		}
		s.result.Set("tail_points", tree.Integer(points))
		s.result.Set("tail_q2", w.value(1-check.missed))
	}
	if s.result.Set("interval", intervals); !w.undefined {
		s.warnOfSampled(check, q.total, totals)
	}
}
