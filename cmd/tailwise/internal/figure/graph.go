package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

const (
	nodeHeight = 38.0
	rowGap     = 38.0
)

func (g Graph) draw() *scene {
	if len(g.Nodes) == 0 {
		return notice("Nothing to show")
	}
	if s := g.layout(230); s.width <= pageWidth {
		return s
	}
	return g.layout(140)
}

// layout draws the graph with no line of text wider than room.
func (g Graph) layout(room float64) *scene {
	var names, details []string
	for _, n := range g.Nodes {
		// A detail is prose, which reads better cut at its end.
		names, details = append(names, n.Label), append(details, elide(clean(n.Detail), smallSize, room, 1))
	}
	names = fitAll(names, tickSize, room)
	widths := make([]float64, len(names))
	for i := range widths {
		widths[i] = max(40, textWidth(names[i], tickSize), textWidth(details[i], smallSize)) + 16
	}
	rows := g.layers(widths, max(5, int(0.7*math.Sqrt(float64(len(names))))))
	s := &scene{width: arrange(rows, pageWidth), height: 2*margin + float64(len(rows))*(nodeHeight+rowGap) - rowGap}
	for r, row := range rows {
		top := margin + float64(r)*(nodeHeight+rowGap)
		s.edges(row, top)
		for _, at := range row {
			if !at.lane {
				b := box{at.x - at.width/2, top, at.x + at.width/2, top + nodeHeight}
				s.node(b, names[at.node], details[at.node], g.Nodes[at.node].Tone)
			}
		}
	}
	return s
}

// edges draws the lanes of a row and the edges that reach it.
func (s *scene) edges(row []*slot, top float64) {
	const arrow = 6
	var lines, heads vg.Path
	for _, at := range row {
		sources := slices.SortedStableFunc(slices.Values(at.above), func(a, b *slot) int { return cmp.Compare(a.x, b.x) })
		for k, from := range sources {
			n := float64(len(sources))
			x := at.x + (float64(k)-(n-1)/2)*min(14, at.width/(n+1))
			lines.Move(pt(from.x, top-rowGap))
			lines.CubeTo(pt(from.x, top-rowGap/2), pt(x, top-rowGap/2-arrow), pt(x, top-arrow))
			if at.lane {
				lines.Line(pt(x, top+nodeHeight))
			} else {
				heads = append(heads, polygon(pt(x-3, top-arrow), pt(x+3, top-arrow), pt(x, top))...)
			}
		}
	}
	s.add(lines, pen(axisGrey, 1.1))
	s.add(heads, paint{fill: muted})
}

func (s *scene) node(b box, name, detail string, tone Tone) {
	p := paint{fill: stripGrey, stroke: axisGrey, width: 1}
	if l, fixed := fixedLooks[tone]; fixed {
		p.fill, p.stroke = mix(white, l.colour, 0.12), l.colour
	}
	s.add(b.rounded(), p)
	x, y := (b.left+b.right)/2, (b.top+b.bottom)/2
	if detail != "" {
		s.write(label{text: detail, x: x, y: y + 8, size: smallSize, anchor: middle, colour: muted})
		y -= 7
	}
	s.write(label{text: name, x: x, y: y, size: tickSize, anchor: middle, colour: ink})
}

func (b box) rounded() vg.Path {
	const r = 7
	var p vg.Path
	p.Move(pt(b.left+r, b.top))
	corner := func(from, at, to vg.Point) {
		p.Line(from)
		p.CubeTo(at, at, to)
	}
	corner(pt(b.right-r, b.top), pt(b.right, b.top), pt(b.right, b.top+r))
	corner(pt(b.right, b.bottom-r), pt(b.right, b.bottom), pt(b.right-r, b.bottom))
	corner(pt(b.left+r, b.bottom), pt(b.left, b.bottom), pt(b.left, b.bottom-r))
	corner(pt(b.left, b.top+r), pt(b.left, b.top), pt(b.left+r, b.top))
	p.Close()
	return p
}
