package density

import "math"

const (
	cutWidths     = 4   // how far the estimate extends past a point
	kernelWidths  = 6   // beyond which the kernel is under 2e-8 of its peak
	cellsPerWidth = 4   // at least; tabulating then widens the kernel by at most 1%
	minCells      = 512 // in all
)

// leastWidth, relative to a value, spans enough floats to make a continuous law.
const leastWidth = 0x1p-40

// island is a run of points whose kernels overlap, and the interval they cover.
// Each has its own grid, so a far outlier does not coarsen the rest.
type island struct {
	points        []float64
	lo, hi, width float64
}

// tabulate returns the nodes and heights of the kernel estimate of the sorted
// points, reflected at lo and hi.
func tabulate(points []float64, width, lo, hi float64) (nodes, heights []float64) {
	// Reflection has flattened the estimate long before this; more only costs time.
	islands := findIslands(points, min(width, 2*(hi-lo)), lo, hi)
	var covered float64
	for _, is := range islands {
		covered += is.hi - is.lo
	}
	for _, is := range islands {
		cells := is.cells(covered)
		step := (is.hi - is.lo) / float64(cells)
		mass := smooth(is.bin(cells), is.width/step)
		// An end node stands for half a cell at a bound; in the open it closes the island.
		mass[0], mass[cells] = endMass(mass[0], is.lo == lo), endMass(mass[cells], is.hi == hi)
		for i, m := range mass {
			nodes = append(nodes, is.lo+float64(i)*step)
			heights = append(heights, m/float64(len(points))/step)
		}
		nodes[len(nodes)-1] = is.hi
	}
	return nodes, heights
}

func endMass(mass float64, atBound bool) float64 {
	if atBound {
		return 2 * mass
	}
	return 0
}

func findIslands(points []float64, width, lo, hi float64) []island {
	var islands []island
	start := 0
	for i, x := range points {
		h := max(width, math.Abs(x)*leastWidth)
		from, to := max(x-cutWidths*h, lo), min(x+cutWidths*h, hi)
		if i == 0 || from > islands[len(islands)-1].hi {
			islands, start = append(islands, island{lo: from}), i
		}
		is := &islands[len(islands)-1]
		is.points, is.hi, is.width = points[start:i+1], to, max(is.width, h)
	}
	return islands
}

// cells returns the island's share of minCells, as far as floats can tell the
// nodes apart, or more if the kernel needs them.
func (is island) cells(covered float64) int {
	length := is.hi - is.lo
	distinct := length / (max(math.Abs(is.lo), math.Abs(is.hi)) * 0x1p-49)
	share := min(minCells*(length/covered), distinct)
	return int(math.Ceil(max(share, cellsPerWidth*(length/is.width), 1)))
}

// bin shares each point between its two nearest nodes, keeping its mean.
func (is island) bin(cells int) []float64 {
	mass := make([]float64, cells+1)
	for _, x := range is.points {
		position := (x - is.lo) / (is.hi - is.lo) * float64(cells)
		i := min(int(position), cells-1)
		mass[i] += float64(i+1) - position
		mass[i+1] += position - float64(i)
	}
	return mass
}

// smooth spreads each node's mass by a Gaussian whose width is given in cells,
// folding back what passes either end as often as it takes.
func smooth(mass []float64, width float64) []float64 {
	reach := int(kernelWidths * width)
	kernel := make([]float64, 2*reach+1)
	for k := range kernel {
		kernel[k] = normalDensity(float64(k-reach)/width) / width
	}
	spread := make([]float64, len(mass)+2*reach)
	for i, m := range mass {
		for k, weight := range kernel {
			spread[i+k] += m * weight
		}
	}
	folded := make([]float64, len(mass))
	period := 2 * (len(mass) - 1)
	for i, m := range spread {
		j := max(i-reach, reach-i) % period
		folded[min(j, period-j)] += m
	}
	return folded
}
