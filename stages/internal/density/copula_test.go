package density

import (
	"math"
	"slices"
	"testing"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

var known = []float64{1, 0.7, -0.4, 0.7, 1, 0.1, -0.4, 0.1, 1}

func joined(t *testing.T, n int) [][]float64 {
	t.Helper()
	unit := design.Sobol(random.New(1, 0, "copula"), n, 3)
	if err := Correlate(unit, known); err != nil {
		t.Fatal(err)
	}
	return unit
}

func TestKnownCopulaIsRecovered(t *testing.T) {
	coin := build(t, dist.Spec{Family: "discrete", Values: []float64{0, 1}, Weights: []float64{0.8, 0.2}})
	gear := build(t, dist.Spec{Family: "discrete", Values: []float64{9, 1, 2}, Weights: []float64{0.3, 0.2, 0.5}})
	for name, marginals := range map[string][]dist.Dist{
		"continuous": {law(t, "lognormal", 0, 0.4), law(t, "normal", 2e11, 1e9), law(t, "uniform", 1e-9, 2e-9)},
		"tied":       {coin, gear, law(t, "exponential", 2)},
	} {
		cols := joined(t, 1<<15)
		for j := range cols {
			cols[j] = through(marginals[j], cols[j])
		}
		rank, pearson := RankCopula(cols), PearsonCopula(cols, marginals)
		for k, want := range known {
			near(t, name+" by rank", rank[k], want, 0.005)
			near(t, name+" by Pearson", pearson[k], want, 0.005)
		}
	}
}

func TestMatchAgainstClosedForms(t *testing.T) {
	a, b := expandQuantile(law(t, "lognormal", 3, 0.5).Quantile), expandQuantile(law(t, "lognormal", -2, 1.2).Quantile)
	uniform := expandQuantile(law(t, "uniform", 0, 1).Quantile)
	coin := expandAtoms([]float64{0, 1}, []float64{0.5, 0.5})
	for _, rho := range []float64{-0.9, -0.3, 0.2, 0.95} {
		r := math.Expm1(rho*0.5*1.2) / math.Sqrt(math.Expm1(0.25)*math.Expm1(1.44))
		near(t, "lognormals", matchCorrelation(a, b, r), rho, 1e-4)
		near(t, "uniforms", matchCorrelation(uniform, uniform, 6/math.Pi*math.Asin(rho/2)), rho, 1e-4)
		near(t, "coins", matchCorrelation(coin, coin, 2/math.Pi*math.Asin(rho)), rho, 1e-4)
	}
	near(t, "out of reach", matchCorrelation(a, b, -0.99), -1, 1e-9)
}

func TestDegenerateColumnsGiveAUsableCopula(t *testing.T) {
	const d = 30
	cols := design.Random(random.New(1, 0, "few rows"), 8, d)
	cols[1] = cols[0]
	cols[2] = slices.Repeat([]float64{0.1}, 8)
	marginals := slices.Repeat([]dist.Dist{law(t, "uniform", 0, 1)}, d)
	for _, copula := range [][]float64{RankCopula(cols), PearsonCopula(cols, marginals)} {
		near(t, "copies", copula[1], 1, 1e-6)
		for j := 3; j < d; j++ {
			near(t, "constant", copula[2*d+j], 0, 0)
		}
		if err := Correlate(make([][]float64, d), copula); err != nil {
			t.Error(err)
		}
	}
}

func TestCorrelateKeepsEarlierRows(t *testing.T) {
	large := joined(t, 100)
	for j, col := range joined(t, 37) {
		if !slices.Equal(col, large[j][:37]) {
			t.Errorf("column %d depends on n", j)
		}
	}
}

func TestCorrelateStaysInsideTheCube(t *testing.T) {
	unit := [][]float64{{0x1p-53, 1 - 0x1p-53}, {0x1p-53, 1 - 0x1p-53}}
	if err := Correlate(unit, []float64{1, 0.7, 0.7, 1}); err != nil {
		t.Fatal(err)
	}
	if !(unit[1][0] > 0 && unit[1][1] < 1) {
		t.Errorf("corners map to %v", unit[1])
	}
}

func TestCorrelateRefusesBadMatrices(t *testing.T) {
	for _, copula := range [][]float64{
		{1}, {1, 1, 1, 1}, {1, 2, 2, 1}, {2, 0, 0, 1}, {1, 0.1, 0.2, 1}, {1, math.NaN(), math.NaN(), 1},
	} {
		unit := [][]float64{{0.3}, {0.6}}
		if err := Correlate(unit, copula); err == nil || unit[1][0] != 0.6 {
			t.Errorf("%v gave %v and error %v", copula, unit, err)
		}
	}
}

func BenchmarkRankCopula(b *testing.B) {
	cols := design.Random(random.New(1, 0, "speed"), 50000, 100)
	for b.Loop() {
		RankCopula(cols)
	}
}
