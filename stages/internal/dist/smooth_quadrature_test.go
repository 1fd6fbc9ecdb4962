package dist

import (
	"math"
	"slices"
	"testing"
)

func TestLegendreIsExactAtEveryOrder(t *testing.T) {
	for n := 1; n <= 150; n++ {
		nodes, weights := legendre(n)
		for _, k := range []float64{0, 1, float64(2*n - 1)} {
			var sum float64
			for i, x := range nodes {
				sum += weights[i] * math.Pow(x, k)
			}
			if !near(sum, 1/(k+1), 1e-13) || !slices.IsSorted(nodes) {
				t.Errorf("%d points: moment %v is %v, from the nodes %v", n, k, sum, nodes)
			}
		}
	}
}
