package statistics

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// bands gives the mean, the deviation and the quantiles of a series at each step.
func (s *statistics) bands(ctx context.Context, j *stage.Job, from *stage.Body, l *law.Law, axis series.Axis) (r tree.Result, err error) {
	const mostPoints, leastPoints, mostCells, leastBeyond = 1 << 14, 1 << 12, 1 << 22, 5
	x, n := l.Rows, dataset.RowsWithin(mostPoints, leastPoints, len(axis.Values), mostCells)
	if x == nil {
		if x, err = l.Points(ctx, n); err != nil {
			return r, err
		}
	}
	fit := from.SeriesFit(axis.Output)
	if fit == nil {
		fit = surrogate.ExactSeries(axis, func(context.Context, [][]float64) ([][]float64, error) {
			return dataset.PickColumns(from.Table.Y, from.Table.Outputs, series.Columns(axis)), nil
		})
	}
	at, err := fit.At(ctx, x)
	if err != nil {
		return r, err
	}
	levels := s.Quantiles
	if n = len(x[0]); levels == nil {
		levels = usualLevels
	}
	figures := dataset.NewColumns(2+len(levels), len(axis.Values))
	err = parallel.Blocks(ctx, len(axis.Values), 1, func() []float64 { return make([]float64, n) }, func(y []float64, step, _, _ int) {
		at(step, y)
		figures[0][step], figures[1][step] = bayes.MeanAndSD(y)
		for k, level := range levels {
			figures[2+k][step] = rank.Select(y, min(n-1, int(level*float64(n))))
		}
	})
	steps, quantiles := tree.Object(), tree.Object()
	for k, level := range levels {
		quantiles.Set(phrase.Exact(level), tree.Numbers(figures[2+k]))
		if s.Quantiles != nil && min(level, 1-level)*float64(n) < leastBeyond {
			j.Warn("%s has a rough band at the %s, as it is counted on %d points. For a rare level, derive a number such as peak(%[1]s).", axis.Output, phrase.Percentile(level), n)
		}
	}
	if f := from.Failures; f != nil {
		j.Warn("%s has no runs at the %d of %d points where the model failed, so its bands may be too narrow.", axis.Output, f.Failed, f.Tried)
	}
	steps.Set("mean", tree.Numbers(figures[0]))
	steps.Set("sd", tree.Numbers(figures[1]))
	steps.Set("quantiles", quantiles)
	r = s.origin(l)
	r.Set("series", stage.SeriesResult(axis))
	r.Set("steps", steps)
	return r, err
}
