package acquire

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
)

// Shared is [Batch] for the requests of several outputs, which must differ in nothing but
// their fits and tails. They choose points in turn.
func Shared(ctx context.Context, requests []Request, n int) ([][]float64, error) {
	count, first := len(requests), requests[0]
	if count == 1 {
		return Batch(ctx, first, n)
	}
	b := newBatch(first, n)
	// Two may choose the same point of discrete inputs, and then each needs more than its share.
	for _, each := range []int{(n + count - 1) / count, n} {
		lists := make([][][]float64, count)
		err := parallel.Try(ctx, count, func(k int) (err error) {
			r := requests[k]
			r.First, r.Stream, r.others = nil, r.Stream.Sub(k), count-1
			lists[k], err = Batch(ctx, r, each)
			return err
		})
		if err != nil {
			return nil, err
		}
		for turn := range each * count {
			// Another goes first as the runs grow, since a round may have too few points for all.
			if list := lists[(rowsOf(first.Done)+turn)%count]; turn/count < rowsOf(list) {
				b.add(list, turn/count)
			}
		}
		if b.full() {
			break
		}
	}
	return b.x, nil
}

// Roughness returns the share of each output's variance that is left by a sum of parabolas, one in
// each input. With few runs they are straight lines.
func Roughness(x, outputs [][]float64) []float64 {
	rows := len(x[0])
	// basis is made orthonormal one term at a time, by Gram and Schmidt.
	var basis [][]float64
	residual := func(column []float64) []float64 {
		column = slices.Clone(column)
		for _, term := range basis {
			linalg.Axpy(column, -linalg.Dot(column, term), term)
		}
		return column
	}
	add := func(term []float64) {
		const negligible = 1e-16
		left := residual(term)
		if size := linalg.Dot(left, left); size > negligible*linalg.Dot(term, term) && 2*len(basis) < rows {
			floats.Scale(1/math.Sqrt(size), left)
			basis = append(basis, left)
		}
	}
	add(slices.Repeat([]float64{1}, rows))
	variances := make([]float64, len(outputs))
	for k, y := range outputs {
		centred := residual(y)
		variances[k] = linalg.Dot(centred, centred)
	}
	var lines [][]float64
	for _, column := range x {
		lines = append(lines, residual(column))
	}
	for _, line := range lines {
		add(line)
	}
	for _, line := range lines {
		add(floats.MulTo(make([]float64, rows), line, line))
	}
	shares := make([]float64, len(outputs))
	for k, y := range outputs {
		if left := residual(y); !dataset.IsConstant(y) {
			shares[k] = linalg.Dot(left, left) / variances[k]
		}
	}
	return shares
}
