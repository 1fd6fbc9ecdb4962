package figure

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

func (h Histogram) draw() *scene {
	if len(h.Counts) == 0 || len(h.Edges) < 2 {
		return notice("No values")
	}
	s := &scene{}
	var cuts []float64
	var keys []key
	var looks []look
	var p palette
	body := p.next(Whole, true)
	body.colour = mix(white, body.colour, 0.6)
	for _, t := range h.Tails {
		l := p.next(t.Tone, true)
		cuts, looks = append(cuts, t.ends()...), append(looks, l)
		keys = append(keys, s.seriesKey(t.Name, l, LinePoints))
	}
	h.X.Log = false
	y := Axis{Title: h.Y.Title, Unit: h.Y.Unit, Include: append([]float64{0}, h.Y.Include...)}
	f := s.frame(newScale(h.X, h.Edges, cuts), newScale(y, h.Counts), keys, 170)
	s.add(h.bins(f, f.left, f.right), paint{fill: body.colour})
	for k, t := range h.Tails {
		if !finite(t.Cut) {
			continue
		}
		from, to := f.x.at(t.Cut), f.right
		if t.Tone == Bottom {
			from, to = f.left, from
		} else if t.Until != nil {
			to = f.x.at(*t.Until)
		}
		// A faint background shows a tail whose bins are too low to see.
		s.add(box{from, f.top, to, f.bottom}.path(), paint{fill: translucent(looks[k].colour, 0.07)})
		s.add(h.bins(f, from, to), paint{fill: mix(looks[k].colour, ink, min(0.6, 0.3*float64(looks[k].variant)))})
	}
	for k, t := range h.Tails {
		for _, cut := range t.ends() {
			line := looks[k].line()
			line.width = 1.2
			s.add(segment(f.x.at(cut), f.top, f.x.at(cut), f.bottom), line)
			s.mark([]vg.Point{pt(f.x.at(cut), f.top)}, looks[k], 3.5, 1)
		}
	}
	return s
}

// ends returns those that can be drawn.
func (t Tail) ends() []float64 {
	ends := []float64{t.Cut}
	if t.Until != nil {
		ends = append(ends, *t.Until)
	}
	return slices.DeleteFunc(ends, func(v float64) bool { return !finite(v) })
}

// bins outlines the parts of the bins that lie between two positions.
func (h Histogram) bins(f frame, from, to float64) vg.Path {
	var path vg.Path
	for i, count := range h.Counts {
		lo, hi := item(h.Edges, i), item(h.Edges, i+1)
		if !finite(lo) || !finite(hi) || !finite(count) || count <= 0 {
			continue
		}
		left, right := f.x.at(lo), f.x.at(hi)
		if right-left > 4 {
			left, right = left+0.4, right-0.4
		} else if f.x.at(h.Edges[len(h.Edges)-1])-f.x.at(h.Edges[0]) < 1 {
			left, right = left-4, right+4 // constant data has bins of no width
		}
		if left, right = max(left, from), min(right, to); left < right {
			path = append(path, box{left, min(f.y.at(count), f.y.at(0)-0.7), right, f.y.at(0)}.path()...)
		}
	}
	return path
}
