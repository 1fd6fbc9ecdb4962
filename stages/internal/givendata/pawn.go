package givendata

import (
	"context"
	"slices"
)

// PAWNSlices returns 10, or fewer where that leaves a slice under 10 rows.
func PAWNSlices(rows int) int { return min(10, rows/10) }

// PAWN returns for each input the median, over its slices, of the Kolmogorov-Smirnov distance between
// the output in the slice and in all rows (Pianosi and Wagener, 2018). It needs LeastRows.
func PAWN(ctx context.Context, x []Input, y []float64) ([]Shift, error) {
	y, parts, err := byOutput(ctx, x, y, PAWNSlices(len(y)))
	if err != nil {
		return nil, err
	}
	found, err := resample(ctx, func(weights []float64) func(partition) float64 {
		whole := newStaircase(y, weights)
		return func(p partition) float64 {
			d := whole.distances(p)
			return (d[(len(d)-1)/2] + d[len(d)/2]) / 2
		}
	}, parts)
	whole, shifts := newStaircase(y, ones(len(y))), make([]Shift, len(found))
	for j, r := range found {
		// The bootstrap misses much of what noise adds to a largest distance. An idle input's is all noise.
		if shifts[j] = r.shift(parts[j], 0, r.idle, 0); len(parts[j].sizes) > 1 {
			shifts[j].Maximum = slices.Max(whole.distances(parts[j]))
		}
	}
	return shifts, err
}

// A staircase is the distribution function of weighted rows, just before and at each row's output.
type staircase struct{ weights, before, at []float64 }

// newStaircase needs a sorted y, and weights that sum to its length.
func newStaircase(y, weights []float64) staircase {
	n, seen := len(y), 0.0
	s := staircase{weights, make([]float64, n), make([]float64, n)}
	for i := range y {
		if s.before[i] = seen / float64(n); i > 0 && y[i] == y[i-1] {
			s.before[i] = s.before[i-1]
		}
		seen += weights[i]
		s.at[i] = seen / float64(n)
	}
	for i := n - 2; i >= 0; i-- {
		if y[i] == y[i+1] {
			s.at[i] = s.at[i+1]
		}
	}
	return s
}

// distances returns, in order, that of each slice that has rows. One pass serves all
// slices, since each is furthest from the whole just before or at one of its own rows.
func (s staircase) distances(p partition) (all []float64) {
	totals := p.totals(s.weights)
	seen, gaps := make([]float64, len(totals)), make([]float64, len(totals))
	for i, c := range p.slice {
		behind := float64(s.before[i]*totals[c]) - seen[c]
		seen[c] += s.weights[i]
		if behind > gaps[c] {
			gaps[c] = behind
		}
		if ahead := seen[c] - float64(s.at[i]*totals[c]); ahead > gaps[c] {
			gaps[c] = ahead
		}
	}
	for c, total := range totals {
		if total > 0 {
			all = append(all, gaps[c]/total)
		}
	}
	slices.Sort(all)
	return all
}
