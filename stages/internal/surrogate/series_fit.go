package surrogate

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pca"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

const (
	mostComponents = 20
	// lostShare is what the components may leave of the variance, with each notable step counting alike.
	lostShare = 2e-4
)

// A SeriesDraft is a Series whose components are yet to be fitted.
type SeriesDraft struct {
	series *Series
	runs   [][]float64
	// Scores has the value of each component in each run, and Shares its part of the variance.
	Scores [][]float64
	Shares []float64
}

// DraftSeries splits the runs y, a column for each step, into components. Of the scales that transform
// allows ("" is as "auto"), it takes that on which a plain polynomial best predicts runs left out.
func DraftSeries(ctx context.Context, t Training, axis series.Axis, y [][]float64, transform string) (best *SeriesDraft, err error) {
	sd := make([]float64, len(y))
	for step, column := range y {
		if !dataset.IsConstant(column) {
			_, sd[step] = bayes.MeanAndSD(column)
		}
	}
	scales := seriesScales(y, transform)
	if scales == nil {
		return nil, problem.New("transform", "No logarithm", "%s changes its sign, so it has no logarithm. Remove transform.", axis.Output)
	}
	least := math.Inf(1)
	for _, scale := range scales {
		d := draftOn(axis, scale, y, sd)
		if len(scales) == 1 || d.Scores == nil {
			return d, nil
		}
		miss, err := d.trial(ctx, t)
		if err != nil {
			return nil, err
		}
		if best == nil || miss < 0.9*least { // The plainer scale wins a near tie.
			best, least = d, miss
		}
	}
	return best, nil
}

func seriesScales(y [][]float64, transform string) []SeriesScale {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, column := range y {
		lo, hi = min(lo, slices.Min(column)), max(hi, slices.Max(column))
	}
	plain, sign := []SeriesScale{{Kind: "none"}}, 1.0
	if hi <= 0 {
		lo, hi, sign = -hi, -lo, -1
	}
	log := func(shift float64) SeriesScale {
		return SeriesScale{Kind: "log", Sign: sign, Shift: shift, Ceiling: math.Log(100 * hi)}
	}
	logs := []SeriesScale{log(hi / 30), log(hi / 1000)}
	if lo > 0 {
		logs = append(logs, log(0))
	}
	switch {
	case transform == "none" || lo == hi:
		return plain
	case lo < 0 && transform == "log":
		return nil
	case lo < 0:
		return plain
	case transform == "log":
		return logs[len(logs)-1:]
	}
	return slices.Concat(plain, []SeriesScale{{Kind: "sqrt", Sign: sign}}, logs)
}

// draftOn weights the steps so that each one with notable variance is equally well kept.
func draftOn(axis series.Axis, scale SeriesScale, y [][]float64, sd []float64) *SeriesDraft {
	floor := math.Sqrt(NotableVariance) * slices.Max(sd)
	a, mean, unit := linalg.New(len(y[0]), len(y)), make([]float64, len(y)), make([]float64, len(y))
	for step, column := range y {
		z := a.Col(step)
		for i, v := range column {
			z[i] = scale.latent(v)
		}
		var spread float64
		if mean[step], spread = bayes.MeanAndSD(z); sd[step] == 0 || spread == 0 {
			clear(z)
			continue
		}
		unit[step] = spread * (max(sd[step], floor) / sd[step])
		for i := range z {
			z[i] = (z[i] - mean[step]) / unit[step]
		}
	}
	found := pca.Leading(a, mostComponents, lostShare)
	for _, shape := range found.Shapes {
		linalg.Product(shape, shape, unit)
	}
	s := &Series{Axis: axis, Scale: scale, Shapes: append([][]float64{mean}, found.Shapes...), Spread: [][]float64{sd, make([]float64, len(y))}}
	return &SeriesDraft{series: s, runs: y, Scores: found.Scores, Shares: found.Shares}
}

// trial returns what least squares misses of the notable steps, on runs left out. It is +Inf if there are too few.
func (d *SeriesDraft) trial(ctx context.Context, t Training) (float64, error) {
	const mostDegree, mostTerms, runsPerTerm = 6, 300, 2.5
	for degree := mostDegree; degree >= 1; degree-- {
		families, err := t.Law.Families(degree)
		if err != nil || pce.Total(degree).Over(families).Count(pce.Caps(families)) > min(mostTerms, float64(t.Runs.Rows())/runsPerTerm) {
			continue
		}
		fits, err := pce.LeastSquares(ctx, pce.NewBasis(families, pce.Total(degree)), t.Runs.X, d.Scores)
		if err != nil {
			return math.Inf(1), ctx.Err()
		}
		var predicted [][]float64
		for k, f := range fits {
			predicted = append(predicted, heldOutScores(d.Scores[k], d.Scores[k], f.LeftOut))
		}
		d.measure(predicted)
		_, missed := d.series.Missed()
		return linalg.Sum(slices.DeleteFunc(missed, math.IsNaN)), nil
	}
	return math.Inf(1), nil
}

// heldOutScores returns each run's score as predicted without that run, or NaN, given what HeldOut gave.
func heldOutScores(scores, y, errs []float64) []float64 {
	byScore := map[float64]float64{}
	for i, e := range errs {
		byScore[y[i]] = y[i] - e
	}
	predicted := make([]float64, len(scores))
	for i, score := range scores {
		var known bool
		if predicted[i], known = byScore[score]; !known {
			predicted[i] = math.NaN()
		}
	}
	return predicted
}

// measure sets the error at each step from predicted scores. Without any, the fit counts as no better than the mean.
func (d *SeriesDraft) measure(predicted [][]float64) {
	rows := dataset.RowsLeft(len(d.runs[0]), 1, dataset.NonFiniteRows(predicted))
	if rows == nil {
		copy(d.series.Spread[1], d.series.Spread[0])
		return
	}
	predicted, miss := dataset.PickRows(predicted, rows), make([]float64, len(rows))
	for step, y := range d.runs {
		d.series.compose(step, predicted, miss)
		for i, row := range rows {
			miss[i] -= y[row]
		}
		d.series.Spread[1][step] = linalg.Norm(miss) / math.Sqrt(float64(len(rows)))
	}
}

// Finish returns the Series, given a solution for each of the Scores at the points x. It
// leaves out the components that cannot be predicted, as they would only add noise.
func (d *SeriesDraft) Finish(ctx context.Context, x [][]float64, solver *Solver, solved []Solution) (*Series, error) {
	const leastQ2 = 0.1
	s, shapes := d.series, d.series.Shapes[1:]
	s.Shapes = s.Shapes[:1:1]
	var predicted [][]float64
	for k, solution := range solved {
		if solution.Quality.Q2 < leastQ2 {
			continue
		}
		y, errs := solution.Surrogate.HeldOut()
		scores := heldOutScores(d.Scores[k], y, errs)
		if solution.Projected {
			var err error
			if scores, err = solution.Surrogate.Eval(ctx, x); err != nil {
				return nil, err
			}
		}
		s.Shapes, predicted = append(s.Shapes, shapes[k]), append(predicted, scores)
		s.Components = append(s.Components, NewFit(strconv.Itoa(k+1), solver, solution.Surrogate))
	}
	d.measure(predicted)
	return s, nil
}
