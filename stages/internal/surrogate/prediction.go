package surrogate

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

// A Band holds predictions and their 95% intervals, whose ends are NaN where the fit's error is unknown.
type Band struct{ Value, Low, High []float64 }

// Predict returns the fit at the points x, with intervals for what the model would give there.
// The held-out errors set their usual width, and the rivals how it varies from point to point.
// usual are points of the fit's own law.
func (f *Fit) Predict(ctx context.Context, x, usual [][]float64) (Band, error) {
	y, gaps, err := f.withGaps(ctx, x)
	if err != nil {
		return Band{}, err
	}
	_, usualGaps, err := f.withGaps(ctx, usual)
	if err != nil {
		return Band{}, err
	}
	errorNear, runs := f.heldOutError()
	return band(y, gaps, typicalSize(usualGaps), errorNear, runs), nil
}

// IsProjection reports whether the fit was integrated over a grid, and so has no held-out errors.
func (f *Fit) IsProjection() bool {
	p, ok := f.Surrogate.(*Polynomial)
	return ok && p.Uncertainty != nil && p.Uncertainty.Runs == nil
}

// withGaps returns the fit's values, and at each point the root mean square distance to its rivals'.
func (f *Fit) withGaps(ctx context.Context, x [][]float64) (y, gaps []float64, err error) {
	if y, err = f.Eval(ctx, x); err != nil {
		return nil, nil, err
	}
	gaps = make([]float64, len(y))
	rivals := f.Rivals(math.NaN())
	for k, rival := range rivals.Functions {
		other, err := rival.Eval(ctx, x)
		if err != nil {
			return nil, nil, err
		}
		for i, v := range other {
			if linalg.Finite(v) {
				gaps[i] = math.Hypot(gaps[i], math.Sqrt(rivals.Weights[k])*(v-y[i]))
			}
		}
	}
	return y, gaps, nil
}

// heldOutError returns the root mean square error of the held-out runs that were predicted
// near a value, as errors often grow with the output, and how many runs each such figure rests on.
func (f *Fit) heldOutError() (near func(value float64) float64, runs int) {
	const least, share = 30, 3
	y, errs := f.HeldOut()
	var rows []int
	for i, e := range errs {
		if linalg.Finite(e) {
			rows = append(rows, i)
		}
	}
	if len(rows) < 2 {
		unseen := math.NaN()
		switch p := f.Polynomial(); {
		case p == nil:
		case f.IsProjection() && f.Miss != nil:
			unseen = max(p.Uncertainty.Unseen, *f.Miss*linalg.Norm(p.Coef[1:]))
		case f.IsProjection():
			unseen = p.Uncertainty.Unseen
		case len(p.Terms) == 1:
			unseen = 0
		}
		return func(float64) float64 { return unseen }, least
	}
	predicted := func(row int) float64 { return y[row] - errs[row] }
	sort.SliceStable(rows, func(a, b int) bool { return predicted(rows[a]) < predicted(rows[b]) })
	misses := dataset.Pick(errs, rows)
	runs = min(len(rows), max(least, len(rows)/share))
	windows := map[int]float64{}
	return func(value float64) float64 {
		at := sort.Search(len(rows), func(i int) bool { return predicted(rows[i]) >= value })
		// Windows begin at a few places only, which bounds the work for a large table.
		stride := 1 + runs/100
		first := min(max(at-runs/2, 0)/stride*stride, len(rows)-runs)
		if _, known := windows[first]; !known {
			windows[first] = typicalSize(misses[first : first+runs])
		}
		return windows[first]
	}, runs
}

// band puts an interval around each value y. Of the held-out error, the share that the rivals'
// usual gap accounts for follows their gap at the point. The rest, such as noise, is everywhere.
func band(y, gaps []float64, usualGap float64, errorNear func(value float64) float64, runs int) Band {
	const mostExplained = 0.75 // Rivals agree by chance at some points.
	t := distuv.StudentsT{Sigma: 1, Nu: float64(runs)}.Quantile(0.975)
	b := Band{y, make([]float64, len(y)), make([]float64, len(y))}
	for i, v := range y {
		miss, explained, gap := errorNear(v), 0.0, gaps[i]
		if miss > 0 && usualGap > 0 {
			explained = min(mostExplained, (usualGap/miss)*(usualGap/miss))
			gap *= math.Sqrt(explained) * miss / usualGap
		}
		reach := t * math.Hypot(math.Sqrt(1-explained)*miss, gap)
		b.Low[i], b.High[i] = v-reach, v+reach
	}
	return b
}

// typicalSize is a root mean square in which the largest 2% of the values count
// only as the next does, so that one wild error does not widen every interval.
func typicalSize(values []float64) float64 {
	sizes := make([]float64, len(values))
	for i, v := range values {
		sizes[i] = math.Abs(v)
	}
	ceiling := rank.Select(sizes, len(sizes)-1-(len(sizes)+25)/50)
	for i, v := range sizes {
		sizes[i] = min(v, ceiling)
	}
	return linalg.Norm(sizes) / math.Sqrt(float64(len(sizes)))
}

// Predict is as for a [Fit], with a band for each step.
func (s *Series) Predict(ctx context.Context, x, usual [][]float64) ([]Band, error) {
	y, gaps, err := s.withGaps(ctx, x)
	if err != nil {
		return nil, err
	}
	_, usualGaps, err := s.withGaps(ctx, usual)
	if err != nil {
		return nil, err
	}
	runs := 30
	if len(s.Components) > 0 {
		_, runs = s.Components[0].heldOutError()
	}
	bands := make([]Band, len(y))
	for step := range bands {
		bands[step] = band(y[step], gaps[step], typicalSize(usualGaps[step]), func(float64) float64 { return s.Spread[1][step] }, runs)
	}
	return bands, nil
}

// withGaps is as for a [Fit], with a column for each step. The components are taken to err independently.
func (s *Series) withGaps(ctx context.Context, x [][]float64) (y, gaps [][]float64, err error) {
	scores, moved := make([][]float64, len(s.Components)), make([][]float64, len(s.Components))
	for k, component := range s.Components {
		if scores[k], moved[k], err = component.withGaps(ctx, x); err != nil {
			return nil, nil, err
		}
		linalg.Axpy(moved[k], 1, scores[k])
	}
	y, gaps = dataset.NewColumns(s.Steps(), len(x[0])), dataset.NewColumns(s.Steps(), len(x[0]))
	other := make([]float64, len(x[0]))
	for step := range y {
		s.compose(step, scores, y[step])
		for k := range scores {
			changed := slices.Clone(scores)
			changed[k] = moved[k]
			s.compose(step, changed, other)
			for i, v := range other {
				gaps[step][i] = math.Hypot(gaps[step][i], v-y[step][i])
			}
		}
	}
	return y, gaps, ctx.Err()
}
