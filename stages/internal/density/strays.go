package density

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Strays tests whether a law puts its points where there are no rows. Both have a column per input.
// The rows must be distinct and in random order. level is the chance of a false alarm.
//
// Each half of the rows in turn marks out where rows lie, and the other half shows how far from those
// a true point may fall. The law fails if too many of its points fall further. That is tried on all
// the inputs together and, if asked, on each pair, where a curve or a gap is not lost among the rest.
func Strays(rows, points [][]float64, pairs bool, level float64) bool {
	d := len(rows)
	if strays(rows, points, level/2) {
		return true
	}
	for i := 0; i < d && pairs && d > 2; i++ {
		for j := range i {
			if strays([][]float64{rows[i], rows[j]}, [][]float64{points[i], points[j]}, level/float64(d*(d-1))) {
				return true
			}
		}
	}
	return false
}

func strays(rows, points [][]float64, level float64) bool {
	// A tenth of true points count as far. A law may have up to harmless, however many rows show that.
	const far, harmless = 0.1, 0.2
	n := len(rows[0])
	var ofRows, ofPoints []float64
	for _, half := range [][2]int{{0, n / 2}, {n / 2, n}} {
		all := make([][]float64, len(rows))
		for j, column := range rows {
			all[j] = slices.Concat(column[half[0]:half[1]], column[:half[0]], column[half[1]:], points[j])
		}
		known := half[1] - half[0]
		distances := nearest(whiten(all, known), known)
		ofRows, ofPoints = append(ofRows, distances[:n-known]...), append(ofPoints, distances[n-known:]...)
	}
	slices.Sort(ofRows)
	beyond := int(far * float64(n))
	share := float64(floats.Count(func(v float64) bool { return v > ofRows[n-1-beyond]*(1+1e-6) }, ofPoints)) / float64(len(ofPoints))
	return share == 1 || share > harmless && distuv.Binomial{N: float64(n), P: share}.CDF(float64(beyond)) < level
}

// whiten changes the columns, in place, so that their first known rows are uncorrelated and of one spread.
// A limit that those rows keep to, such as a constant sum, is then far from any point that breaks it.
func whiten(x [][]float64, known int) [][]float64 {
	const thinnest = 1e-3 // of a column's own spread, so that rounding does not count
	for j, column := range x {
		floats.AddConst(-floats.Sum(column[:known])/float64(known), column)
		spread := floats.Norm(column[:known], 2)
		if spread == 0 {
			continue
		}
		floats.Scale(1/spread, column)
		for _, earlier := range x[:j] {
			floats.AddScaled(column, -floats.Dot(column[:known], earlier[:known]), earlier)
		}
		floats.Scale(1/max(floats.Norm(column[:known], 2), thinnest), column)
	}
	return x
}

// nearest returns, for each row after the known ones, the squared distance to the closest of those.
func nearest(x [][]float64, known int) (distances []float64) {
	order, first := make([]int, known), x[0]
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(first[a], first[b]) })
	for i := known; i < len(first); i++ {
		least, start := math.Inf(1), sort.Search(known, func(k int) bool { return first[order[k]] >= first[i] })
		for _, step := range []int{1, -1} {
			for k := start + min(step, 0); k >= 0 && k < known; k += step {
				if gap := first[order[k]] - first[i]; gap*gap >= least {
					break
				}
				squares := 0.0
				for _, column := range x {
					squares += (column[order[k]] - column[i]) * (column[order[k]] - column[i])
				}
				least = min(least, squares)
			}
		}
		distances = append(distances, least)
	}
	return distances
}
