// Package oddvalue finds the values of an output that look like marks of failed
// runs, such as -999, 1e30 or the 0 of a solver that crashed.
package oddvalue

import (
	"math"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Odd tells which values of an output stand apart.
type Odd struct {
	// Values are distinct, in rising order. Rows are the runs that gave one.
	Values []float64
	Rows   []int
	// Low and High bound the other values.
	Low, High float64
}

// mostAtAnEnd is how many distinct values may be odd at each end of the range.
const mostAtAnEnd = 5

// Find returns the odd values of y, whose runs were at the columns x, or nil.
// sorted holds the finite values of y, or a sample of them with both extremes.
func Find(x [][]float64, y, sorted []float64) *Odd {
	r := runs{x: x, y: y}
	for i, v := range sorted {
		if i == 0 || v != sorted[i-1] {
			r.values, r.before = append(r.values, v), append(r.before, i)
		}
	}
	r.before = append(r.before, len(sorted))
	// One odd value hides another, so each way to trim both ends is tried.
	n := len(r.values)
	best := bulk{&r, 0, n}
	for lo := range mostAtAnEnd + 1 {
		for hi := n; hi >= n-mostAtAnEnd && hi-lo >= 2; hi-- {
			b := bulk{&r, lo, hi}
			if hi-lo < best.hi-best.lo && (lo == 0 || b.excludes(lo-1)) && (hi == n || b.excludes(hi)) {
				best = b
			}
		}
	}
	odd := &Odd{}
	var usual []float64
	for i, v := range r.values {
		if i < best.lo || i >= best.hi || r.count(i) >= 3 && isCode(v) && i > 0 && i < n-1 && best.continuousWithout(i) {
			odd.Values = append(odd.Values, v)
		} else {
			usual = append(usual, v)
		}
	}
	if odd.Values == nil {
		return nil
	}
	odd.Low, odd.High = usual[0], usual[len(usual)-1]
	for row, v := range y {
		if slices.Contains(odd.Values, v) {
			odd.Rows = append(odd.Rows, row)
		}
	}
	return odd
}

// runs holds an output's distinct values, and how many runs lie before each.
type runs struct {
	x         [][]float64
	y, values []float64
	before    []int
}

func (r *runs) count(i int) int { return r.before[i+1] - r.before[i] }

// A bulk is the values from lo up to hi, which are taken to be results.
type bulk struct {
	*runs
	lo, hi int
}

func (b bulk) rows() int { return b.before[b.hi] - b.before[b.lo] }

// continuousWithout reports whether values other than i hardly ever repeat.
func (b bulk) continuousWithout(i int) bool {
	return b.hi-b.lo > 10 && float64(b.hi-b.lo-1) >= 0.95*float64(b.rows()-b.count(i))
}

// excludes reports whether value i, which lies next to the bulk, is odd.
func (b bulk) excludes(i int) bool {
	values, v := b.values[b.lo:b.hi], b.values[i]
	n := len(values)
	// distance is that from v to the kth nearest value of the bulk.
	distance := func(k int) float64 {
		if i < b.lo {
			return values[k-1] - v
		}
		return v - values[n-k]
	}
	gap, span := distance(1), values[n-1]-values[0]
	switch {
	case isCode(v) && gap > span/2:
		return true
	case n < 10:
		return false
	// The heavier the bulk's own tail, the further a single value must lie.
	case gap/span > 1e3*span/(values[3*n/4]-values[n/4]):
		return true
	// A design that moves an idle input repeats every value, and a discrete output does too.
	case 2*n < b.rows() || b.count(i) < 2 || !isRound(v) && b.count(i)*n < 5*b.rows():
		return false
	case gap > span && b.count(i) > 2 && n >= 20 || gap > 10*span:
		return true
	case n < 20 || b.count(i) < 3:
		return false
	}
	// Values come right up to a plateau. This is the chance of so wide a gap if they are spread evenly there.
	k := min(n, 30)
	chance := math.Pow(1-gap/distance(k), float64(k-1))
	return chance < 1e-4 && !b.trendLeadsTo(v)
}

// trendLeadsTo reports whether the runs that gave v lie where the bulk's linear trend is
// nearest to v, as at a threshold beyond which the output is switched off.
func (b bulk) trendLeadsTo(v float64) bool {
	low, high := b.values[b.lo], b.values[b.hi-1]
	inBulk, scaled, score := make([]float64, len(b.y)), make([]float64, len(b.y)), make([]float64, len(b.y))
	for row, y := range b.y {
		if y >= low && y <= high {
			inBulk[row], scaled[row] = 1, (y-v)/(low-v)
		}
	}
	for _, column := range b.x {
		if slope := stat.Covariance(column, scaled, inBulk) / stat.Variance(column, inBulk); !math.IsNaN(slope) && !math.IsInf(slope, 0) {
			floats.AddScaled(score, slope, column)
		}
	}
	var usual, odd []float64
	for row, y := range b.y {
		if y == v {
			odd = append(odd, score[row])
		} else if inBulk[row] == 1 {
			usual = append(usual, score[row])
		}
	}
	slices.Sort(usual)
	slices.Sort(odd)
	return odd[len(odd)/2] <= usual[len(usual)/5]
}

var nines = regexp.MustCompile(`^9\.9{2,}e`)

// isCode reports whether v is of a kind that programs print for "no result":
// three or more nines before the point, or round and huge.
func isCode(v float64) bool {
	size := math.Abs(v)
	if size >= math.MaxFloat32*0.999 {
		return size <= math.MaxFloat32*1.001 || size >= math.MaxFloat64*0.999 || isRound(v)
	}
	return size >= 999 && nines.MatchString(strconv.FormatFloat(size, 'e', -1, 32)) || size >= 1e20 && isRound(v)
}

// isRound reports whether v has at most three digits, perhaps after passing through single precision.
func isRound(v float64) bool {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 2, 64), 64)
	return v == short || v == float64(float32(short))
}
