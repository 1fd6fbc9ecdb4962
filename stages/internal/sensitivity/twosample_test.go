package sensitivity

import (
	"math"
	"slices"
	"testing"
)

func splitOf(inside, outside []float64) Split {
	return NewSplit(slices.Concat(outside, inside), inside)
}

// The expected values are from scipy.stats 1.10.1: ks_2samp here, and below
// permutation_test over all splits and chi2_contingency.
func TestSmirnovMatchesSciPy(t *testing.T) {
	sequence := func(n int, step, power float64) (x []float64) {
		for i := range n {
			x = append(x, math.Pow(math.Mod(float64(i+1)*step, 1), power))
		}
		return x
	}
	for _, c := range []struct {
		m, n                           int
		power, statistic, p, tolerance float64
	}{
		{12, 30, 2, 0.3, 0.3699408642025922, 1e-9},
		{200, 1800, 1.2, 0.06777777777777778, 0.36699589729777177, 1e-9},
		{300, 700, 4, 0.47619047619047616, 1.0683686284427792e-43, 1e-9},
		{5000, 95000, 1.05, 0.01830526315789477, 0.08188011125396821, 0.01}, // both are approximations
	} {
		statistic, p := splitOf(sequence(c.m, 0.6180339887, c.power), sequence(c.n, 0.4142135623, 1)).Smirnov()
		if !(math.Abs(statistic-c.statistic) < 1e-12 && math.Abs(p/c.p-1) < c.tolerance) {
			t.Errorf("%+v: statistic %v, p %v", c, statistic, p)
		}
	}
}

func TestSmirnovIsExactUnderTies(t *testing.T) {
	a, b := []float64{1, 1, 2, 2, 2, 3}, []float64{2, 3, 3, 3, 4, 4, 1, 4}
	for _, s := range []Split{splitOf(a, b), splitOf(b, a)} {
		if statistic, p := s.Smirnov(); !(math.Abs(statistic-0.5833333333333334) < 1e-12 && math.Abs(p-0.10256410256410256) < 1e-12) {
			t.Errorf("statistic %v, p %v", statistic, p)
		}
	}
}

func TestChiSquareMatchesSciPy(t *testing.T) {
	distance, p, least := Split{[]tier{{20, 30}, {5, 40}, {10, 25}}, 35, 95}.ChiSquare()
	if !(math.Abs(distance-(40./95-5./35)) < 1e-12 && math.Abs(p/0.006368882194596484-1) < 1e-9 && math.Abs(least-35.*35/130) < 1e-12) {
		t.Errorf("distance %v, p %v, least expected %v", distance, p, least)
	}
}
