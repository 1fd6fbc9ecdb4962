package hotspot

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

// neighbours is how many of the nearest runs vote on a point. The k-th has the weight 1/k.
const neighbours = 5

// A Region is where a model fails, as the runs nearest to each point tell.
type Region struct {
	columns [][]float64
	failed  []bool
	count   int
	// used lists the columns in whose ranks distance is measured.
	used []int
}

// Clustered reports whether Find or FindBox finds anything.
func Clustered(columns [][]float64, failed []int) bool {
	_, inBox := FindBox(columns, failed)
	return inBox || Find(columns, failed) != nil
}

// FindRegion returns nil unless the failures cluster. It measures distance in the
// few columns that best predict whether a run left out fails, chosen one by one.
// The runs must be in random order, as that settles ties.
func FindRegion(columns [][]float64, failed []int) *Region {
	const mostCandidates, mostUsed = 8, 4
	if !Clustered(columns, failed) {
		return nil
	}
	r := &Region{columns: columns, failed: make([]bool, len(columns[0])), count: len(failed)}
	for _, row := range failed {
		r.failed[row] = true
	}
	candidates := byEvidence(columns, failed)
	candidates = candidates[:min(len(candidates), mostCandidates)]
	for least := math.Inf(1); len(r.used) < mostUsed; {
		before := r.used
		for _, j := range candidates {
			if slices.Contains(before, j) {
				continue
			}
			trial := *r
			trial.used = append(slices.Clone(before), j)
			if score := trial.brier(); score < least {
				least, r.used = score, trial.used
			}
		}
		if len(r.used) == len(before) {
			break
		}
	}
	return r
}

// brier returns the squared error of the votes on each run by the others.
func (r *Region) brier() (sum float64) {
	runs := r.ranks(r.columns)
	for i, failed := range r.failed {
		miss, _ := r.vote(runs, runs, i, i)
		if failed {
			miss = 1 - miss
		}
		sum += float64(miss * miss)
	}
	return sum
}

func (r *Region) ranks(columns [][]float64) (ranks [][]float64) {
	for _, j := range r.used {
		ranks = append(ranks, rank.Shares(columns[j], r.columns[j]))
	}
	return ranks
}

// vote returns the weighted share of failures among the runs nearest to a row of
// points, and the nearest of all. It leaves out the run except.
func (r *Region) vote(runs, points [][]float64, row, except int) (share float64, nearest int) {
	var closest [neighbours]int
	distances := slices.Repeat([]float64{math.Inf(1)}, neighbours)
	for i := range r.failed {
		distance := 0.0
		for j, column := range runs {
			gap := column[i] - points[j][row]
			distance += float64(gap * gap)
		}
		for k := neighbours - 1; k >= 0 && distance < distances[k] && i != except; k-- {
			if k+1 < neighbours {
				distances[k+1], closest[k+1] = distances[k], closest[k]
			}
			distances[k], closest[k] = distance, i
		}
	}
	all := 0.0
	for k, i := range closest {
		if all += 1 / float64(k+1); r.failed[i] {
			share += 1 / float64(k+1)
		}
	}
	return share / all, closest[0]
}

// Share returns the share of the points that lie in the region. It is 0 if their
// nearest runs fail no more often than the rest, as scattered failures may win a vote.
func (r *Region) Share(points [][]float64) float64 {
	const level = 0.05
	runs, ranks := r.ranks(r.columns), r.ranks(points)
	near, nearFailed, inside := map[int]bool{}, 0, 0
	for row := range points[0] {
		share, nearest := r.vote(runs, ranks, row, -1)
		if share > 0.5 {
			inside++
		}
		if !near[nearest] && r.failed[nearest] {
			nearFailed++
		}
		near[nearest] = true
	}
	if 2*len(near) < len(r.failed) && Chance(len(r.failed), r.count, len(near), nearFailed) > level {
		return 0
	}
	return float64(inside) / float64(len(points[0]))
}

// Chance returns the probability that f or more of m given points fail, where k of
// all n fail at random. It is 1 for any f up to the mean.
func Chance(n, k, m, f int) float64 { return math.Exp(logTail(n, k, m, f)) }
