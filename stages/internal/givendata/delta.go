package givendata

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// DeltaSlices follows SALib: from 2 slices for LeastRows, up to 48.
func DeltaSlices(rows int) int {
	n := float64(rows)
	return min(48, int(math.Ceil(math.Pow(n, 2/(7+math.Tanh((1500-n)/500)))-1e-9)))
}

// Delta returns for each input half the mean area between the output's density in a slice and in all
// rows, less its bootstrap bias (Plischke, Borgonovo and Smith, 2013, equations 26 and 30). It needs LeastRows.
func Delta(ctx context.Context, x []Input, y []float64) ([]Shift, error) {
	// A functional of a density wants less smoothing than Silverman's rule gives the density itself.
	const smoothing = 0.5
	count := DeltaSlices(len(y))
	sorted, parts, err := byOutput(ctx, x, y, count)
	if err != nil {
		return nil, err
	}
	_, halved, err := byOutput(ctx, x, y, max(2, count/2))
	if err != nil {
		return nil, err
	}
	grid := newScoreGrid(sorted)
	found, err := resample(ctx, grid.delta(smoothing), parts)
	coarse, shifts := grid.delta(2*smoothing)(ones(len(y))), make([]Shift, len(found))
	for j, r := range found {
		// The bootstrap finds about half of what noise adds to a small delta.
		// Slices and smoothing hide some of an effect: about what is lost again at half the resolution.
		shifts[j] = r.shift(parts[j], r.bias, 2*max(0, r.bias), max(0, r.value-coarse(halved[j])))
	}
	return shifts, err
}

// gridCells is the number of cells that the output's normal scores are rounded to.
const gridCells = 512

// A scoreGrid puts each row in a cell by the normal score of its output, which leaves delta as it is and
// tames long tails. A value that many rows share has no density, and gets a cell of its own past gridCells.
type scoreGrid struct {
	cell  []int32
	cells int
}

func newScoreGrid(sorted []float64) scoreGrid {
	n, order := len(sorted), ascending(sorted)
	isAtom := func(rows int) bool { return rows >= max(3, n/50) }
	g, spread := scoreGrid{make([]int32, n), gridCells}, 0
	for lo, hi := range ties(sorted, order) {
		if !isAtom(hi - lo) {
			spread += hi - lo
		}
	}
	reach, seen := -distuv.UnitNormal.Quantile(0.5/float64(spread+1)), 0
	for lo, hi := range ties(sorted, order) {
		cell := g.cells
		if isAtom(hi - lo) {
			g.cells++
		} else {
			score := distuv.UnitNormal.Quantile(float64(2*seen+hi-lo) / float64(2*spread))
			cell, seen = int((score/reach+1)*gridCells/2), seen+hi-lo
		}
		for i := lo; i < hi; i++ {
			g.cell[i] = int32(cell)
		}
	}
	return g
}

// delta smooths a slice and the whole with one kernel, so that smoothing alone cannot set them apart.
func (g scoreGrid) delta(smoothing float64) statistic {
	return func(weights []float64) func(partition) float64 {
		n, whole := float64(len(weights)), make([]float64, g.cells)
		for i, cell := range g.cell {
			whole[cell] += weights[i]
		}
		return func(p partition) (area float64) {
			counts := dataset.NewColumns(len(p.sizes), g.cells)
			for i, c := range p.slice {
				counts[c][g.cell[i]] += weights[i]
			}
			for _, excess := range counts {
				width := smoothing * silverman(excess[:gridCells])
				linalg.Axpy(excess, -linalg.Sum(excess)/n, whole)
				area += sumOfSizes(smooth(excess[:gridCells], width)) + sumOfSizes(excess[gridCells:])
			}
			return area / (2 * n)
		}
	}
}

// silverman returns the bandwidth for a histogram, in cells.
func silverman(counts []float64) float64 {
	var n, sum, squares float64
	for k, count := range counts {
		n, sum, squares = n+count, sum+count*float64(k), squares+count*float64(k*k)
	}
	if n < 2 {
		return 0
	}
	return math.Sqrt(max(0, squares-sum*sum/n)/(n-1)) * math.Pow(0.75*n, -0.2)
}

// smooth convolves values with a Gaussian kernel, and keeps what spills over the ends.
// It first merges cells that are much finer than the kernel, and so overwrites values.
func smooth(values []float64, width float64) []float64 {
	for ; width > 12; width /= 2 {
		for k := range len(values) / 2 {
			values[k] = values[2*k] + values[2*k+1]
		}
		values = values[:len(values)/2]
	}
	reach := int(4 * width)
	if reach == 0 {
		return values
	}
	kernel, smoothed := make([]float64, 2*reach+1), make([]float64, len(values)+2*reach)
	for k := range kernel {
		kernel[k] = -float64((k-reach)*(k-reach)) / (2 * width * width)
	}
	linalg.Exp(kernel, kernel)
	total := linalg.Sum(kernel)
	for k, weight := range kernel {
		linalg.Axpy(smoothed[k:][:len(values)], weight/total, values)
	}
	return smoothed
}

func sumOfSizes(values []float64) (sum float64) {
	for _, v := range values {
		sum += math.Abs(v)
	}
	return sum
}
