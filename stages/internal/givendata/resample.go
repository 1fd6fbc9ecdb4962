package givendata

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// LeastRows gives two slices of ten rows.
const LeastRows = 20

// manyRows is the size past which fewer resamples are taken, to keep to seconds.
const manyRows = 20_000

// A Shift says how far knowing an input moves the distribution of the output, from 0 to 1.
// Its numbers are NaN for an input with one value.
type Shift struct {
	Estimate
	// Floor is the value that an idle input passes one time in 20, and PValue tests for one.
	Floor, PValue float64
	// Maximum is PAWN's largest distance, and Uncorrected is delta before its bias is reduced.
	Maximum, Uncorrected float64
	// SmallestSlice counts rows.
	SmallestSlice int
}

// A statistic takes how often each row is drawn, and returns the measure of any partition of them.
type statistic func(weights []float64) func(partition) float64

// A resampled statistic has its value on the rows, its bias and deviation over bootstrap
// samples, and its median, 95th percentile and p-value over shuffles of the rows.
type resampled struct{ value, bias, sd, idle, floor, p float64 }

// byOutput sorts the rows by y, and cuts each input into slices.
func byOutput(ctx context.Context, x []Input, y []float64, count int) (sorted []float64, parts []partition, err error) {
	order, parts := ascending(y), make([]partition, len(x))
	return dataset.Pick(y, order), parts, parallel.For(ctx, len(x), func(j int) {
		parts[j] = cut(Input{dataset.Pick(x[j].Values, order), x[j].Labelled}, count)
	})
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func resample(ctx context.Context, of statistic, parts []partition) ([]resampled, error) {
	const samples = 200
	n, draws := len(parts[0].slice), dataset.NewColumns(len(parts), samples)
	err := parallel.For(ctx, samples, func(b int) {
		weights, stream := make([]float64, n), random.Fixed("bootstrap of rows").Sub(b)
		for i := range n {
			weights[stream.Below(i, n)]++
		}
		measure := of(weights)
		for j, p := range parts {
			draws[j][b] = measure(p)
		}
	})
	if err != nil {
		return nil, err
	}
	measure, found, nulls := of(ones(n)), make([]resampled, len(parts)), make([][]float64, len(parts))
	for j, p := range parts {
		if nulls[j] = nulls[slices.IndexFunc(parts, p.sameSizes)]; nulls[j] == nil {
			if nulls[j], err = shuffled(ctx, measure, p); err != nil {
				return nil, err
			}
		}
		const rounding = 1e-12
		null, value := nulls[j], measure(p)
		below, _ := slices.BinarySearch(null, value-rounding)
		mean, sd := stat.MeanStdDev(draws[j], nil)
		found[j] = resampled{value, mean - value, sd, null[len(null)/2], null[(len(null)+1)*19/20-1], float64(len(null)+1-below) / float64(len(null)+1)}
	}
	return found, nil
}

// shuffled returns, in order, the measures of idle inputs with slices of the sizes of p.
func shuffled(ctx context.Context, measure func(partition) float64, p partition) ([]float64, error) {
	n, null := len(p.slice), make([]float64, 999)
	if n > manyRows {
		null = null[:199]
	}
	inOrder := slices.Sorted(slices.Values(p.slice))
	err := parallel.For(ctx, len(null), func(b int) {
		deck, stream := slices.Clone(inOrder), random.Fixed("shuffle of rows").Sub(b)
		for i := range deck {
			k := i + stream.Below(i, n-i)
			deck[i], deck[k] = deck[k], deck[i]
		}
		null[b] = measure(partition{deck, p.sizes})
	})
	slices.Sort(null)
	return null, err
}

// shift lowers the statistic by a correction, and widens its interval by what noise may have added to it
// and by what it may have missed.
func (r resampled) shift(p partition, correction, added, missed float64) Shift {
	if nan := math.NaN(); len(p.sizes) < 2 {
		return Shift{Estimate{nan, nan, nan}, nan, nan, nan, nan, p.sizes[0]}
	}
	unit := func(v float64) float64 { return min(max(v, 0), 1) }
	value, margin := unit(r.value-correction), float64(1.96*r.sd)
	lo := min(value, r.value-added) - margin
	if r.p > 0.025 {
		lo = 0
	}
	return Shift{
		Estimate: Estimate{value, unit(lo), unit(value + margin + missed)},
		Floor:    unit(r.floor - correction), PValue: r.p, Uncorrected: r.value, SmallestSlice: slices.Min(p.sizes),
	}
}
