package coverage

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

// A Mismatch is a pair of inputs whose rank correlation in the rows is not the declared one.
type Mismatch struct {
	Inputs         [2]int
	Rows, Declared float64
}

// WorstCorrelation returns the largest mismatch that is both notable and beyond chance.
// draws are points of the declared distribution, and joined tells the pairs that may depend on each other there.
func WorstCorrelation(rows, draws [][]float64, joined func(i, j int) bool) (worst Mismatch, found bool) {
	const notable = 0.2
	d, n := len(rows), float64(len(rows[0]))
	if d < 2 {
		return worst, false
	}
	// A rank correlation has a standard error of at most about 1/√(n−1).
	limit := max(notable, -dist.NormalQuantile(level/float64(d*(d-1)))/math.Sqrt(n-1))
	ofRows, ofDraws := unitRanks(rows), unitRanks(draws)
	for i := range d {
		for j := i + 1; j < d; j++ {
			m := Mismatch{Inputs: [2]int{i, j}, Rows: floats.Dot(ofRows[i], ofRows[j])}
			if joined(i, j) {
				m.Declared = floats.Dot(ofDraws[i], ofDraws[j])
			}
			if gap := math.Abs(m.Rows - m.Declared); gap > limit {
				worst, found, limit = m, true, gap
			}
		}
	}
	return worst, found
}

// unitRanks returns each column's ranks, centred and of length 1. A constant gives NaN.
func unitRanks(columns [][]float64) (all [][]float64) {
	for _, column := range columns {
		ranks := rank.Shares(column, column)
		floats.AddConst(-0.5, ranks)
		floats.Scale(1/floats.Norm(ranks, 2), ranks)
		all = append(all, ranks)
	}
	return all
}

// notableVoid is the least share of a distribution that is worth a warning.
const notableVoid = 0.15

// A Void is a region of some inputs that holds no row, and its share of the distribution.
type Void struct {
	Inputs []int
	Share  float64
}

// LargestVoid returns the largest region with no row that is both notable and beyond
// chance. draws are points of the distribution. The rows must be in random order.
func LargestVoid(rows, draws [][]float64) (largest Void, found bool) {
	const mostPaired = 200
	voids := append(gaps(rows, draws), beyondPlane(rows, draws))
	if len(rows) <= mostPaired {
		voids = append(voids, emptyCells(rows, draws)...)
	}
	largest = slices.MaxFunc(voids, func(a, b Void) int { return cmp.Compare(a.Share, b.Share) })
	return largest, largest.Share >= notableVoid
}

// gaps returns the widest empty interval of each input, other than those between
// the levels of a grid. n draws leave a share s empty with a chance below (n+1)(1−s)ⁿ.
func gaps(rows, draws [][]float64) (voids []Void) {
	const manyValues = 50
	for j, column := range rows {
		values := slices.Compact(slices.Sorted(slices.Values(column)))
		if 2*len(values) <= len(column) && len(values) < manyValues {
			continue
		}
		between := make([]float64, len(values)+1)
		for _, v := range draws[j] {
			if at, isRow := slices.BinarySearch(values, v); !isRow {
				between[at] += 1 / float64(len(draws[j]))
			}
		}
		share, n := min(slices.Max(between), 1), float64(len(values))
		if (n+1)*math.Pow(1-share, n) < level/float64(len(rows)) {
			voids = append(voids, Void{[]int{j}, share})
		}
	}
	return voids
}

// emptyCells cuts each pair of inputs into cells at the rows' own quantiles, so that a
// full grid fills them all. n draws miss some k of c cells, of a total share s,
// with a chance below C(c, k)·(1−s)ⁿ.
func emptyCells(rows, draws [][]float64) (voids []Void) {
	resolutions := []int{2, 3, 5, 8, 12}
	tests := float64(len(resolutions) * len(rows) * (len(rows) - 1) / 2)
	for _, parts := range resolutions {
		ofRows, ofDraws := make([][]uint8, len(rows)), make([][]uint8, len(rows))
		for j, column := range rows {
			cuts := quantileCuts(column, parts)
			ofRows[j], ofDraws[j] = partsOf(column, cuts), partsOf(draws[j], cuts)
		}
		for i := range rows {
			for j := range i {
				share, cells := emptyShare(parts, ofRows[i], ofRows[j], ofDraws[i], ofDraws[j])
				beyondChance := func(n int) bool {
					return combin.LogGeneralizedBinomial(float64(parts*parts), float64(cells))+float64(n)*math.Log1p(-share) < math.Log(level/tests)
				}
				if share >= notableVoid && beyondChance(len(rows[0])) && beyondChance(separateDraws(rows[i], rows[j])) {
					voids = append(voids, Void{[]int{j, i}, share})
				}
			}
		}
	}
	return voids
}

// separateDraws counts a pair of values once, as designs such as Saltelli's repeat
// them. On a coarse grid every row counts, since it can only repeat.
func separateDraws(a, b []float64) int {
	const coarse = 12
	if dataset.DistinctUpTo(a, coarse) != nil && dataset.DistinctUpTo(b, coarse) != nil {
		return len(a)
	}
	pairs := map[[2]float64]bool{}
	for i := range a {
		pairs[[2]float64{a[i], b[i]}] = true
	}
	return len(pairs)
}

// quantileCuts lie midway between values. Each part holds at least half of its due.
func quantileCuts(column []float64, parts int) (cuts []float64) {
	sorted, last := slices.Sorted(slices.Values(column)), 0
	n := len(sorted)
	for i := 1; i < n && len(cuts)+1 < parts; i++ {
		if sorted[i] > sorted[i-1] && (i-last)*parts >= n && 2*(n-i)*parts >= n {
			cuts, last = append(cuts, sorted[i-1]/2+sorted[i]/2), i
		}
	}
	return cuts
}

func partsOf(column, cuts []float64) []uint8 {
	parts := make([]uint8, len(column))
	for i, v := range column {
		parts[i] = uint8(sort.SearchFloat64s(cuts, v))
	}
	return parts
}

// emptyShare returns the share of the draws in cells with no row, and the number of those cells.
func emptyShare(parts int, rowsA, rowsB, drawsA, drawsB []uint8) (share float64, cells int) {
	filled, counted, outside := make([]bool, parts*parts), make([]bool, parts*parts), 0
	for i, a := range rowsA {
		filled[int(a)*parts+int(rowsB[i])] = true
	}
	for i, a := range drawsA {
		if cell := int(a)*parts + int(drawsB[i]); !filled[cell] {
			if outside++; !counted[cell] {
				counted[cell], cells = true, cells+1
			}
		}
	}
	return float64(outside) / float64(len(drawsA)), cells
}

// beyondPlane finds the void that a limit on a sum of many inputs leaves. Half of the
// rows choose the plane's direction, and the other half test it.
func beyondPlane(rows, draws [][]float64) Void {
	half := len(rows[0]) / 2
	if half < 2 {
		return Void{}
	}
	var void Void
	ofRows, ofDraws := make([]float64, len(rows[0])), make([]float64, len(draws[0]))
	for j, column := range rows {
		own, drawn := rank.Shares(column, draws[j]), rank.Shares(draws[j], draws[j])
		shift := 0.5 - stat.Mean(own[:half], nil)
		if math.Abs(shift) > 2*stat.StdDev(drawn, nil)/math.Sqrt(float64(half)) {
			void.Inputs = append(void.Inputs, j)
			floats.AddScaled(ofRows, shift, own)
			floats.AddScaled(ofDraws, shift, drawn)
		}
	}
	edge := slices.Max(ofRows)
	void.Share = float64(floats.Count(func(v float64) bool { return v > edge }, ofDraws)) / float64(len(ofDraws))
	if len(void.Inputs) < 2 || math.Pow(1-void.Share, float64(half)) > level {
		return Void{}
	}
	return void
}
