package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
)

// A marker is the shape of a point.
type marker int

const (
	disc marker = iota
	down
	up
	square
	diamond
	leftward
	rightward
	markers
)

// corners gives each marker about the area of the unit disc.
var corners = [markers][]vg.Point{
	down:      {{X: -1.2, Y: -0.9}, {X: 1.2, Y: -0.9}, {Y: 1.3}},
	up:        {{X: -1.2, Y: 0.9}, {X: 1.2, Y: 0.9}, {Y: -1.3}},
	square:    {{X: -0.9, Y: -0.9}, {X: 0.9, Y: -0.9}, {X: 0.9, Y: 0.9}, {X: -0.9, Y: 0.9}},
	diamond:   {{X: -1.2}, {Y: -1.2}, {X: 1.2}, {Y: 1.2}},
	leftward:  {{X: 0.9, Y: -1.2}, {X: 0.9, Y: 1.2}, {X: -1.3}},
	rightward: {{X: -0.9, Y: -1.2}, {X: -0.9, Y: 1.2}, {X: 1.3}},
}

func (m marker) outline(centre vg.Point, radius float64) vg.Path {
	if m == disc {
		return circle(centre, radius)
	}
	var points []vg.Point
	for _, c := range corners[m] {
		points = append(points, centre.Add(c.Scale(vg.Length(radius))))
	}
	return polygon(points...)
}

// circle is a polygon that looks round at the size of a marker.
func circle(centre vg.Point, radius float64) vg.Path {
	points := make([]vg.Point, 12)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(len(points)))
		points[i] = centre.Add(pt(radius*cos, radius*sin))
	}
	return polygon(points...)
}

// mark draws a marker on each point, all in one path.
func (s *scene) mark(points []vg.Point, l look, radius, opacity float64) {
	colour := translucent(l.colour, opacity)
	p := paint{fill: colour}
	switch {
	case l.variant%2 == 1:
		p = paint{fill: translucent(white, opacity), stroke: colour, width: radius / 3}
	case l.marker == disc:
		p = paint{stroke: colour, width: 2 * radius, dots: true}
	}
	var path vg.Path
	for _, centre := range points {
		if p.dots {
			path.Move(centre)
		} else {
			path = append(path, l.marker.outline(centre, radius)...)
		}
	}
	s.add(path, p)
}

// cloud divides translucent markers among a few paths, so that dense parts look darker.
// A single path would not darken where it overlaps itself.
func (s *scene) cloud(points []vg.Point, l look, radius float64) {
	var layers [3][]vg.Point
	for i, p := range points {
		layers[i%len(layers)] = append(layers[i%len(layers)], p)
	}
	for _, layer := range layers {
		s.mark(layer, l, radius, 0.55)
	}
}

// selection returns at most limit of the indices below n, ascending: one from each of limit
// equal runs. Its place in the run is scrambled, since a fixed stride through a grid or a
// Sobol sequence would pick points from one corner only.
func selection(n, limit int) []int {
	picks := make([]int, min(n, limit))
	for k := range picks {
		from, to := k*n/len(picks), (k+1)*n/len(picks)
		h := uint64(k+1) * 0x9e3779b97f4a7c15
		h = (h ^ h>>31) * 0xbf58476d1ce4e5b9
		picks[k] = from + int((h>>33)%uint64(to-from))
	}
	return picks
}
