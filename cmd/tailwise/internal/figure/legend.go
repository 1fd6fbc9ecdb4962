package figure

import "gonum.org/v1/plot/vg"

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
