package dist

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// histogram is a density that is flat in each bin: a tabulated one with two knots at each inner edge.
type histogram struct {
	law
	edges, heights []float64
}

// newHistogram gives each bin a probability in proportion to its weight, whatever its width.
func newHistogram(edges, weights []float64) (law, error) {
	switch {
	case len(edges) < 2:
		return nil, errors.New("has no bin. Give two or more edges, as in histogram([0, 1, 2], [3, 1]).")
	case len(weights) != len(edges)-1:
		return nil, fmt.Errorf("has %d edges but %d weights. Give one weight for each bin between two edges, which makes %d.", len(edges), len(weights), len(edges)-1)
	case !finite(edges[len(edges)-1] - edges[0]):
		return nil, errTooWide
	}
	if err := checkWeights(edges[1:], weights); err != nil {
		return nil, err
	}
	heights, largest := make([]float64, len(weights)), slices.Max(weights)
	for i, w := range weights {
		if edges[i] >= edges[i+1] {
			return nil, fmt.Errorf("has the edge %s after %s. Give edges that increase.", number(edges[i+1]), number(edges[i]))
		}
		if heights[i] = w / largest / (edges[i+1] - edges[i]); !finite(heights[i]) {
			return nil, errTooNarrow
		}
	}
	return (&histogram{edges: edges, heights: heights}).restrict(edges[0], edges[len(edges)-1])
}

func (h *histogram) restrict(lo, hi float64) (_ law, err error) {
	// Empty bins at either end are no part of the support.
	empty := func(i int) bool { return h.heights[i] == 0 || h.edges[i+1] <= lo || h.edges[i] >= hi }
	first, last := 0, len(h.heights)-1
	for first <= last && empty(first) {
		first++
	}
	if first > last || lo >= hi {
		return nil, errNoMass
	}
	for empty(last) {
		last--
	}
	kept := &histogram{edges: slices.Clone(h.edges[first : last+2]), heights: h.heights[first : last+1]}
	kept.edges[0], kept.edges[len(kept.heights)] = max(lo, h.edges[first]), min(hi, h.edges[last+1])
	var knots, heights []float64
	for i, height := range kept.heights {
		knots, heights = append(knots, kept.edges[i], kept.edges[i+1]), append(heights, height, height)
	}
	kept.law, err = onGrid(knots, heights, false, math.Inf(-1), math.Inf(1))
	return kept, err
}

// EmptyBins returns, in order, the open intervals inside the support of a histogram that hold no probability.
func EmptyBins(d Dist) (gaps [][2]float64) {
	of, origin := Unshifted(d)
	if h, ok := of.(*described).law.(*histogram); ok {
		for i, height := range h.heights {
			if height == 0 {
				gaps = append(gaps, [2]float64{h.edges[i] + origin, h.edges[i+1] + origin})
			}
		}
	}
	return gaps
}
