package sensitivity

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

// AliasedShare returns the share of the variance between Morris trajectories that one
// input's place explains, if its effects are too small for that, and otherwise 0. The
// step then spans a period of the output. column is the input, one of so many.
//
// A function of one uniform input has a variance of at most E[f′²]/π² (Poincaré's
// inequality), so effects that stand for f′ cannot be far smaller. That the place
// matters at all is tested on ranks, at 1% over all the inputs.
func AliasedShare(column, y, effects []float64, inputs int) float64 {
	const level, poincareWithMargin = 0.01, 4
	scaled, n := pce.Scale(y), len(effects)
	places, means := make([]float64, n), make([]float64, n)
	for t := range n {
		lo, hi := t*(inputs+1), (t+1)*(inputs+1)
		places[t], means[t] = slices.Min(column[lo:hi]), stat.Mean(scaled.Values[lo:hi], nil)
	}
	places = rank.Shares(places, places)
	slope := linalg.Norm(effects) / scaled.Scale / math.Sqrt(float64(n))
	resolutions, share := []int{2, 3, 4, 8}, 0.0
	for _, parts := range resolutions {
		if _, chance := explained(places, rank.Shares(means, means), parts); chance < level/float64(inputs*len(resolutions)) {
			own, _ := explained(places, means, parts)
			share = max(share, own)
		}
	}
	if share*stat.Variance(means, nil) > slope*slope/poincareWithMargin {
		return share
	}
	return 0
}

// explained is a one-way analysis of the variance of y, in equal parts of places in (0, 1).
// It returns the adjusted R², and the p-value of the F test.
func explained(places, y []float64, parts int) (share, chance float64) {
	sums, counts := make([]float64, parts), make([]float64, parts)
	mean, variance := stat.MeanVariance(y, nil)
	for i, place := range places {
		k := int(place * float64(parts))
		sums[k], counts[k] = sums[k]+y[i]-mean, counts[k]+1
	}
	n, groups, between := float64(len(y)), 0.0, 0.0
	for k, count := range counts {
		if count > 0 {
			groups, between = groups+1, between+sums[k]*sums[k]/count
		}
	}
	if groups < 2 || n < 3*groups || !(variance > 0) {
		return 0, 1
	}
	within := max((n-1)*variance-between, 1e-12*variance) / (n - groups)
	return 1 - within/variance, distuv.F{D1: groups - 1, D2: n - groups}.Survival(between / (groups - 1) / within)
}
