package anova

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// A Series is a function with a value at each of some steps.
type Series interface {
	Steps() int
	// At returns a function that writes the values at one step of the points x. Several goroutines may call it.
	At(ctx context.Context, x [][]float64) (func(step int, y []float64), error)
}

// A Course is one index of a series: at each step, and over all of them, weighted by their variance.
// It is NaN where there is no variance.
type Course struct {
	Steps                []float64
	Value, SamplingError float64
}

// SeriesIndices has the spread of each step, and a First and a Total for each set of inputs.
type SeriesIndices struct {
	Mean, SD     []float64
	First, Total []Course
}

// flat is a Function for a region that only gives points.
type flat struct{}

func (flat) Eval(_ context.Context, x [][]float64) ([]float64, error) {
	return make([]float64, len(x[0])), nil
}

// OfSeries estimates the indices of some sets of inputs. widths are the shares of the axis that the steps stand for.
// The weighted indices are those of Lamboni, Monod and Makowski (Reliab. Eng. Syst. Saf. 96, 2011).
func OfSeries(ctx context.Context, f Series, l *law.Law, sets [][]int, widths []float64) (found SeriesIndices, err error) {
	const mostPoints, leastPoints, mostCells = 1 << 14, 1 << 12, 1 << 22
	r, err := NewRegion(ctx, flat{}, l)
	if err != nil {
		return found, err
	}
	e := &seriesEstimator{sample: r.sample(dataset.RowsWithin(mostPoints, leastPoints, f.Steps(), mostCells)), f: f, widths: widths}
	if l.Evidence != nil && !l.IsTableRows() { // The batches of rows show their error already.
		e.lawRows = l.Evidence.Rows
	}
	if e.own, err = f.At(ctx, e.x); err != nil {
		return found, err
	}
	if e.other, err = f.At(ctx, e.fresh[0]); err != nil {
		return found, err
	}
	if err = e.measure(ctx); err != nil {
		return found, err
	}
	found.Mean, found.SD = e.mean, e.sd
	for _, set := range sets {
		first, total, err := e.estimate(ctx, set)
		if err != nil {
			return found, err
		}
		found.First, found.Total = append(found.First, first), append(found.Total, total)
	}
	return found, nil
}

// A seriesEstimator works step by step, so that its memory does not grow with their number. Its points weigh alike.
type seriesEstimator struct {
	sample
	f Series
	// own is f at the points, and other at their fresh draws.
	own, other       func(step int, y []float64)
	widths, mean, sd []float64
	// variance is that of each step within each batch, as a share of the whole.
	variance [][Batches]float64
}

func (e *seriesEstimator) eachStep(ctx context.Context, work func(step int, scratch [][]float64)) error {
	scratch := func() [][]float64 { return dataset.NewColumns(4, len(e.y)) }
	return parallel.Blocks(ctx, e.f.Steps(), 1, scratch, func(s [][]float64, step, _, _ int) { work(step, s) })
}

func (e *seriesEstimator) measure(ctx context.Context) error {
	steps := e.f.Steps()
	e.mean, e.sd, e.variance = make([]float64, steps), make([]float64, steps), make([][Batches]float64, steps)
	return e.eachStep(ctx, func(step int, scratch [][]float64) {
		y := scratch[0]
		e.own(step, y)
		mean := linalg.Sum(y) / float64(len(y))
		linalg.Combine(y, -mean, []float64{1}, scratch[:1])
		e.mean[step] = mean
		if sd := linalg.Norm(y) / math.Sqrt(float64(len(y))); sd > 1e-12*math.Abs(mean) && sd > dataset.SmallestNormal {
			linalg.Scale(y, 1/sd, y)
			e.sd[step], e.variance[step] = sd, byBatch(y, y, 1)
		}
	})
}

// byBatch returns each batch's part of the mean of factor·a·b.
func byBatch(a, b []float64, factor float64) (parts [Batches]float64) {
	for k := range parts {
		lo, hi := k*len(a)/Batches, (k+1)*len(a)/Batches
		parts[k] = factor * linalg.Dot(a[lo:hi], b[lo:hi]) / float64(len(a))
	}
	return parts
}

func (e *seriesEstimator) estimate(ctx context.Context, set []int) (first, total Course, err error) {
	redrawn, err := e.f.At(ctx, mixed(e.x, e.fresh[0], set))
	var kept func(int, []float64)
	if err == nil && !e.independent {
		kept, err = e.f.At(ctx, mixed(e.fresh[0], e.x, set))
	}
	if err != nil {
		return first, total, err
	}
	firsts, totals := make([][Batches]float64, len(e.sd)), make([][Batches]float64, len(e.sd))
	err = e.eachStep(ctx, func(step int, scratch [][]float64) {
		if e.sd[step] == 0 {
			return
		}
		standard := func(at func(int, []float64), k int) []float64 {
			at(step, scratch[k])
			linalg.Combine(scratch[k], -e.mean[step]/e.sd[step], []float64{1 / e.sd[step]}, scratch[k:k+1])
			return scratch[k]
		}
		own, other, change := standard(e.own, 0), standard(e.other, 1), standard(redrawn, 2)
		if linalg.Axpy(change, -1, own); e.independent { // Saltelli's and Jansen's forms
			firsts[step], totals[step] = byBatch(other, change, 1), byBatch(change, change, 0.5)
			return
		}
		gain := standard(kept, 3)
		linalg.Axpy(gain, -1, other)
		firsts[step], totals[step] = byBatch(own, gain, 1), byBatch(own, change, -1)
	})
	return e.course(firsts), e.course(totals), err
}

// course sums up each step's parts of an index.
func (e *seriesEstimator) course(parts [][Batches]float64) Course {
	c, largest := Course{Steps: make([]float64, len(parts))}, slices.Max(e.sd)
	var share, variance [Batches]float64
	for step, sd := range e.sd {
		if c.Steps[step] = linalg.Sum(parts[step][:]); sd == 0 {
			c.Steps[step] = math.NaN()
		}
		weight := e.widths[step] * (sd / largest) * (sd / largest)
		linalg.Axpy(share[:], weight, parts[step][:])
		linalg.Axpy(variance[:], weight, e.variance[step][:])
	}
	whole := linalg.Sum(variance[:])
	c.Value = linalg.Sum(share[:]) / whole
	linalg.Axpy(share[:], -c.Value, variance[:])
	if c.SamplingError = linalg.Norm(share[:]) / whole * math.Sqrt(Batches/(Batches-1.0)); e.lawRows > 0 {
		c.SamplingError *= math.Sqrt(1 + float64(len(e.y))/float64(e.lawRows))
	}
	return c
}
