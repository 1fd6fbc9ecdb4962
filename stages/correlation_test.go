package stages

import (
	"math"
	"testing"
)

// For y = Σ w_i z_i, the index of z_i is w_i (Rw)_i / wᵀRw, and its structural part w_i² / wᵀRw.
func TestCorrelatedNormalsMatchTheirClosedForms(t *testing.T) {
	s := newStudy(t, input("a", "normal", 5, 1), input("b", "normal", 0, 2), input("c", "normal", -1, 0.5))
	ranks := [][]float64{{1, 0.6, -0.3}, {0.6, 1, 0.2}, {-0.3, 0.2, 1}}
	names, w := []string{"a", "b", "c"}, []float64{1, 2, -1.5}
	s.scope.Correlations = []Correlation{{Inputs: names, Matrix: ranks}}
	f := func(x []float64) float64 { return x[0] + x[1] - 3*x[2] }
	covariance, variance := make([]float64, 3), 0.0
	for i := range w {
		for j := range w {
			covariance[i] += w[i] * w[j] * 2 * math.Sin(math.Pi*ranks[i][j]/6)
		}
		variance += covariance[i]
	}
	fitted := s.stage("fit", with{"from": s.runs(50, f), "degree": 2})
	r := s.result("indices", with{"from": fitted})
	for i, name := range names {
		wantNear(t, r, covariance[i]/variance, 0.002, "first", name)
		wantNear(t, r, covariance[i]/variance, 0.002, "total", name)
		wantNear(t, r, w[i]*w[i]/variance, 0.002, "structural", "first", name)
		wantNear(t, r, (covariance[i]-w[i]*w[i])/variance, 0.002, "correlative", "first", name)
	}
	// The upper half of a normal output has the variance (1 − 2/π) σ².
	half := s.stage("filter", with{"from": s.runs(1<<15, f), "side": "top", "fraction": 0.5})
	wantNear(t, s.result("indices", with{"from": fitted, "over": half}), (1-2/math.Pi)*variance, 0.02, "variance")
}
