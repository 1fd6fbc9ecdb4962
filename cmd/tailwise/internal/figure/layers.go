package figure

import (
	"cmp"
	"slices"
)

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
