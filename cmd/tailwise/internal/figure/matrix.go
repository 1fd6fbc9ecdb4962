package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	matrixAxes   = 8
	matrixPoints = 5000 // in all panels together, which keeps an SVG near 100 kB
	panelPoints  = 600  // of one cloud in one panel
	panelGap     = 12.0
)

// A matrix is a ScatterMatrix being laid out.
type matrix struct {
	ScatterMatrix
	*scene
	scales          []scale
	rulers          []ruler
	looks           []look
	left, top, side float64
}

func (m ScatterMatrix) draw() *scene {
	n := min(len(m.Axes), matrixAxes)
	if n == 0 || len(m.Clouds) == 0 {
		return notice("No values")
	}
	g := matrix{ScatterMatrix: m, scene: &scene{width: pageWidth + 50*float64(max(0, n-5))}}
	var p palette
	var keys []key
	for _, c := range m.Clouds {
		l := p.next(c.Tone, true)
		g.looks, keys = append(g.looks, l), append(keys, g.seriesKey(c.Name, l, LinePoints))
	}
	if n == 1 {
		unticked := newScale(Axis{Title: "density", Labels: []string{""}})
		f := g.frame(g.scale(0), unticked, keys, 200)
		g.marginals(0, f)
		return g.scene
	}
	g.measure(n)
	g.top = g.legend(keys, g.left)
	for row := range n {
		for column := range row + 1 {
			g.panel(row, column)
		}
	}
	g.axes()
	if n < len(m.Axes) {
		g.write(label{text: fmt.Sprintf("The first %d of %d", n, len(m.Axes)),
			x: g.width - margin, y: g.top + lineHeight, size: tickSize, anchor: end, colour: muted})
	}
	return g.scene
}

func (c Cloud) column(j int) []float64 {
	if j < len(c.Columns) {
		return c.Columns[j]
	}
	return nil
}

func (g *matrix) scale(j int) scale {
	var columns [][]float64
	for _, c := range g.Clouds {
		columns = append(columns, c.column(j))
	}
	a := g.Axes[j]
	a.Log = false
	return newScale(a, columns...)
}

// measure chooses ticks for the smallest panels that their labels could leave, then sizes the panels.
func (g *matrix) measure(n int) {
	const titles, longest = margin + 2*lineHeight + 10, 64
	side := func(labels float64) float64 { return (g.width-margin-titles-labels+panelGap)/float64(n) - panelGap }
	labels := 0.0
	for j := range n {
		s := g.scale(j).between(0, side(longest))
		r := s.ruler(min(55, s.length()/3), smallSize, false)
		if len(s.Labels) > 0 {
			r = s.categories(smallSize, longest)
		}
		if j > 0 {
			labels = max(labels, widest(r.texts(), smallSize))
		}
		g.scales, g.rulers = append(g.scales, s), append(g.rulers, r)
	}
	g.left, g.side = titles+labels, side(labels)
}

func (g *matrix) cell(row, column int) frame {
	left, top := g.left+float64(column)*(g.side+panelGap), g.top+float64(row)*(g.side+panelGap)
	b := box{left, top, left + g.side, top + g.side}
	return frame{b, g.scales[column].between(b.left, b.right), g.scales[row].between(b.bottom, b.top)}
}

func (g *matrix) panel(row, column int) {
	f := g.cell(row, column)
	if row == column {
		g.grid(f, g.rulers[column], ruler{})
		g.marginals(column, f)
		g.add(segment(f.left, f.bottom, f.right, f.bottom), pen(axisGrey, 1))
		return
	}
	g.grid(f, g.rulers[column], g.rulers[row])
	g.add(f.path(), pen(mix(white, axisGrey, 0.6), 1))
	n := len(g.scales)
	limit := min(panelPoints, max(1, matrixPoints/(len(g.Clouds)*n*(n-1)/2)))
	for k, c := range g.Clouds {
		xs, ys := c.column(column), c.column(row)
		var points []vg.Point
		for _, i := range selection(min(len(xs), len(ys)), limit) {
			if p, ok := f.place(xs[i]+f.x.jitter(i, math.Phi), ys[i]+f.y.jitter(i, math.Sqrt2)); ok {
				points = append(points, p)
			}
		}
		l := g.looks[k]
		if c.Tone == Whole && len(g.Clouds) > 1 {
			l.colour = mix(white, l.colour, 0.65)
		}
		g.cloud(points, l, min(2.2, 0.9+g.side/170))
	}
}

// jitter spreads the points of a category over its band, so that they do not hide each other.
func (s scale) jitter(i int, irrational float64) float64 {
	if len(s.Labels) == 0 {
		return 0
	}
	return 0.6 * (math.Mod(float64(i)*irrational, 1) - 0.5)
}

// axes labels the bottom row and the left column. The first row holds only a density.
func (g *matrix) axes() {
	last := len(g.scales) - 1
	depth, level := 0.0, true
	var names []string
	for j, r := range g.rulers {
		depth, names = max(depth, widest(r.texts(), smallSize)), append(names, g.Axes[j].Title)
		level = level && g.scales[j].fitsLevel(r)
	}
	if level {
		depth = smallSize
	}
	names = fitAll(names, tickSize, g.side+panelGap/2)
	for j, r := range g.rulers {
		under, beside := g.cell(last, j), g.cell(j, 0)
		if level {
			g.rowLabels(under.x, r, under.bottom+5+smallSize/2, smallSize)
		} else {
			g.hangingLabels(under.x, r, under.bottom+5, smallSize)
		}
		if j > 0 {
			g.leftLabels(beside.y, r, beside.left, smallSize)
		}
		unit := r.title(Axis{Unit: g.Axes[j].Unit}, smallSize, 2*g.side)
		for line, l := range []label{
			{text: names[j], size: tickSize, anchor: middle, colour: ink},
			{text: fit(unit, smallSize, g.side+panelGap/2), size: smallSize, anchor: middle, colour: muted},
		} {
			shift := (float64(line) + 0.5) * lineHeight
			l.x, l.y = (under.left+under.right)/2, under.bottom+depth+10+shift
			g.write(l)
			l.x, l.y, l.upward = margin+shift, (beside.top+beside.bottom)/2, true
			g.write(l)
		}
		g.height = under.bottom + depth + 10 + 2*lineHeight + margin
	}
}

// fitsLevel reports whether the labels can stand side by side under a panel, clear of the next panel's.
func (s scale) fitsLevel(r ruler) bool {
	for _, t := range r.ticks {
		if at := s.at(t.value); textWidth(t.text, smallSize)/2 > min(at, s.length()-at)+panelGap/2 {
			return false
		}
	}
	return s.closest(r) >= widest(r.texts(), smallSize)+4
}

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
