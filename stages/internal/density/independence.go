package density

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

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
