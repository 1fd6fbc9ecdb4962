// Package hotspot tests whether failed points gather in a range of one input or of two,
// and maps the region where they do.
package hotspot

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat/combin"
)

const (
	// Level bounds the chance of finding any range where failures fall at random.
	Level = 0.01
	// mostEnds bounds the failures that are tried as the end of a range.
	mostEnds = 32
)

// A Range is an interval of one input, with the points and failures in it.
type Range struct {
	Input          int
	Lo, Hi         float64 // infinite where the range is open
	Points, Failed int
	logP           float64
}

// Find returns, strongest first, the range of each input that holds more
// failures than chance allows. The failed rows must be distinct.
//
// Under the hypothesis that k of n points fail at random, the gap in rank from
// the i-th failure to the j-th is distributed as the rank of the (j−i)-th, and
// P(gap ≤ m) = P(H ≥ j−i) for H hypergeometric with m draws. That is exact for
// any design, and conservative with ties. The smallest p is held to Level over
// all pairs and inputs tried, by Bonferroni's inequality.
func Find(columns [][]float64, failed []int) []Range {
	var found []Range
	for input, column := range columns {
		if len(failed) == 0 || len(failed) == len(column) {
			break
		}
		best, tried := scan(column, failed)
		if best.Input = input; best.logP < math.Log(Level/float64(tried*len(columns))) {
			found = append(found, best)
		}
	}
	slices.SortStableFunc(found, func(a, b Range) int { return cmp.Compare(a.logP, b.logP) })
	return found
}

func scan(column []float64, failed []int) (best Range, tried int) {
	all, k := slices.Sorted(slices.Values(column)), len(failed)
	// Failures 0 and k+1 stand beyond the ends, for the open ranges.
	at := []float64{math.Inf(-1), math.Inf(1)}
	for _, row := range failed {
		at = append(at, column[row])
	}
	slices.Sort(at)
	ends := []int{0}
	for step, steps := 0, min(k, mostEnds); step < steps; step++ {
		ends = append(ends, 1+step*(k-1)/max(steps-1, 1))
	}
	ends = append(ends, k+1)
	for a, i := range ends {
		for _, j := range ends[a+1:] {
			if j-i > k {
				continue
			}
			tried++
			r := Range{Lo: at[i], Hi: at[j], Points: within(all, at[i], at[j]), Failed: within(at[1:k+1], at[i], at[j])}
			gap := r.Points
			if i > 0 && j <= k {
				gap--
			}
			if r.logP = logTail(len(all), k, gap, j-i); r.logP < best.logP {
				best = r
			}
		}
	}
	return best, tried
}

// within counts the sorted values in [lo, hi].
func within(sorted []float64, lo, hi float64) int {
	return sort.Search(len(sorted), func(i int) bool { return sorted[i] > hi }) - sort.SearchFloat64s(sorted, lo)
}

// logTail returns ln P(H ≥ f) for the failures H among m of n points, of which k
// fail. Up to the mean it returns 0, as only small values matter.
func logTail(n, k, m, f int) float64 {
	if float64(f)*float64(n) <= float64(m)*float64(k) {
		return 0
	}
	choose := func(a, b int) float64 { return combin.LogGeneralizedBinomial(float64(a), float64(b)) }
	sum, term := 1.0, 1.0
	for h := f; h < min(k, m) && term > 1e-12*sum; h++ {
		term *= float64(k-h) * float64(m-h) / (float64(h+1) * float64(n-k-m+h+1))
		sum += term
	}
	return choose(k, f) + choose(n-k, m-f) - choose(n, m) + math.Log(sum)
}
