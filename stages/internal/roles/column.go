package roles

import (
	"math"
	"slices"
	"sort"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// The scales on which a column is fitted.
const (
	asWritten = iota
	logarithmic
	ranked
	scales
)

type column struct {
	raw    []float64
	scaled [scales][]float64
	// outward is the distance from the median rank, which shows a dependence that is not monotone.
	outward []float64
	// balanced is set for a few levels that are about equally frequent.
	// even is set for those too, and for values that may be uniform or log-uniform.
	balanced, even bool
	// indicators are the columns that stand for these categories in a fit.
	indicators []int
}

func newColumn(x []float64) column {
	n := len(x)
	sorted := slices.Sorted(slices.Values(x))
	logs, ranks, outward := slices.Clone(x), make([]float64, n), make([]float64, n)
	for i, v := range x {
		if sorted[0] > 0 {
			logs[i] = math.Log(v)
		}
		ranks[i] = float64(sort.SearchFloat64s(sorted, v)+sort.Search(n, func(k int) bool { return sorted[k] > v })) / 2
		outward[i] = math.Abs(ranks[i] - float64(n)/2)
	}
	c := column{raw: x, balanced: isBalanced(sorted)}
	c.even = c.balanced || isUniform(sorted) || isUniform(slices.Sorted(slices.Values(logs)))
	c.scaled, c.outward = [scales][]float64{standardize(slices.Clone(x)), standardize(logs), standardize(ranks)}, standardize(outward)
	return c
}

// isBalanced is a rough χ² test that each level is as likely as the others.
func isBalanced(sorted []float64) bool {
	var counts []float64
	for i, v := range sorted {
		if i == 0 || v != sorted[i-1] {
			counts = append(counts, 0)
		}
		counts[len(counts)-1]++
	}
	levels := float64(len(counts))
	expected, chi2 := float64(len(sorted))/levels, 0.0
	for _, count := range counts {
		chi2 += (count - expected) * (count - expected) / expected
	}
	return expected >= 2 && levels <= 30 && chi2 <= levels+4*math.Sqrt(2*levels)
}

// isUniform is Kuiper's test at about 0.1%, which unlike Kolmogorov's sees thin ends.
func isUniform(sorted []float64) bool {
	n, lo, width := float64(len(sorted)), sorted[0], sorted[len(sorted)-1]-sorted[0]
	var above, below float64
	for i, v := range sorted {
		gap := (v-lo)/width - float64(i)/(n-1)
		above, below = max(above, gap), max(below, -gap)
	}
	return (above+below)*math.Sqrt(n) < 2.2
}

// related reports whether two columns are correlated beyond what chance gives among so many pairs.
func related(a, b *column, pairs int) bool {
	const slight = 0.15
	limit := max(slight*slight, 1-math.Exp(-(2*math.Log(float64(pairs))+10)/float64(max(len(a.raw)-2, 1))))
	for _, u := range [][]float64{a.scaled[ranked], a.outward} {
		for _, v := range [][]float64{b.scaled[ranked], b.outward} {
			if r := linalg.Dot(u, v); r*r > limit {
				return true
			}
		}
	}
	return false
}
