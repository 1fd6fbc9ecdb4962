package sensitivity

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// leastNoiseBlocks is the fewest blocks in which Noise can judge a continuous input.
const leastNoiseBlocks = 32

// Noise returns the standard deviation of the noise in the outputs y of a design, or 0
// if it shows none. hidden is then how much the model's own variation could hide.
// moves[i] has, for each block, how far input i is in A from
// what it is in B, in probability. discrete marks the inputs whose moves are never small.
//
// A point that is repeated gives the noise outright. Otherwise it is what remains of
// y(A) − y(A_i) as the move shrinks, and is the same for every input: the nugget of a
// variogram. Without noise the mean size of that difference is in proportion to the
// move, for a smooth model and for one with jumps alike.
func (p PickFreeze) Noise(y []float64, moves [][]float64, discrete []bool, declared bool) (sd, hidden float64) {
	// Among the shortest moves the mean difference is a fifth of that among the next
	// without noise, and equal to it with noise alone.
	leastRatio := 0.6
	if declared {
		leastRatio = 0.35
	}
	scaled, blocks := pce.Scale(y), len(moves[0])
	var repeats, nuggets []float64
	ratios, leastVariance := 0.0, math.Inf(1)
	for i, move := range moves {
		order := make([]int, blocks)
		for b := range order {
			if order[b] = b; move[b] == 0 && discrete[i] {
				repeats = append(repeats, p.differences(scaled.Values, i, order[b:b+1])...)
			}
		}
		if discrete[i] || blocks < leastNoiseBlocks {
			continue
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(move[a], move[b]) })
		count := max(leastNoiseBlocks/4, blocks/64)
		near, far := sizesOf(p.differences(scaled.Values, i, order[:count])), sizesOf(p.differences(scaled.Values, i, order[count:4*count]))
		if leastVariance = min(leastVariance, near.variance); far.mean == 0 {
			continue // A program is run once for points that differ only in an input that it does not read.
		}
		// The model's own part of the variance is 21 times as large among the next moves.
		nuggets, ratios = append(nuggets, near.variance-max(0, far.variance-near.variance)/20), ratios+min(1.2, near.mean/far.mean)
		if near.nonzero < 0.25 {
			nuggets[len(nuggets)-1] = 0
		}
	}
	if repeated := sizesOf(repeats); repeated.variance > 0 {
		return scaled.Scale * math.Sqrt(repeated.variance), 0
	}
	hidden = scaled.Scale * math.Sqrt(leastVariance)
	if repeats != nil && blocks >= leastNoiseBlocks {
		hidden = 0
	}
	if nuggets == nil || ratios < leastRatio*float64(len(nuggets)) {
		return 0, hidden
	}
	slices.Sort(nuggets)
	if nuggets[0] <= nuggets[len(nuggets)/2]/10 {
		return 0, hidden // The floor is not common to all the inputs.
	}
	return scaled.Scale * math.Sqrt((nuggets[(len(nuggets)-1)/2]+nuggets[len(nuggets)/2])/2), 0
}

// differences returns y(A_i) − y(A) in some blocks, and its mirror image where there is one.
func (p PickFreeze) differences(y []float64, input int, blocks []int) (all []float64) {
	size := p.Inputs + 2
	if p.Mirrored {
		size += p.Inputs
	}
	for _, b := range blocks {
		block := y[b*size:]
		if all = append(all, block[2+input]-block[0]); p.Mirrored {
			all = append(all, block[2+p.Inputs+input]-block[1])
		}
	}
	return all
}

// sizes sums up differences: their mean size, half their mean square, and the share that are not 0.
type sizes struct{ mean, variance, nonzero float64 }

func sizesOf(differences []float64) (s sizes) {
	n := float64(len(differences))
	for _, d := range differences {
		if s.mean, s.variance = s.mean+math.Abs(d)/n, s.variance+d*d/(2*n); d != 0 {
			s.nonzero += 1 / n
		}
	}
	return s
}
