package hotspot

import (
	"cmp"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

// slabs is how many parts of equal count an input is cut into, for the sides of a box.
const slabs = 12

// A Box is a range of each of two inputs, with the points and failures that lie in both.
type Box struct {
	Sides          [2]Side
	Points, Failed int
}

// A Side is an interval of one input. An open end is infinite.
type Side struct {
	Input  int
	Lo, Hi float64
}

// FindBox returns the box that holds more failures than chance allows, unless a range
// of one input tells as much. Its sides are tried on a grid that does
// not depend on the failures, so their count is hypergeometric. Corners and other
// boxes each get a quarter of Level, shared out by Bonferroni's inequality.
func FindBox(columns [][]float64, failed []int) (box Box, found bool) {
	const mostInputs, clearer = 12, 5 // in the logarithm of a p-value
	if len(columns) < 2 || len(failed) == 0 || len(failed) == len(columns[0]) {
		return box, false
	}
	inputs := byEvidence(columns, failed)
	inputs = inputs[:min(len(inputs), mostInputs)]
	slices.Sort(inputs)
	slab := map[int][]float64{}
	for _, j := range inputs {
		slab[j] = rank.Shares(columns[j], columns[j])
		for i, share := range slab[j] {
			slab[j][i] = math.Floor(slabs * share)
		}
	}
	best := math.Log(Level / 2 / float64(len(columns)*(len(columns)-1)))
	for a, i := range inputs {
		for _, j := range inputs[a+1:] {
			if spans, logP := scanBoxes(slab[i], slab[j], failed); logP < best {
				best, found, box = logP, true, Box{Sides: [2]Side{{i, spans[0][0], spans[0][1]}, {j, spans[1][0], spans[1][1]}}}
			}
		}
	}
	if !found {
		return box, false
	}
	box = box.around(columns, slab, failed)
	ranges := Find(columns, failed)
	return box, ranges == nil || logTail(len(columns[0]), len(failed), box.Points, box.Failed) < ranges[0].logP-clearer
}

// byEvidence orders the inputs by how clearly the failures gather in a range of each.
func byEvidence(columns [][]float64, failed []int) (inputs []int) {
	evidence := make([]float64, len(columns))
	for j, column := range columns {
		best, _ := scan(column, failed)
		inputs, evidence[j] = append(inputs, j), best.logP
	}
	slices.SortStableFunc(inputs, func(a, b int) int { return cmp.Compare(evidence[a], evidence[b]) })
	return inputs
}

// scanBoxes returns the half-open spans of slabs of the least likely box, and the
// logarithm of its p-value times the number of boxes of its sort.
func scanBoxes(u, v []float64, failed []int) (best [2][2]float64, least float64) {
	var points, lost counts
	for i := range u {
		points.add(u[i], v[i])
	}
	for _, i := range failed {
		lost.add(u[i], v[i])
	}
	var spans [][2]int
	for lo := range slabs {
		for hi := lo + 1; hi <= slabs && hi-lo < slabs; hi++ {
			spans = append(spans, [2]int{lo, hi})
		}
	}
	points.accumulate()
	lost.accumulate()
	open := func(s [2]int) bool { return s[0] == 0 || s[1] == slabs }
	for _, s := range spans {
		for _, t := range spans {
			tried := len(spans) * len(spans)
			if open(s) && open(t) {
				tried = 4 * (slabs - 1) * (slabs - 1)
			}
			if logP := logTail(len(u), len(failed), points.within(s, t), lost.within(s, t)) + math.Log(float64(tried)); logP < least {
				least, best = logP, [2][2]float64{{float64(s[0]), float64(s[1])}, {float64(t[0]), float64(t[1])}}
			}
		}
	}
	return best, least
}

// counts is a summed-area table over the slabs of two inputs.
type counts [slabs + 1][slabs + 1]int

func (c *counts) add(u, v float64) { c[int(u)+1][int(v)+1]++ }

func (c *counts) accumulate() {
	for i := 1; i <= slabs; i++ {
		for j := 1; j <= slabs; j++ {
			c[i][j] += c[i-1][j] + c[i][j-1] - c[i-1][j-1]
		}
	}
}

func (c *counts) within(s, t [2]int) int {
	return c[s[1]][t[1]] - c[s[0]][t[1]] - c[s[1]][t[0]] + c[s[0]][t[0]]
}

// around turns a box of slabs into the smallest box of values that holds the same failures.
func (b Box) around(columns [][]float64, slab map[int][]float64, failed []int) Box {
	inside := slices.DeleteFunc(slices.Clone(failed), func(row int) bool {
		return slices.ContainsFunc(b.Sides[:], func(s Side) bool { return slab[s.Input][row] < s.Lo || slab[s.Input][row] >= s.Hi })
	})
	tight := Box{Failed: len(inside)}
	for k, s := range b.Sides {
		column := columns[s.Input]
		side := Side{s.Input, math.Inf(1), math.Inf(-1)}
		for _, row := range inside {
			side.Lo, side.Hi = min(side.Lo, column[row]), max(side.Hi, column[row])
		}
		if s.Lo <= slices.Min(slab[s.Input]) {
			side.Lo = math.Inf(-1)
		} else if s.Hi > slices.Max(slab[s.Input]) {
			side.Hi = math.Inf(1)
		}
		tight.Sides[k] = side
	}
	for row := range columns[0] {
		if !slices.ContainsFunc(tight.Sides[:], func(s Side) bool { return columns[s.Input][row] < s.Lo || columns[s.Input][row] > s.Hi }) {
			tight.Points++
		}
	}
	return tight
}
