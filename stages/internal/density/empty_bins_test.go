package density

import (
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

func TestEstimateLeavesEmptyBinsEmpty(t *testing.T) {
	bins := dist.Spec{Family: "histogram", Values: []float64{0, 1, 1.5, 2, 4, 7, 8}, Weights: []float64{1, 0, 0, 2, 0, 1}}
	parent := build(t, dist.Spec{Family: "shifted", Of: &bins, Params: []float64{0.3}})
	var x []float64
	for i := range 2000 {
		x = append(x, parent.Quantile((float64(i)+0.5)/2000))
	}
	spec, _ := Marginal(x, parent, Bandwidth{})
	estimate := build(t, spec)
	// Closed up, the parent is uniform, which a reflected kernel leaves as it is.
	for at := 0.0; at < 9; at += 0.1 {
		near(t, "CDF", estimate.CDF(at), parent.CDF(at), 1e-3)
	}
	for _, gap := range [][2]float64{{1.3, 2.3}, {4.3, 7.3}} {
		near(t, "probability of an empty bin", estimate.CDF(gap[1])-estimate.CDF(gap[0]), 0, 1e-15)
	}
}
