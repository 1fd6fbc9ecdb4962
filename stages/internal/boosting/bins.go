package boosting

import (
	"math"
	"slices"
)

// edgesOf returns values between those of a column, with about as many rows in each bin.
func edgesOf(column []float64) (edges []float64) {
	const sample = 1 << 14
	sorted := slices.Sorted(slices.Values(column[:min(len(column), sample)]))
	if distinct := slices.Compact(slices.Clone(sorted)); len(distinct) <= bins {
		sorted = distinct
	}
	for k := 1; k < bins; k++ {
		below := sorted[max(0, k*len(sorted)/bins-1)]
		if next, _ := slices.BinarySearch(sorted, math.Nextafter(below, math.Inf(1))); next < len(sorted) {
			edges = append(edges, below/2+sorted[next]/2)
		}
	}
	return slices.Compact(edges)
}

const guideCells = 4096

// A binner finds bins by a guide table over the edges' range, in which most cells hold no edge.
type binner struct {
	edges         []float64
	origin, scale float64
	// below counts the edges in earlier cells.
	below [guideCells + 1]byte
}

func newBinner(edges []float64) *binner {
	b := &binner{edges: edges}
	if len(edges) > 1 {
		b.origin, b.scale = edges[0], (guideCells-1)/(edges[len(edges)-1]-edges[0])
	}
	for _, edge := range edges {
		b.below[b.cell(edge)+1]++
	}
	for k := range guideCells {
		b.below[k+1] += b.below[k]
	}
	return b
}

func (b *binner) cell(v float64) int {
	if at := (v - b.origin) * b.scale; at >= guideCells {
		return guideCells - 1
	} else if at > 0 {
		return int(at)
	}
	return 0
}

func (b *binner) bin(dst []byte, column []float64) {
	for i, v := range column {
		k := b.cell(v)
		at := b.below[k]
		for end := b.below[k+1]; at < end && b.edges[at] < v; {
			at++
		}
		dst[i] = at
	}
}
