package acquire

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

// The regions whose indices are wanted.
const (
	overall = iota
	bottom
	top
	regions
)

// A target is a point at which the fit should be right.
type target struct {
	region int
	// weight is the share of the region's points that it stands for.
	weight float64
}

// candidates are the points that may be run. They are also those at which the fit
// is judged. Plain draws of the law come first.
type candidates struct {
	x       [][]float64
	targets []target
	// z is the fit's latent value at each, and sd the output's spread in each region.
	z  []float64
	sd [regions]float64
}

func (b *batch) candidates(ctx context.Context, draws random.Stream) (*candidates, error) {
	const (
		each, extremes, swaps = 180, 24, 140
		// A tail is widened to take in the rows that might belong to it.
		widened              = 1.3
		leastPool, mostCells = 1 << 14, 1 << 23
	)
	d := len(b.x)
	pool, err := b.draw(ctx, draws.Sub(0), min(max(leastPool, int(each/b.Fraction)), mostCells/d))
	if err != nil {
		return nil, err
	}
	y, err := b.Model.Eval(ctx, pool)
	if err != nil {
		return nil, err
	}
	c := &candidates{x: make([][]float64, d)}
	_, c.sd[overall] = bayes.MeanAndSD(y)
	offer := b.admitter(c, pool)
	for i := range each {
		offer(target{overall, 1.0 / each}, i, -1, 0)
	}
	for region := bottom; region <= top; region++ {
		if b.Side != "" && (b.Side == "top") != (region == top) {
			continue
		}
		rows, _, _ := rank.Extremes(y, max(extremes, int(widened*b.Fraction*float64(len(y)))), region == top)
		_, c.sd[region] = bayes.MeanAndSD(dataset.PickRows([][]float64{y}, rows)[0])
		far, _, _ := rank.Extremes(y, extremes, region == top)
		for _, row := range far {
			offer(target{region, 1 / float64(len(rows))}, row, -1, 0)
		}
		for _, row := range rows[:min(each, len(rows))] {
			offer(target{region, 1.0 / each}, row, -1, 0)
		}
		// A total compares the model on a row with the model once an input is drawn afresh.
		picks := draws.Sub(region)
		for i := range swaps {
			offer(target{region, 0.5 / swaps}, rows[picks.Below(3*i, len(rows))], picks.Below(3*i+1, d), rows[picks.Below(3*i+2, len(rows))])
		}
	}
	c.z, err = b.Model.Mean().Eval(ctx, b.Model.Warps.Apply(c.x))
	return c, err
}

// admitter returns a function that adds a row of the pool to c, with one input,
// unless that is -1, from another row. It passes over points that are not new,
// those that break a constraint, and those likely to fail.
func (b *batch) admitter(c *candidates, pool [][]float64) func(t target, row, input, other int) {
	listed, point, sd := map[string]bool{}, make([][]float64, len(pool)), make([]float64, len(pool))
	for j := 0; j < len(pool) && rowsOf(b.Failed) > 0; j++ {
		_, sd[j] = bayes.MeanAndSD(pool[j])
	}
	return func(t target, row, input, other int) {
		for j, column := range pool {
			if point[j] = column[row:]; j == input {
				point[j] = column[other:]
			}
		}
		k := key(point, 0)
		if b.seen[k] || listed[k] || !b.Law.Allows(point, 0) || rowsOf(b.Failed) > 0 && nearest(point, b.Failed, sd) < nearest(point, b.Done, sd) {
			return
		}
		listed[k], c.targets = true, append(c.targets, t)
		for j := range point {
			c.x[j] = append(c.x[j], point[j][0])
		}
	}
}

// nearest returns the squared distance from a point to the nearest of x, in units of sd.
func nearest(point, x [][]float64, sd []float64) float64 {
	distances := make([]float64, rowsOf(x))
	for j, column := range x {
		for i := 0; i < len(column) && sd[j] > 0; i++ {
			gap := (column[i] - point[j][0]) / sd[j]
			distances[i] += gap * gap
		}
	}
	return slices.Min(append(distances, math.Inf(1)))
}
