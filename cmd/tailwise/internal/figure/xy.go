package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	fewPoints   = 60   // up to here each point is drawn large and opaque
	cloudPoints = 1000 // the size of the selection from a larger cloud
)

func (p XY) draw() *scene {
	if p.Diagonal {
		return p.drawIn(&scene{}, 300)
	}
	return p.drawIn(&scene{}, 220)
}

func (p XY) drawIn(s *scene, height float64) *scene {
	x, y := p.scales()
	if !p.hasPoint(frame{x: x, y: y}) {
		return notice("No values")
	}
	var pal palette
	var looks []look
	var keys []key
	for _, series := range p.Series {
		l := pal.next(series.Tone, series.Style != Points)
		looks, keys = append(looks, l), append(keys, s.seriesKey(series.Name, l, series.Style))
	}
	f := s.frame(x, y, keys, height)
	for k, series := range p.Series {
		series.draw(s, f, looks[k])
	}
	if p.Diagonal && x.Log == y.Log {
		s.add(segment(f.left, f.bottom, f.right, f.top), paint{stroke: ink, width: 0.8, dash: []vg.Length{5, 4}})
	}
	return s
}

func (p XY) scales() (x, y scale) {
	var xs, ys [][]float64
	for _, s := range p.Series {
		xs, ys = append(xs, s.X), append(ys, s.Y, s.Low, s.High)
	}
	x, y = newScale(p.X, xs...), newScale(p.Y, ys...)
	if p.Diagonal && x.Log == y.Log {
		both := newScale(Axis{Log: x.Log, Include: slices.Concat(p.X.Include, p.Y.Include)}, slices.Concat(xs, ys)...)
		x.lo, x.hi, x.whole = both.lo, both.hi, both.whole
		y.lo, y.hi, y.whole = both.lo, both.hi, both.whole
	}
	return x, y
}

func (p XY) hasPoint(f frame) bool {
	for _, s := range p.Series {
		for i, x := range s.X {
			if _, ok := f.place(x, item(s.Y, i)); ok {
				return true
			}
		}
	}
	return false
}

// place returns the position of a point, and whether it has one.
func (f frame) place(x, y float64) (vg.Point, bool) {
	return pt(f.x.at(x), f.y.at(y)), f.x.holds(x) && f.y.holds(y)
}

func (r Series) draw(s *scene, f frame, l look) {
	if r.Style == Line {
		s.add(r.band(f), paint{fill: translucent(l.colour, 0.18)})
		s.add(r.line(f), l.line())
		return
	}
	shown := r.shown(f)
	var points []vg.Point
	var whiskers vg.Path
	for _, i := range shown {
		p, _ := f.place(r.X[i], r.Y[i])
		points = append(points, p)
		whiskers = append(whiskers, whisker(f.y, float64(p.X), item(r.Low, i), item(r.High, i))...)
	}
	s.add(whiskers, pen(l.colour, 1))
	if r.Style != Points {
		s.add(r.line(f), l.line())
	}
	if len(points) <= fewPoints {
		s.mark(points, l, 3.3, 1)
	} else {
		s.cloud(points, l, 2)
	}
}

// band outlines the area between Low and High.
func (r Series) band(f frame) vg.Path {
	var lower, upper []vg.Point
	for i, x := range r.X {
		low, hasLow := f.place(x, item(r.Low, i))
		if high, hasHigh := f.place(x, item(r.High, i)); hasLow && hasHigh {
			lower, upper = append(lower, low), append(upper, high)
		}
	}
	if slices.Reverse(upper); lower == nil {
		return nil
	}
	return polygon(append(lower, upper...)...)
}

// whisker is an upright error bar. One that runs off a log axis has no serif at that end.
func whisker(y scale, x, low, high float64) vg.Path {
	if !finite(low) || !finite(high) || low == high {
		return nil
	}
	path := segment(x, y.at(low), x, y.at(high))
	for _, v := range []float64{low, high} {
		if y.holds(v) {
			path = append(path, segment(x-3, y.at(v), x+3, y.at(v))...)
		}
	}
	return path
}

// shown picks the points to mark: a selection, and then one from each patch of the frame that
// the selection leaves empty, so that no outlier is hidden.
func (r Series) shown(f frame) []int {
	const patch = 8
	var picks []int
	taken := map[[2]int]bool{}
	take := func(i int, always bool) {
		p, ok := f.place(r.X[i], r.Y[i])
		if cell := [2]int{int(p.X / patch), int(p.Y / patch)}; ok && (always || !taken[cell]) {
			picks, taken[cell] = append(picks, i), true
		}
	}
	n := min(len(r.X), len(r.Y))
	for _, i := range selection(n, cloudPoints) {
		take(i, true)
	}
	for i := range n {
		take(i, false)
	}
	return picks
}

// line joins the points, skipping steps too small to see.
func (r Series) line(f frame) (path vg.Path) {
	var last vg.Point
	joined := false
	for i, x := range r.X {
		p, ok := f.place(x, item(r.Y, i))
		switch {
		case ok && !joined:
			path.Move(p)
			last = p
		case ok && math.Hypot(float64(p.X-last.X), float64(p.Y-last.Y)) >= 0.5:
			path.Line(p)
			last = p
		}
		joined = ok
	}
	return path
}
