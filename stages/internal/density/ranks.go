package density

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

// midRanks ranks x from 0, giving each of t equal values their mean rank. It
// also returns Σ(t³ - t)/n³, the share of the ranks' variance lost to ties.
func midRanks(x []float64) (ranks []float64, varianceLost float64) {
	type entry struct {
		value float64
		row   int
	}
	order := make([]entry, len(x))
	for row, value := range x {
		order[row] = entry{value, row}
	}
	slices.SortFunc(order, func(a, b entry) int { return cmp.Compare(a.value, b.value) })
	ranks = make([]float64, len(x))
	n := float64(len(x))
	for start, end := 0, 1; start < len(x); start, end = end, end+1 {
		for end < len(x) && order[end].value == order[start].value {
			end++
		}
		for _, e := range order[start:end] {
			ranks[e.row] = float64(start+end-1) / 2
		}
		t := float64(end - start)
		varianceLost += (t*t*t - t) / (n * n * n)
	}
	return ranks, varianceLost
}

// Dependent tests whether columns depend on each other. Each gives two scores: its
// ranks, and their distance from the middle rank, which shows rings, funnels and
// U shapes. Under independence the correlation r of two columns' scores has
// variance 1/(n-1), and r·√(n-1) is near normal. The 2d(d-1) such tests share
// the chance level of a false alarm (Bonferroni).
func Dependent(cols [][]float64, level float64) bool {
	d, n := float64(len(cols)), float64(len(cols[0]))
	if d < 2 {
		return false
	}
	limit := -dist.NormalQuantile(level/(4*d*(d-1))) / math.Sqrt(n-1)
	var earlier [][]float64
	for _, col := range cols {
		ranks, _ := midRanks(col)
		distances := make([]float64, len(ranks))
		for i, rank := range ranks {
			distances[i] = math.Abs(rank - (n-1)/2)
		}
		scores := [][]float64{unitScores(ranks), unitScores(distances)}
		for _, other := range earlier {
			if max(math.Abs(floats.Dot(scores[0], other)), math.Abs(floats.Dot(scores[1], other))) > limit {
				return true
			}
		}
		earlier = append(earlier, scores...)
	}
	return false
}

// unitScores centres x in place and scales it to length 1, unless it is constant.
func unitScores(x []float64) []float64 {
	floats.AddConst(-floats.Sum(x)/float64(len(x)), x)
	if length := floats.Norm(x, 2); length > 0 {
		floats.Scale(1/length, x)
	}
	return x
}

// LabelScores returns, for each of m labels, the mean rank of its rows in the
// column of others whose ranks the labels explain best. All are 0 if there is none.
func LabelScores(codes []float64, m int, others [][]float64) []float64 {
	best, most := make([]float64, m), 0.0
	for _, column := range others {
		ranks, _ := midRanks(column)
		means, counts := make([]float64, m), make([]float64, m)
		for i, score := range standardise(ranks) {
			means[int(codes[i])] += score
			counts[int(codes[i])]++
		}
		explained := 0.0
		for k, n := range counts {
			if n > 0 {
				means[k] /= n
				explained += n * means[k] * means[k]
			}
		}
		if explained > most {
			best, most = means, explained
		}
	}
	return best
}
