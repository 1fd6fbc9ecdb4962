package indices

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/hotspot"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// checkFailures warns of how much of the law lies where the model fails. It reports
// whether that is too much of a tail for it to have indices.
func (s *subject) checkFailures(ctx context.Context) (withheld bool, err error) {
	const (
		negligible, tolerable = 0.02, 0.15 // shares of a tail
		wayOut                = "Mend the model there, or narrow the inputs' ranges."
	)
	f, tail := s.from.Failures, s.law.Tail
	if f == nil {
		return false, nil
	}
	if len(s.from.Fits) == 0 && s.from.Series != nil {
		s.Warn("The model failed in %d of %d runs, and these indices take the fit's values there. %s", f.Failed, f.Tried, wayOut)
		return false, nil
	} else if s.from.Fits == nil {
		s.Warn("The model failed at %d of %d points, so these indices are only of the part of the distribution where it works. %s", f.Failed, f.Tried, wayOut)
		return false, nil
	}
	x, failed := f.Sample()
	trials, err := s.withFittedOutput(ctx, x)
	if err != nil {
		return false, err
	}
	region := hotspot.FindRegion(trials, failed)
	if region == nil {
		s.warnOfScatteredFailures(trials[len(x)], failed)
		return false, nil
	}
	points, err := s.law.Points(ctx, 2048)
	if err == nil {
		points, err = s.withFittedOutput(ctx, stage.Witnesses(points))
	}
	if err != nil {
		return false, err
	}
	switch share := region.Share(points); {
	case tail == nil:
		if share == 0 {
			share = float64(f.Failed) / float64(f.Tried)
		}
		s.Warn("About %.0f%% of the distribution lies where the model fails (%d of %d runs did). "+
			"These indices count that part, with values that the fit extrapolates. %s", max(1, 100*share), f.Failed, f.Tried, wayOut)
	case share > tolerable:
		s.Warn("This tail of %s lies where the model fails: about %.0f%% of it does, by the nearest runs. "+
			"The fit only extrapolates there, so the tail has no indices. %s", tail.Output, 100*share, wayOut)
		return true, nil
	case share > negligible:
		s.Warn("About %.0f%% of this tail of %s is where the model fails, and the fit extrapolates to that part. %s", 100*share, tail.Output, wayOut)
	}
	return false, nil
}

// withFittedOutput adds a column of fitted values to the points. Models often fail
// beyond some value of their output, which no range of a few inputs describes.
func (s *subject) withFittedOutput(ctx context.Context, x [][]float64) ([][]float64, error) {
	fit := s.from.Fits[0]
	if tail := s.law.Tail; tail != nil && s.from.Fit(tail.Output) != nil {
		fit = s.from.Fit(tail.Output)
	}
	y, err := fit.Eval(ctx, x)
	for i, v := range y {
		if !linalg.Finite(v) {
			y[i] = math.Copysign(math.MaxFloat64, v)
		}
	}
	return append(slices.Clone(x), y), err
}

// warnOfScatteredFailures is for failures that show no cluster. y is the fit at each trial.
func (s *subject) warnOfScatteredFailures(y []float64, failed []int) {
	const level = 0.02
	f, tail := s.from.Failures, s.law.Tail
	if tail == nil {
		s.Warn("The model failed in %d of %d runs (%.2g%%), with no clear cluster. These indices take the fit's values there.",
			f.Failed, f.Tried, 100*float64(f.Failed)/float64(f.Tried))
		return
	}
	if s.from.Fit(tail.Output) == nil || failed == nil {
		return
	}
	count := func(y []float64) int { return int(math.Round(tail.Share(y) * float64(len(y)))) }
	if inside, lost := count(y), count(dataset.Pick(y, failed)); hotspot.Chance(len(y), len(failed), inside, lost) < level {
		s.Warn("Of the %d runs that the fit puts in this tail of %s, %d failed, so the tail may lie where the model fails. Add runs to tell.",
			inside, tail.Output, lost)
	}
}

// withhold writes the method's result with every number null. That of a constant has this form.
func (x *indices) withhold(ctx context.Context, m method, s *subject) error {
	families, err := s.law.Basis("over", 1)
	if err != nil {
		return err
	}
	blank := subject{Job: &stage.Job{Env: s.Env}, law: s.law, points: s.points, output: s.output, result: tree.Object(), poly: pce.Constant(families, 0)}
	blank.from = &stage.Body{Law: s.from.Law, Fits: []*surrogate.Fit{{Output: s.output, Surrogate: &surrogate.Polynomial{Poly: blank.poly}}}}
	if err := m.compute(x, ctx, &blank); err != nil {
		return err
	}
	for _, key := range blank.result.Keys() {
		if key == "mean" || key == "variance" {
			s.result.Set(key, tree.Result{})
		} else {
			s.result.Set(key, blank.result.Get(key))
		}
	}
	return nil
}
