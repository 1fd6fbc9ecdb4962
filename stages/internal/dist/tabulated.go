package dist

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/tailwise-uq/tailwise/stages/internal/strictmath"
)

// guideSize is a power of two, so that scaling a probability by it is exact.
const guideSize = 1024

// tabulated is a law whose density is piecewise linear in t, which is x or ln x.
type tabulated struct {
	knots      []float64 // ascending values of t
	heights    []float64 // the density at the knots, not normalised
	cumulative []float64 // P(T <= knots[i])
	guide      []int     // guide[k] is the cell of the probability k/guideSize
	area       float64
	log        bool
	lo, hi     float64 // the support, in x
	mean, sd   float64
}

func newTriangular(p []float64) (law, error) {
	lo, mode, hi := p[0], p[1], p[2]
	switch err := interval(lo, hi); {
	case err != nil:
		return nil, err
	case mode < lo || mode > hi:
		return nil, fmt.Errorf("has its mode %s outside its bounds. Write triangular(lo, mode, hi), in that order.", number(mode))
	case mode == lo:
		return newTabulated([]float64{lo, hi}, []float64{1, 0}, false)
	case mode == hi:
		return newTabulated([]float64{lo, hi}, []float64{0, 1}, false)
	}
	return newTabulated(p, []float64{0, 1, 0}, false)
}

func newTabulated(knots, heights []float64, log bool) (law, error) {
	if err := checkWeights(knots, heights); err != nil {
		return nil, err
	}
	if len(knots) < 2 || !slices.IsSorted(knots) || len(slices.Compact(slices.Clone(knots))) < len(knots) {
		return nil, errors.New("has no grid. Give two or more values, strictly increasing.")
	}
	first, last := knots[0], knots[len(knots)-1]
	if !finite(last-first) || log && max(-first, last) > logRange {
		return nil, errTooWide
	}
	return onGrid(knots, heights, log, math.Inf(-1), math.Inf(1))
}

// onGrid builds the law. Its support is also held within [lo, hi], which exp(ln x) could leave by rounding.
func onGrid(knots, heights []float64, log bool, lo, hi float64) (law, error) {
	for len(knots) > 2 && heights[0] == 0 && heights[1] == 0 {
		knots, heights = knots[1:], heights[1:]
	}
	for n := len(knots); n > 2 && heights[n-1] == 0 && heights[n-2] == 0; n-- {
		knots, heights = knots[:n-1], heights[:n-1]
	}
	d := &tabulated{knots: slices.Clone(knots), log: log, cumulative: make([]float64, len(knots))}
	tallest := slices.Max(heights)
	for _, h := range heights {
		d.heights = append(d.heights, h/tallest)
	}
	for i := 1; i < len(knots); i++ {
		d.area = affine(d.area, knots[i]-knots[i-1], (d.heights[i-1]+d.heights[i])/2)
		d.cumulative[i] = d.area
	}
	if !(d.area > 0) {
		return nil, errNoMass
	}
	for i := range d.cumulative {
		d.cumulative[i] /= d.area
	}
	d.guide = make([]int, guideSize+1)
	for k := range d.guide {
		d.guide[k] = sort.SearchFloat64s(d.cumulative[1:len(knots)-1], float64(k)/guideSize)
	}
	d.lo, d.hi = max(lo, d.toX(knots[0])), min(hi, d.toX(knots[len(knots)-1]))
	d.mean, d.sd = ruleMoments(d.rule(1))
	return d, nil
}

func (d *tabulated) toX(t float64) float64 {
	if d.log {
		return strictmath.Exp(t)
	}
	return t
}

func (d *tabulated) toT(x float64) float64 {
	if d.log {
		x = strictmath.Log(x)
	}
	return clamp(x, d.knots[0], d.knots[len(d.knots)-1])
}

// locate returns the cell that holds t, and the density at t.
func (d *tabulated) locate(t float64) (cell int, height float64) {
	i := sort.SearchFloat64s(d.knots[1:len(d.knots)-1], t)
	u := (t - d.knots[i]) / (d.knots[i+1] - d.knots[i])
	return i, d.heightIn(i, u)
}

// heightIn is the density at the fraction u of a cell.
func (d *tabulated) heightIn(cell int, u float64) float64 {
	return float64((1-u)*d.heights[cell]) + float64(u*d.heights[cell+1])
}

func (d *tabulated) Support() (lo, hi float64)   { return d.lo, d.hi }
func (d *tabulated) Moments() (mean, sd float64) { return d.mean, d.sd }

func (d *tabulated) CDF(x float64) float64 {
	switch {
	case x <= d.lo:
		return 0
	case x >= d.hi:
		return 1
	}
	t := d.toT(x)
	i, height := d.locate(t)
	return min(d.cumulative[i]+(t-d.knots[i])*(d.heights[i]+height)/2/d.area, d.cumulative[i+1])
}

func (d *tabulated) Quantile(p float64) float64 {
	switch {
	case p <= 0:
		return d.lo
	case p >= 1:
		return d.hi
	case math.IsNaN(p):
		return p
	}
	i := d.cellOf(p)
	left, right := d.knots[i], d.knots[i+1]
	mass := d.cumulative[i+1] - d.cumulative[i]
	var t float64
	// Solving from the cell's lower end leaves nothing to cancel.
	if low, high := d.heights[i], d.heights[i+1]; low <= high {
		t = affine(left, right-left, rampQuantile(low, high, (p-d.cumulative[i])/mass))
	} else {
		t = affine(right, left-right, rampQuantile(high, low, (d.cumulative[i+1]-p)/mass))
	}
	return clamp(d.toX(clamp(t, left, right)), d.lo, d.hi)
}

// cellOf returns the first cell whose upper end has the probability p or more,
// by the guide table of Chen and Asau (1974). p must lie in (0, 1).
func (d *tabulated) cellOf(p float64) int {
	k := int(p * guideSize)
	lo, hi := d.guide[k], d.guide[k+1]
	return lo + sort.SearchFloat64s(d.cumulative[1+lo:1+hi], p)
}

// rampQuantile inverts the CDF of a density that rises from low to high across
// [0, 1]: it solves p = a u + (1-a) u², where a = 2 low/(low+high).
func rampQuantile(low, high, p float64) float64 {
	if p == 0 {
		return 0
	}
	a := 2 * low / (low + high)
	return 2 * p / (a + math.Sqrt(float64(a*a)+float64(4*(1-a)*p)))
}

func (d *tabulated) restrict(lo, hi float64) (law, error) {
	from, to := d.toT(lo), d.toT(hi)
	_, first := d.locate(from)
	_, last := d.locate(to)
	knots, heights := []float64{from}, []float64{first}
	for i, t := range d.knots {
		if t > from && t < to {
			knots, heights = append(knots, t), append(heights, d.heights[i])
		}
	}
	return onGrid(append(knots, to), append(heights, last), d.log, lo, hi)
}

// rule puts a Gauss rule on each cell. It is exact for a grid of x; on a grid
// of ln x it takes more nodes, and panels short enough that exp is nearly linear.
func (d *tabulated) rule(degree int) (nodes, weights []float64) {
	order, longest := degree+2, math.MaxFloat64
	if d.log {
		order, longest = degree+6, 0.25
	}
	unit, unitWeights := legendre(order)
	nodes, weights = make([]float64, 0, order*len(d.knots)), make([]float64, 0, order*len(d.knots))
	for i := range len(d.knots) - 1 {
		width := d.knots[i+1] - d.knots[i]
		panels := math.Floor(width/longest) + 1
		for panel := range int(panels) {
			for j, node := range unit {
				u := (float64(panel) + node) / panels
				if w := unitWeights[j] * d.heightIn(i, u) * (width / d.area) / panels; w > 0 {
					nodes = append(nodes, clamp(d.toX(affine(d.knots[i], width, u)), d.lo, d.hi))
					weights = append(weights, w)
				}
			}
		}
	}
	return nodes, weights
}
