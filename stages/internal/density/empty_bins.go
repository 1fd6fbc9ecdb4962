package density

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

// aroundEmptyBins estimates a law as if the parent's empty bins were closed up, and then opens them
// again, so that the kernel puts no point where the parent has none. The result is a fine histogram.
func aroundEmptyBins(sorted []float64, parent dist.Dist, gaps [][2]float64, bw Bandwidth) (spec dist.Spec, width float64) {
	closeUp := func(x float64) float64 {
		removed := 0.0
		for _, gap := range gaps {
			removed += max(min(x, gap[1])-gap[0], 0)
		}
		return x - removed
	}
	lo, hi := parent.Support()
	points := domain{lo: lo, hi: hi}.place(sorted)
	for i, x := range points {
		points[i] = closeUp(x)
	}
	slices.Sort(points) // Rounding may have swapped neighbours.
	if points[0] == points[len(points)-1] {
		return frequencies(sorted), 0
	}
	width = bw.width(points)
	nodes, heights := tabulate(points, width, lo, closeUp(hi))
	closed, err := dist.New(dist.Spec{Family: "tabulated", Values: nodes, Weights: heights})
	if err != nil {
		return frequencies(sorted), 0 // The values differ only by rounding.
	}
	var edges []float64
	for _, gap := range gaps {
		edges = append(edges, gap[0], gap[1])
	}
	for _, x := range nodes {
		for _, gap := range gaps {
			if x > gap[0] {
				x += gap[1] - gap[0]
			}
		}
		edges = append(edges, min(x, hi))
	}
	slices.Sort(edges)
	spec = dist.Spec{Family: "histogram", Values: slices.Compact(edges), Kernel: true}
	for i, right := range spec.Values[1:] {
		left, weight := spec.Values[i], 0.0
		if !slices.ContainsFunc(gaps, func(gap [2]float64) bool { return left >= gap[0] && right <= gap[1] }) {
			weight = max(closed.CDF(closeUp(right))-closed.CDF(closeUp(left)), 0)
		}
		spec.Weights = append(spec.Weights, weight)
	}
	return spec, width
}
