package anova

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

const (
	// Student is the multiple of a standard error from Batches that makes a 95% interval.
	Student = 2.13
	// PerRivalGap turns the gap to the rivals into a standard error. A rival lacks a fifth of the runs and
	// the averaging of a blend, so it errs more than the fit. It is calibrated: see docs/internals/methods.md.
	PerRivalGap = 0.65
)

// Rivals are other functions that a fit might as well have been.
type Rivals struct {
	Functions []Function
	// Weights sum to 1.
	Weights []float64
}

// A Pool is the points that a function's own tail was filtered from.
type Pool struct {
	Law *law.Law
	X   [][]float64
	Y   []float64
}

// Compare fills in the FitError of First and Total indices: the root mean square gap between
// the function's and its rivals', on the same points. With a pool, each rival has its own tail.
func (r *Region) Compare(ctx context.Context, rivals Rivals, pool *Pool, indices []*Index) error {
	const size = 2 * pilotSize
	s := r.sample(size)
	if pool != nil {
		s = r.sampleAroundTail(pool, 2*size)
	}
	s.fresh = s.fresh[:1]
	functions := append([]Function{r.F}, rivals.Functions...)
	values := dataset.NewColumns(len(functions), len(indices))
	err := parallel.Try(ctx, len(functions), func(k int) (err error) {
		own := s
		if own.y, err = functions[k].Eval(ctx, s.x); err != nil {
			return err
		}
		if pool != nil {
			own = own.pick(s.tailRows(own.y, r.Law.Tail))
		}
		if len(own.y) < Batches {
			return nil // It has no such tail, which counts as indices of 0.
		}
		e := newEstimator(functions[k], own)
		for i := 0; i < len(indices) && err == nil && e.sd > 0; i++ {
			index := *indices[i]
			err = e.estimate(ctx, &index)
			values[k][i] = index.Value
		}
		return err
	})
	for i, index := range indices {
		squares := 0.0
		for k, weight := range rivals.Weights {
			if gap := math.Abs(values[1+k][i] - values[0][i]); gap < 1 {
				squares += weight * gap * gap
			} else {
				squares += weight
			}
		}
		index.FitError = math.Sqrt(squares)
	}
	return err
}

// sampleAroundTail takes most of its points from the tail, and the rest from the pool's rows nearest to it.
func (r *Region) sampleAroundTail(pool *Pool, n int) sample {
	const widest = 3 // tails of rows beyond the threshold
	distances, inside := make([]float64, len(pool.Y)), 0
	for i, v := range pool.Y {
		if distances[i] = r.Law.Tail.Distance(v); distances[i] == 0 {
			inside++
		}
	}
	reach := rank.Select(slices.Clone(distances), min((1+widest)*inside, len(distances)-1))
	centred := make([]float64, len(pool.Y))
	for i, v := range pool.Y {
		centred[i] = (v - r.Mean) / r.SD
	}
	importance := importances(centred)
	for i, distance := range distances {
		switch {
		case distance > reach:
			importance[i] = 0
		case distance > 0:
			importance[i] = 1.5 / (1 + 8*distance/reach)
		}
	}
	return r.sampleRows(pool.X, pool.Y, importance, n, 1)
}

// tailRows returns the points that are in the tail by the values y. A tail by rank
// keeps the weight that it has by the sample's own values.
func (s sample) tailRows(y []float64, tail *law.Tail) []int {
	if tail.Fraction > 0 {
		share := stat.Mean(tail.Indicator(s.y), s.weight)
		sorted, weights := slices.Clone(y), slices.Clone(s.weight)
		if stat.SortWeighted(sorted, weights); tail.Above != nil {
			tail = &law.Tail{Above: new(stat.Quantile(max(0, 1-share), stat.Empirical, sorted, weights))}
		} else {
			tail = &law.Tail{Below: new(stat.Quantile(min(1, share), stat.Empirical, sorted, weights))}
		}
	}
	return tail.Rows(y)
}

// WithoutWildRows returns a tail without the few rows that only the fit puts deep in it.
// A pool has some rows far from every run, where a fit may swing freely, and one of them
// can hold most of a tail's variance. More than a few are no accident, and stay for the
// intervals to show.
func (r *Region) WithoutWildRows(ctx context.Context, rivals Rivals) (*Region, error) {
	const few = 0.005
	depths := make([]float64, len(r.Y))
	for i, v := range r.Y {
		depths[i] = r.Law.Tail.Depth(v)
	}
	usual, most := rank.Select(slices.Clone(depths), len(depths)/2), int(few*float64(len(depths)))
	deepest, _, _ := rank.Extremes(depths, 2*most+1, true)
	x, against := dataset.PickRows(r.X, deepest), make([]float64, len(deepest))
	for k, rival := range rivals.Functions {
		y, err := rival.Eval(ctx, x)
		if err != nil {
			return nil, err
		}
		for i, row := range deepest {
			if gap := depths[row] - r.Law.Tail.Depth(y[i]); gap > max(depths[row]/2, 3*usual) {
				against[i] += rivals.Weights[k]
			}
		}
	}
	var wild []int
	for i, row := range deepest {
		if against[i] > 0.5 {
			wild = append(wild, row)
		}
	}
	if len(wild) == 0 || len(wild) > most {
		return r, nil
	}
	return r.withRows(ctx, dataset.PickRows(r.X, dataset.RowsLeft(len(r.Y), 1, wild)))
}

func (r *Region) withRows(ctx context.Context, x [][]float64) (*Region, error) {
	l := *r.Law
	l.Rows = x
	other, err := NewRegion(ctx, r.F, &l)
	if err == nil {
		other.Tolerance = r.Tolerance
	}
	return other, err
}

// Deepened returns a tail with the rows of further pools, filtered at the same threshold,
// where its own would leave a total with a standard error above the wanted one.
func (r *Region) Deepened(ctx context.Context, pool *Pool, wanted float64) (*Region, error) {
	const mostPools, mostRows, mostPoints, mostCells = 8, 1 << 17, 1 << 17, 1 << 25
	if pool.Law.Rows != nil {
		return r, nil
	}
	e, se := newEstimator(r.F, r.sample(max(pilotSize, min(16*pilotSize, mostPoints/len(r.X))))), 0.0
	for j := range r.X {
		total := &Index{Kind: Total, Inputs: []int{j}}
		if err := e.estimate(ctx, total); err != nil {
			return nil, err
		}
		se = max(se, total.SamplingError)
	}
	pools := min(se*se/(wanted*wanted), mostPools, mostRows/float64(len(r.Y)), mostCells/float64(len(pool.Y)*len(r.X)))
	if !(pools >= 2) {
		return r, nil
	}
	// The pool's first value stands for its stream, so that seeds stay independent.
	draws, all := random.New(int64(math.Float64bits(pool.X[0][0])), 0, "deepen"), slices.Clone(r.X)
	for k := range int(pools) - 1 {
		x := design.Sobol(draws.Sub(k), len(pool.Y), len(all))
		if err := pool.Law.Transform(ctx, x); err != nil {
			return nil, err
		}
		y, err := r.F.Eval(ctx, x)
		if err != nil {
			return nil, err
		}
		for j, column := range dataset.PickRows(x, r.Law.Tail.Rows(y)) {
			all[j] = slices.Concat(all[j], column)
		}
	}
	return r.withRows(ctx, all)
}
