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

// A slot is a place in a row of a graph: a box, or a lane by which the edges of a box in an
// earlier row pass to later ones. Edges therefore never cross a box.
type slot struct {
	node         int
	lane         bool
	x, width     float64
	above, below []*slot
}

// layers puts each node in the first row below its sources that holds fewer than perRow boxes.
// It ignores an edge that names no node or closes a cycle.
func (g Graph) layers(widths []float64, perRow int) [][]*slot {
	var rows [][]*slot
	var boxes []int
	rowOf := make([]int, len(g.Nodes))
	trail := make([][]*slot, len(g.Nodes)) // a node's box, then its lane in each row below
	seen := make([]bool, len(g.Nodes))
	var place func(i int)
	place = func(i int) {
		if seen[i] {
			return
		}
		seen[i] = true
		var sources []int
		row := 0
		for _, from := range g.Nodes[i].From {
			if from < 0 || from >= len(g.Nodes) || slices.Contains(sources, from) {
				continue
			}
			if place(from); trail[from] != nil {
				sources, row = append(sources, from), max(row, rowOf[from]+1)
			}
		}
		for row < len(rows) && boxes[row] >= perRow {
			row++
		}
		if row == len(rows) {
			rows, boxes = append(rows, nil), append(boxes, 0)
		}
		b := &slot{node: i, width: widths[i]}
		rows[row], rowOf[i], trail[i] = append(rows[row], b), row, []*slot{b}
		boxes[row]++
		for _, from := range sources {
			for r := rowOf[from] + len(trail[from]); r < row; r++ {
				lane := &slot{node: from, lane: true}
				join(trail[from][len(trail[from])-1], lane)
				rows[r], trail[from] = append(rows[r], lane), append(trail[from], lane)
			}
			join(trail[from][row-1-rowOf[from]], b)
		}
	}
	for i := range g.Nodes {
		place(i)
	}
	return rows
}

func join(above, below *slot) {
	above.below, below.above = append(above.below, below), append(below.above, above)
}

// arrange moves each slot towards the mean of its neighbours, sweeping down and up: the
// barycentre heuristic of Sugiyama, Tagawa and Toda (1981). It returns the width it used.
func arrange(rows [][]*slot, least float64) float64 {
	width := least
	for _, row := range rows {
		_, span := offsets(row)
		width = max(width, span)
	}
	for _, s := range rows[0] {
		s.x = width / 2
	}
	for sweep := range 9 {
		for r := range rows {
			row, neighbours := rows[r], func(s *slot) []*slot { return s.above }
			if sweep%2 == 1 {
				row, neighbours = rows[len(rows)-1-r], func(s *slot) []*slot { return s.below }
			}
			for _, s := range row {
				if near := neighbours(s); len(near) > 0 {
					s.x = 0
					for _, n := range near {
						s.x += n.x / float64(len(near))
					}
				}
			}
			slices.SortStableFunc(row, func(a, b *slot) int { return cmp.Compare(a.x, b.x) })
			spread(row, width)
		}
	}
	centre(rows, width)
	return width
}

// centre undoes the sideways drift of the sweeps.
func centre(rows [][]*slot, width float64) {
	all := slices.Concat(rows...)
	left, right := width, 0.0
	for _, s := range all {
		left, right = min(left, s.x-s.width/2), max(right, s.x+s.width/2)
	}
	for _, s := range all {
		s.x += (width - left - right) / 2
	}
}

// offsets gives the centres of the slots when packed from the left, and their total width.
func offsets(row []*slot) (centres []float64, span float64) {
	for _, s := range row {
		room := s.width + 12
		if s.lane {
			room = 7
		}
		centres, span = append(centres, span+room/2), span+room
	}
	return centres, span
}

// spread parts the slots of a row with the least squared movement, by pooling adjacent violators.
func spread(row []*slot, width float64) {
	type pool struct{ sum, n float64 }
	centres, span := offsets(row)
	var pools []pool
	for i, s := range row {
		p := pool{s.x - centres[i], 1}
		for len(pools) > 0 {
			last := pools[len(pools)-1]
			if last.sum/last.n <= p.sum/p.n {
				break
			}
			p, pools = pool{p.sum + last.sum, p.n + last.n}, pools[:len(pools)-1]
		}
		pools = append(pools, p)
	}
	i := 0
	for _, p := range pools {
		for range int(p.n) {
			row[i].x = centres[i] + min(max(p.sum/p.n, 0), width-span)
			i++
		}
	}
}
