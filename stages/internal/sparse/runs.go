package sparse

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// runs are points and outputs. The runs of one group repeat a point, and are
// left out together, since a run is too easy to predict from its twin.
type runs struct {
	x      [][]float64
	y      []float64
	group  []int // numbered in order of first appearance
	groups int
}

// newRuns groups repeated points, unless the points cover half the grid of
// their values. A new point would then most likely be a repeat as well.
func newRuns(x [][]float64, y []float64) runs {
	r := runs{x: x, y: y, group: make([]int, len(y))}
	seen := map[string]int{}
	var key []byte
	for i := range y {
		key = key[:0]
		for _, column := range x {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(column[i]))
		}
		if _, ok := seen[string(key)]; !ok {
			seen[string(key)] = r.groups
			r.groups++
		}
		r.group[i] = seen[string(key)]
	}
	if r.groups < len(y) && gridSize(x) <= 2*float64(r.groups) {
		for i := range r.group {
			r.group[i] = i
		}
		r.groups = len(y)
	}
	return r
}

func gridSize(x [][]float64) float64 {
	size := 1.0
	for _, column := range x {
		size *= float64(len(slices.Compact(slices.Sorted(slices.Values(column)))))
	}
	return size
}

// where returns the runs for which keep holds. It is called in order of the runs.
func (r runs) where(keep func(run int) bool) runs {
	part := runs{x: make([][]float64, len(r.x))}
	renumbered := make([]int, r.groups) // from 1
	for i, g := range r.group {
		if !keep(i) {
			continue
		}
		if renumbered[g] == 0 {
			part.groups++
			renumbered[g] = part.groups
		}
		part.y, part.group = append(part.y, r.y[i]), append(part.group, renumbered[g]-1)
		for j, column := range r.x {
			part.x[j] = append(part.x[j], column[i])
		}
	}
	return part
}

// merged returns one run per group, with the group's mean output.
func (r runs) merged() runs {
	if r.groups == len(r.y) {
		return r
	}
	count, mean := make([]float64, r.groups), make([]float64, r.groups)
	first := r.where(func(i int) bool {
		g := r.group[i]
		count[g]++
		mean[g] += (r.y[i] - mean[g]) / count[g]
		return count[g] == 1
	})
	first.y = mean
	return first
}

func (r runs) leastSquares(ctx context.Context, b pce.Basis) (pce.Fit, error) {
	fits, err := pce.LeastSquares(ctx, b, r.x, [][]float64{r.y})
	if err != nil {
		return pce.Fit{}, err
	}
	return fits[0], nil
}
