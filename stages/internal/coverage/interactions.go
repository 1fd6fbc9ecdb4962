// Package coverage finds what a set of runs cannot show of a distribution: the
// interactions that sweeps miss, and the regions and correlations that rows lack.
package coverage

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// level bounds the chance that a test here faults runs drawn from the distribution.
const level = 1e-3

// JointMoves counts the runs that move two or more inputs away from their medians.
// The runs are sweeps if those are few, and fewer than the pairs of inputs. u holds
// each input's values as probabilities.
func JointMoves(u [][]float64) (count int, sweeps bool) {
	const still = 0.05 // of the input's range
	moved, swept := make([]int, len(u[0])), 0
	for _, column := range u {
		sorted := slices.Sorted(slices.Values(column))
		median, span := sorted[len(sorted)/2], sorted[len(sorted)-1]-sorted[0]
		for i, v := range column {
			if math.Abs(v-median) > still*span {
				moved[i]++
			}
		}
		if len(slices.Compact(sorted)) > 2 {
			swept++
		}
	}
	for _, inputs := range moved {
		if inputs > 1 {
			count++
		}
	}
	// Switches that are seldom on rarely move together by nature.
	return count, (swept > 1 || count == 0 && len(u) > 2) && 5*count <= len(moved) && count < len(u)*(len(u)-1)/2
}

// BlindPairs returns pairs of inputs whose product, on the runs, is all but a sum of the
// two. No fit can then tell their interaction from their own effects. That holds
// for sweeps about one point, and about a point that moves between sweeps.
// away[j] is the chance that input j is not at its likeliest value.
func BlindPairs(u [][]float64, away []float64) (blind [][2]int) {
	const screened, most = 32, 1000
	n, pairs := len(u[0]), float64(len(u)*(len(u)-1)/2)
	if n <= 3 {
		return nil
	}
	// A product is about 1 in size. Few runs may come within a wider tolerance by chance.
	tolerance := min(0.3, math.Pow(level/pairs, 1/float64(n-3))/2)
	z := make([][]float64, len(u))
	for j, column := range u {
		lo, hi := slices.Min(column), slices.Max(column)
		for _, v := range column {
			z[j] = append(z[j], math.Sqrt(12)*((v-lo)/(hi-lo)-0.5))
		}
	}
	few := dataset.PickRows(z, random.Fixed("coverage").Choose(n, min(n, screened)))
	for i := 0; i < len(z) && len(blind) < most; i++ {
		for j := i + 1; j < len(z); j++ {
			seldomBoth := max(away[i], away[j]) < 1 && float64(n)*away[i]*away[j] < math.Log(4*pairs/level)
			if seldomBoth || math.IsNaN(z[i][0]+z[j][0]) {
				continue
			}
			if rms, _ := productResidual(few[i], few[j]); rms > tolerance {
				continue
			}
			if _, worst := productResidual(z[i], z[j]); worst <= tolerance {
				blind = append(blind, [2]int{i, j})
			}
		}
	}
	return blind
}

// productResidual returns the size of what is left of a·b after least squares on 1, a and b.
func productResidual(a, b []float64) (rms, worst float64) {
	n := float64(len(a))
	var meanA, meanB, aa, ab, bb, pa, pb float64
	for i := range a {
		meanA, meanB = meanA+a[i]/n, meanB+b[i]/n
	}
	for i := range a {
		s, t := a[i]-meanA, b[i]-meanB
		aa, ab, bb, pa, pb = aa+s*s, ab+s*t, bb+t*t, pa+s*t*s, pb+s*t*t
	}
	const ridge = 1e-9 // for an input that is constant, or a copy of the other
	aa, bb = aa+ridge*n, bb+ridge*n
	det := aa*bb - ab*ab
	slopeA, slopeB := (pa*bb-pb*ab)/det, (pb*aa-pa*ab)/det
	for i := range a {
		s, t := a[i]-meanA, b[i]-meanB
		left := s*t - ab/n - slopeA*s - slopeB*t
		rms, worst = rms+left*left/n, max(worst, math.Abs(left))
	}
	return math.Sqrt(rms), worst
}
