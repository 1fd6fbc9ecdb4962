package figure

import "slices"

func (p Panels) draw() *scene {
	const perRow, height, axisWidth = 3, 120, 54
	var all XY
	for _, panel := range p {
		all.Series = append(all.Series, panel.Series...)
	}
	if all.Series == nil {
		return notice("No values")
	}
	y, whole := p[0].Y, &scene{width: pageWidth}
	for _, s := range all.Series {
		y.Include = slices.Concat(y.Include, s.Y, s.Low, s.High)
	}
	columns := min(len(p), perRow)
	if len(p) == perRow+1 {
		columns = 2
	}
	for row := range slices.Chunk(p, columns) {
		left, top := 0.0, whole.height
		for k, panel := range row {
			s := &scene{width: (pageWidth - axisWidth) / float64(columns), beside: k > 0}
			if panel.Y = y; k == 0 {
				s.width += axisWidth
			}
			s = panel.drawIn(s, height)
			whole.paste(s, left, top)
			left += s.width
		}
	}
	return whole
}

// paste adds another scene at a place, and grows to hold it.
func (s *scene) paste(other *scene, left, top float64) {
	for _, sh := range other.shapes {
		for i := range sh.path {
			c := &sh.path[i]
			c.Pos, c.Control = c.Pos.Add(pt(left, top)), slices.Clone(c.Control)
			for k := range c.Control {
				c.Control[k] = c.Control[k].Add(pt(left, top))
			}
		}
		s.shapes = append(s.shapes, sh)
	}
	for _, l := range other.labels {
		l.x, l.y = l.x+left, l.y+top
		s.labels = append(s.labels, l)
	}
	s.width, s.height = max(s.width, left+other.width), max(s.height, top+other.height)
}
