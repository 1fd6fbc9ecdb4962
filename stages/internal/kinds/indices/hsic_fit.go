package indices

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/hsic"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A fitted is a fit's values at equally likely points.
type fitted struct {
	x [][]float64
	y []float64
}

// rivalPoints is how many points the fit and its rivals are compared on.
const rivalPoints = 1024

func (f fitted) head() fitted {
	n := min(rivalPoints, len(f.y))
	return fitted{dataset.RowRange(f.x, 0, n), f.y[:n]}
}

// fittedOn evaluates the fit on points of a law, of which any first few are a sample too.
func (s *subject) fittedOn(ctx context.Context, l *law.Law) (f fitted, err error) {
	count := s.affordableRows(1 << 13)
	if f.x, err = l.Points(ctx, count); err != nil {
		return f, err
	}
	if l.Rows != nil {
		f.x = shuffled(f.x, count)
	}
	if f.y, err = s.from.Fit(s.output).Eval(ctx, f.x); err == nil && dataset.NonFiniteRows([][]float64{f.y}) != nil {
		err = problem.New("over", "The fit does not suit this distribution", "The fit of %s has no finite value at some of its points. Fit runs that cover them.", s.output)
	}
	return f, err
}

func (x *indices) hsicOfFit(ctx context.Context, s *subject) error {
	own, err := s.fittedOn(ctx, s.law)
	if err != nil {
		return err
	}
	if s.law.Tail == nil {
		if p := tooFewForHSIC(x.lawStage(), len(own.y)); p != nil {
			return p
		}
		s.result.Set("points", tree.Integer(len(own.y)))
		return s.fittedHSIC(ctx, globalHSIC, own)
	}
	s.result.Set("tail_points", tree.Integer(len(own.y)))
	if x.Over == nil || x.Over.Kind() != "filter" {
		return s.fittedHSIC(ctx, conditionalHSIC, own)
	}
	whole := *s
	whole.law = x.lawAround(s)
	all, err := whole.fittedOn(ctx, whole.law)
	if err != nil {
		return err
	}
	whole.result.Set("points", tree.Integer(len(all.y)))
	if err := whole.fittedHSIC(ctx, globalHSIC, all); err != nil {
		return err
	}
	if s.result, s.intervals = whole.result, whole.intervals; s.law.Tail.Output == s.output {
		if err := x.fittedTarget(ctx, s, own, all); err != nil {
			return err
		}
	}
	return s.fittedHSIC(ctx, conditionalHSIC, own)
}

// lawAround returns the law that the filter in over was cut from.
func (x *indices) lawAround(s *subject) *law.Law {
	if x.source != nil {
		return s.Read(x.source).Law
	}
	return s.from.Law
}

// tailShare returns the probability of the filter in over, and its standard error from counting.
func (x *indices) tailShare(s *subject) (p, pError float64) {
	if x.source == nil {
		// A simulated tail has no pool to count.
		p, _ = s.Upstream[x.Over].Summary().Result.Get(s.law.Tail.Output, "probability").Float()
		return p, 0
	}
	kept := float64(len(s.law.Rows[0]))
	p = kept / float64(s.Read(x.source).Table.Rows())
	return p, p * math.Sqrt((1-p)/kept)
}

// fittedHSIC writes the global or the conditional form.
func (s *subject) fittedHSIC(ctx context.Context, form hsicForm, f fitted) error {
	if !s.varies(form, f.y) {
		s.writeHSIC(form, nil, hsicDoubt{})
		return nil
	}
	found, err := s.hsicOf(ctx, plainPairing(f.x, f.y))
	if err != nil {
		return err
	}
	check, head := s.checkOnRuns(stat.StdDev(f.y, nil)), f.head()
	doubt := hsicDoubt{missed: check.typical}
	s.warnOfPoorHSIC(check)
	var own []hsic.Index
	doubt.rootErrors, err = s.rivalGaps(ctx, head, func(y []float64) (gaps []float64, err error) {
		if own == nil {
			if own, err = s.hsicOf(ctx, plainPairing(head.x, head.y)); err != nil {
				return nil, err
			}
		}
		other, err := s.hsicOf(ctx, plainPairing(head.x, y))
		return rootGaps(other, own), err
	})
	// No fit is surer than a correlation between an input and its errors on the runs.
	if _, errs := s.runsNear(); errs != nil {
		for j, gap := range doubt.rootErrors {
			doubt.rootErrors[j] = max(gap, math.Sqrt(check.missed/float64(len(errs))))
		}
	}
	s.writeHSIC(form, found, doubt)
	return err
}

func (s *subject) warnOfPoorHSIC(check runCheck) {
	const poor = 0.1
	if where := ""; check.typical > poor {
		if s.law.Tail != nil {
			where = " inside this tail"
		}
		s.Warn("The fit of %s misses about %.0f%% of the variance%s, so these indices may be wrong. %s", s.output, 100*check.missed, where,
			s.law.Advice("Add runs.", law.PoorFitOfTable))
	}
}

// fittedTarget writes the target form, from points inside the tail and points of the whole law.
func (x *indices) fittedTarget(ctx context.Context, s *subject, inside, all fitted) error {
	tail := s.law.Tail
	if isFlat(all.y) {
		s.writeHSIC(targetHSIC, nil, hsicDoubt{})
		return nil
	}
	p, pError := x.tailShare(s)
	outside := dataset.PickRows(all.x, dataset.RowsLeft(len(all.y), 1, tail.Rows(all.y)))
	if len(outside[0]) < stage.LeastTailRows || p >= 1 {
		s.withoutTarget()
		return nil
	}
	found, err := s.hsicOf(ctx, eventPairing(inside.x, outside, p, pError))
	if err != nil {
		return err
	}
	head, others := inside.head(), dataset.RowRange(outside, 0, min(rivalPoints, len(outside[0])))
	// cut gives the indices of what is left of the tail once the fit has moved by a multiple of its gap to y.
	cut := func(y []float64, multiple float64) ([]hsic.Index, error) {
		var rows []int
		for i, v := range head.y {
			if tail.Distance(v+float64(multiple*(y[i]-v))) <= tail.Distance(v) {
				rows = append(rows, i)
			}
		}
		if len(rows) < stage.LeastTailRows {
			return make([]hsic.Index, len(found)), nil
		}
		share := p
		if tail.Fraction == 0 {
			share *= float64(len(rows)) / float64(len(head.y))
		}
		return s.hsicOf(ctx, eventPairing(dataset.PickRows(head.x, rows), others, share, 0))
	}
	// A rare tail has no points just outside it to tell what a rival would add.
	// To first order, that undoes what the rival's mirror image takes away.
	gapsTo := func(y []float64) ([]float64, error) {
		rival, err := cut(y, 1)
		if err != nil {
			return nil, err
		}
		mirrored, err := cut(y, -1)
		return rootGaps(rival, mirrored), err
	}
	gaps, err := s.rivalGaps(ctx, head, gapsTo)
	if err != nil {
		return err
	}
	// A fit with no rivals may be off by its error on the runs near the tail.
	if _, errs := s.runsNear(); s.from.Fit(s.output).Rivals(math.NaN()).Functions == nil {
		if errs = slices.DeleteFunc(slices.Clone(errs), math.IsNaN); len(errs) > 0 {
			shifted, miss := slices.Clone(head.y), linalg.Norm(errs)/math.Sqrt(float64(len(errs)))
			for i := range shifted {
				shifted[i] += miss
			}
			gaps, err = gapsTo(shifted)
		}
	}
	for j, gap := range gaps {
		gaps[j] = math.Abs(gap)
	}
	s.writeHSIC(targetHSIC, found, hsicDoubt{rootErrors: gaps})
	return err
}

// rivalGaps returns, for each input, the root mean square over the fit's rivals of what
// gapsTo gives for their values at some points.
func (s *subject) rivalGaps(ctx context.Context, at fitted, gapsTo func(y []float64) ([]float64, error)) ([]float64, error) {
	around := math.NaN()
	if s.law.Tail != nil && s.law.Tail.Output == s.output {
		around = linalg.Sum(at.y) / float64(len(at.y))
	}
	rivals, spread := s.from.Fit(s.output).Rivals(around), make([]float64, len(at.x))
	for k, rival := range rivals.Functions {
		if rivals.Weights[k] == 0 {
			continue
		}
		y, err := rival.Eval(ctx, at.x)
		if err != nil {
			return nil, err
		}
		// A rival with no value somewhere differs as much as it can.
		gaps := slices.Repeat([]float64{1}, len(spread))
		if dataset.NonFiniteRows([][]float64{y}) == nil {
			if gaps, err = gapsTo(y); err != nil {
				return nil, err
			}
		}
		for j, gap := range gaps {
			spread[j] = math.Hypot(spread[j], math.Sqrt(rivals.Weights[k])*gap)
		}
	}
	return spread, nil
}

func rootGaps(a, b []hsic.Index) []float64 {
	gaps := make([]float64, len(a))
	for j := range gaps {
		gaps[j] = math.Sqrt(a[j].R2) - math.Sqrt(b[j].R2)
	}
	return gaps
}
