package anova

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Region is a law, with a function's values on it.
type Region struct {
	F   Function
	Law *law.Law
	// Mean and SD are those of the function there.
	Mean, SD float64
	// X are equally likely points of the law, and Y the function at them.
	X [][]float64
	Y []float64
	// Tolerance, unless it is 0, is a standard error that is small enough for the index of one input.
	Tolerance float64
	// fresh goes with the points of a law that has a density.
	fresh [][][]float64
	// sorted has the columns of X in order.
	sorted [][]float64
}

// NewRegion evaluates f on the law's rows, or on quasi-random points of it.
func NewRegion(ctx context.Context, f Function, l *law.Law) (*Region, error) {
	return newRegion(ctx, f, l, 1<<16)
}

func newRegion(ctx context.Context, f Function, l *law.Law, points int) (r *Region, err error) {
	r = &Region{F: f, Law: l, X: l.Rows}
	if l.Rows == nil {
		err = r.drawPoints(ctx, points)
	}
	if err == nil {
		r.Y, err = f.Eval(ctx, r.X)
	}
	if err != nil {
		return nil, err
	}
	r.Mean, r.SD, _ = spread(r.Y, nil)
	for _, column := range r.X {
		if l.Rows == nil {
			column = column[:pilotSize]
		}
		r.sorted = append(r.sorted, slices.Sorted(slices.Values(column)))
	}
	return r, nil
}

// draws is how many fresh points go with each point.
func (r *Region) draws() int {
	if r.Law.Independent() {
		return 1
	}
	return 2
}

// drawPoints takes the points and their fresh draws from further dimensions of one sequence.
func (r *Region) drawPoints(ctx context.Context, n int) error {
	const mostCells = 1 << 21
	d := len(r.Law.Inputs)
	n = dataset.RowsWithin(n, 4*pilotSize, d, mostCells)
	sets := slices.Collect(slices.Chunk(design.Even(random.Fixed("anova"), n, (1+r.draws())*d), d))
	r.X, r.fresh = sets[0], sets[1:]
	return cmp.Or(r.toMarginals(ctx, r.fresh), r.Law.Transform(ctx, r.X))
}

// toMarginals turns sets of uniform columns into points of the product of the marginals.
func (r *Region) toMarginals(ctx context.Context, sets [][][]float64) (err error) {
	for k := 0; k < len(sets) && err == nil; k++ {
		err = r.Law.TransformApart(ctx, sets[k])
	}
	return err
}

// sample returns at most n points.
func (r *Region) sample(n int) sample {
	if r.Law.Rows != nil {
		_, _, centred := spread(r.Y, nil)
		return r.sampleRows(r.X, r.Y, importances(centred), n, r.draws())
	}
	n = min(n, len(r.Y))
	s := sample{x: dataset.RowRange(r.X, 0, n), y: r.Y[:n], weight: slices.Repeat([]float64{1}, n), middle: r.middle(), independent: r.Law.Independent()}
	// The density of a quasi-random pool's tail scatters half as much as that of a random one.
	if s.lawRows = r.Law.Sampled; r.Law.Even {
		s.lawRows *= 4
	}
	for _, z := range r.fresh {
		s.fresh = append(s.fresh, dataset.RowRange(z, 0, n))
	}
	return s
}

// importances favours the rows that lie far from the mean, as they hold most of every covariance.
func importances(centred []float64) []float64 {
	importance := make([]float64, len(centred))
	for i, c := range centred {
		importance[i] = 0.5 + math.Abs(c) + c*c/4
	}
	return importance
}

// sampleRows takes n of some rows at even steps through their importance, so that an
// important one comes several times. Fresh draws are of the region's marginals. Each
// batch is in order of y, so that rows of like outputs get evenly spread draws.
func (r *Region) sampleRows(x [][]float64, y, importance []float64, n, draws int) sample {
	s, rows := sample{middle: r.middle()}, dataset.Resample(importance, n)
	for batch := range slices.Chunk(rows, (len(rows)+Batches-1)/Batches) {
		slices.SortFunc(batch, func(a, b int) int { return cmp.Or(cmp.Compare(y[a], y[b]), a-b) })
	}
	for _, row := range rows {
		s.weight = append(s.weight, 1/importance[row])
	}
	s.x, s.y = dataset.PickRows(x, rows), dataset.Pick(y, rows)
	s.fresh = slices.Collect(slices.Chunk(design.Even(random.Fixed("anova"), len(rows), draws*len(x)), len(x)))
	for _, z := range s.fresh {
		for j, column := range z {
			for i, u := range column {
				column[i] = r.sorted[j][int(u*float64(len(r.sorted[j])))]
			}
		}
	}
	return s
}

func (r *Region) middle() (values []float64) {
	for _, column := range r.sorted {
		values = append(values, column[len(column)/2])
	}
	return values
}
