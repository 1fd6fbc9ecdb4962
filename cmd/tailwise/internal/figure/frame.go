package figure

import (
	"cmp"

	"gonum.org/v1/plot/vg"
)

// A frame is a plotting area with its two scales.
type frame struct {
	box
	x, y scale
}

// frame draws a legend, a grid and two axes around an area of the given height, and sizes the
// scene to hold them. It grows where categories need room.
func (s *scene) frame(x, y scale, keys []key, height float64) frame {
	height = max(height, lineHeight*float64(len(y.Labels)))
	up := y.between(height, 0).ruler(55, tickSize, false)
	twins := x.lo == y.lo && x.hi == y.hi && x.Log == y.Log && len(x.Labels)+len(y.Labels) == 0
	if twins { // one range gets one set of ticks, so that grid lines meet on the diagonal
		up = y.between(height, 0).ruler(65, tickSize, true)
	}
	left := margin + lineHeight + 8 + widest(up.texts(), tickSize) + 7
	if s.beside {
		left = margin
	}
	s.width = max(cmp.Or(s.width, pageWidth), left+lineHeight*float64(len(x.Labels))+3*margin)
	top := s.legend(keys, left)
	f := frame{box: box{left, top, s.width - 3*margin, top + height}}
	f.x, f.y = x.between(f.left, f.right), y.between(f.bottom, f.top)
	along := f.x.ruler(min(75, f.width()/4), tickSize, true)
	if twins {
		along = up
	}
	s.grid(f, along, up)
	if !s.beside {
		s.leftLabels(f.y, up, f.left, tickSize)
		s.write(label{text: up.title(y.Axis, titleSize, height), x: margin + lineHeight/2, y: top + height/2,
			size: titleSize, anchor: middle, colour: ink, upward: true})
	}
	s.bottomAxis(f, along)
	return f
}

func (s *scene) grid(f frame, along, up ruler) {
	var lines vg.Path
	for _, t := range along.ticks {
		lines = append(lines, segment(f.x.at(t.value), f.top, f.x.at(t.value), f.bottom)...)
	}
	for _, t := range up.ticks {
		if t.text != "" {
			lines = append(lines, segment(f.left, f.y.at(t.value), f.right, f.y.at(t.value))...)
		}
	}
	s.add(lines, pen(gridGrey, 1))
}

// bottomAxis draws the line, labels and title under a frame, and ends the scene there.
func (s *scene) bottomAxis(f frame, r ruler) {
	line := segment(f.left, f.bottom, f.right, f.bottom)
	for _, t := range r.ticks {
		line = append(line, segment(f.x.at(t.value), f.bottom, f.x.at(t.value), f.bottom+4)...)
	}
	s.add(line, pen(axisGrey, 1))
	y := f.bottom + 7
	if width := widest(r.texts(), tickSize); len(f.x.Labels) > 0 && width+6 > min(f.x.closest(r), f.width()) {
		s.hangingLabels(f.x, r, y, tickSize)
		y += width
	} else {
		s.rowLabels(f.x, r, y+tickSize/2, tickSize)
		y += tickSize
	}
	if title := r.title(f.x.Axis, titleSize, f.width()); title != "" {
		s.write(label{text: title, x: (f.left + f.right) / 2, y: y + 15, size: titleSize, anchor: middle, colour: ink})
		y += 23
	}
	s.height = y + margin
}

// rowLabels writes tick labels side by side, less any that would cross the edge of the scene.
func (s *scene) rowLabels(x scale, r ruler, y, size float64) {
	for _, t := range r.ticks {
		if at, half := x.at(t.value), textWidth(t.text, size)/2; at >= half && at+half <= s.width {
			s.write(label{text: t.text, x: at, y: y, size: size, anchor: middle, colour: muted})
		}
	}
}

func (s *scene) hangingLabels(x scale, r ruler, top, size float64) {
	for _, t := range r.ticks {
		s.write(label{text: t.text, x: x.at(t.value), y: top, size: size, anchor: end, colour: muted, upward: true})
	}
}

func (s *scene) leftLabels(y scale, r ruler, left, size float64) {
	for _, t := range r.ticks {
		s.write(label{text: t.text, x: left - 6, y: y.at(t.value), size: size, anchor: end, colour: muted})
	}
}

const swatchWidth = 26.0

// A key is an entry of a legend.
type key struct {
	name   string
	swatch func(b box)
}

// legend draws the named keys in rows at the top, from left on if they fit there, and returns
// the y at which the plot may start.
func (s *scene) legend(keys []key, left float64) float64 {
	const gap, rowHeight = 16.0, 19.0
	var shown []key
	total, column := 0.0, 0.0
	for _, k := range keys {
		if k.name = fit(k.name, tickSize, s.width-2*margin-swatchWidth-6); k.name != "" {
			shown = append(shown, k)
			total, column = total+k.width()+gap, max(column, k.width()+gap)
		}
	}
	if len(shown) == 0 {
		return margin + 4
	}
	room := s.width - margin + gap
	if left+total > room {
		left = margin
	}
	if left+total <= room {
		column = 0 // one row needs no columns
	}
	x, y := left, margin+lineHeight/2
	for _, k := range shown {
		advance := max(column, k.width()+gap)
		if x > left && x+advance > room {
			x, y = left, y+rowHeight
		}
		k.swatch(box{x, y - 5, x + swatchWidth, y + 5})
		s.write(label{text: k.name, x: x + swatchWidth + 6, y: y, size: tickSize, colour: ink})
		x += advance
	}
	return y + rowHeight
}

func (k key) width() float64 { return swatchWidth + 6 + textWidth(k.name, tickSize) }

func (s *scene) seriesKey(name string, l look, style Style) key {
	return key{name, func(b box) {
		y := (b.top + b.bottom) / 2
		x := b.right - 5
		if style != Points {
			s.add(segment(b.left, y, b.right, y), l.line())
			x = (b.left + b.right) / 2
		}
		if style != Line {
			s.mark([]vg.Point{pt(x, y)}, l, 3.5, 1)
		}
	}}
}
