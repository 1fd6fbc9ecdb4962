package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// marginals draws the density of each cloud on axis j, all to one scale.
func (g *matrix) marginals(j int, f frame) {
	var densities [][]float64
	peak := 0.0
	edges := g.edges(j, f.x)
	for _, c := range g.Clouds {
		d := shares(c.column(j), f.x, edges)
		densities, peak = append(densities, d), max(peak, slices.Max(d))
	}
	for k, d := range densities {
		if slices.Max(d) == 0 {
			continue
		}
		var path vg.Path
		x := func(i int) float64 { return f.left + edges[i]*f.width() }
		path.Move(pt(x(0), f.bottom))
		for i, v := range d {
			y := f.bottom - 0.94*f.height()*v/peak
			path.Line(pt(x(i), y))
			path.Line(pt(x(i+1), y))
		}
		path.Line(pt(x(len(d)), f.bottom))
		l := g.looks[k]
		g.add(path, paint{fill: translucent(l.colour, 0.22), stroke: l.colour, width: 1.2, dash: l.dash})
	}
}

// edges returns equal bins as shares of the axis: one for each category or small integer, and
// otherwise as many over the data as the smallest cloud can fill.
func (g *matrix) edges(j int, s scale) []float64 {
	lo, hi, bins := math.Inf(1), math.Inf(-1), 24
	for _, c := range g.Clouds {
		for _, v := range c.column(j) {
			if finite(v) {
				lo, hi = min(lo, v), max(hi, v)
			}
		}
		if n := len(c.column(j)); n > 0 {
			bins = min(bins, max(6, int(1.5*math.Cbrt(float64(n)))))
		}
	}
	switch {
	case lo > hi:
		return []float64{0, 1}
	case (s.whole || len(s.Labels) > 0) && hi-lo < 50:
		lo, hi, bins = lo-0.5, hi+0.5, int(hi-lo)+1
	case s.share(hi)-s.share(lo) < 1e-6:
		return []float64{max(0, s.share(lo)-0.03), min(1, s.share(lo)+0.03)}
	}
	edges := make([]float64, bins+1)
	for i := range edges {
		edges[i] = s.share(lo + (hi-lo)*float64(i)/float64(bins))
	}
	return edges
}

// shares is the fraction of the values that falls in each bin.
func shares(values []float64, s scale, edges []float64) []float64 {
	counts, total := make([]float64, len(edges)-1), 0.0
	for _, v := range values {
		if finite(v) {
			i, _ := slices.BinarySearch(edges[1:len(edges)-1], s.share(v))
			counts[i]++
			total++
		}
	}
	for i := range counts {
		counts[i] /= max(1, total)
	}
	return counts
}
