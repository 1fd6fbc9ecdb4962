package figure

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// shades is the number of steps of the colour scale. Cells of one shade share a path.
const shades = 32

func (h HeatMap) draw() *scene {
	n := len(h.Labels)
	if n < 2 {
		return notice("No pairs")
	}
	names := fitAll(h.Labels, tickSize, 120)
	left := margin + widest(names[1:], tickSize) + 6
	side := min(50, max(13.5, (pageWidth-margin-left)/float64(n-1)))
	s := &scene{width: max(pageWidth, left+side*float64(n-1)+margin)}
	left += (s.width - margin - left - side*float64(n-1)) / 2
	heat := h.scale()
	top := h.colourBar(s, heat)
	var cells [shades + 1]vg.Path
	var nulls vg.Path
	for i := 1; i < n; i++ {
		y := top + side*float64(i-1)
		s.write(label{text: names[i], x: left - 6, y: y + side/2, size: tickSize, anchor: end, colour: ink})
		for j := range i {
			x := left + side*float64(j)
			v := h.value(i, j)
			if !finite(v) {
				nulls = append(nulls, segment(x+0.3*side, y+0.7*side, x+0.7*side, y+0.3*side)...)
				continue
			}
			shade := int(math.Round(shades * heat.share(v)))
			cells[shade] = append(cells[shade], box{x + 0.5, y + 0.5, x + side - 0.5, y + side - 0.5}.path()...)
			if text := cellText(v, heat); side >= 34 && textWidth(text, smallSize) < side-2 {
				s.write(label{text: text, x: x + side/2, y: y + side/2, size: smallSize, anchor: middle,
					colour: legibleOn(h.colour(shade))})
			}
		}
	}
	for shade, path := range cells {
		s.add(path, paint{fill: h.colour(shade)})
	}
	s.add(nulls, pen(axisGrey, 1))
	s.columnNames(names[:n-1], left, top+side*float64(n-1)+6, side)
	return s
}

func (h HeatMap) value(i, j int) float64 {
	if i < len(h.Values) {
		return item(h.Values[i], j)
	}
	return math.NaN()
}

// scale spans zero and every value. It reaches at least 0.01 if they are all rounding noise,
// which would otherwise get the darkest shade.
func (h HeatMap) scale() scale {
	var s scale
	for i := range h.Labels {
		for j := range i {
			if v := h.value(i, j); finite(v) {
				s.lo, s.hi = min(s.lo, v), max(s.hi, v)
			}
		}
	}
	if s.hi-s.lo < 1e-12 {
		s.lo, s.hi = 0, 0.01
	}
	return s
}

// colour darkens steadily, so the scale also reads in grey.
func (h HeatMap) colour(shade int) color.NRGBA {
	hue := new(palette).next(h.Tone, false).colour
	t := float64(shade) / shades
	if t <= 0.7 {
		return mix(color.NRGBA{0xf1, 0xf3, 0xf5, 255}, hue, t/0.7)
	}
	return mix(hue, ink, (t-0.7)*2)
}

func legibleOn(c color.NRGBA) color.NRGBA {
	if 299*int(c.R)+587*int(c.G)+114*int(c.B) < 130000 {
		return white
	}
	return ink
}

// cellText gives every cell the same decimals, if the scale allows.
func cellText(v float64, heat scale) string {
	if size := max(-heat.lo, heat.hi); size < 1e-3 || size >= 10 {
		return number(v, 2)
	}
	if math.Abs(v) < 0.0005 {
		v = 0 // not "−0.000"
	}
	return signed(strconv.FormatFloat(v, 'f', 3, 64))
}

// colourBar draws the scale at the top, and returns the y at which the cells may start.
func (h HeatMap) colourBar(s *scene, heat scale) float64 {
	const length, top, bottom = 264.0, margin + 20, margin + 30
	heat = heat.between((s.width-length)/2, (s.width+length)/2)
	s.write(label{text: fit(h.Title, titleSize, s.width-2*margin), x: s.width / 2, y: margin + lineHeight/2,
		size: titleSize, anchor: middle, colour: ink})
	for shade := range shades + 1 {
		// Each step runs under the next, so that no seam shows.
		s.add(box{heat.from + length*float64(shade)/(shades+1), top, heat.to, bottom}.path(), paint{fill: h.colour(shade)})
	}
	r := heat.ruler(60, tickSize, true)
	var marks vg.Path
	for _, t := range r.ticks {
		marks = append(marks, segment(heat.at(t.value), bottom, heat.at(t.value), bottom+4)...)
	}
	s.add(marks, pen(axisGrey, 1))
	s.rowLabels(heat, r, bottom+13, tickSize)
	return bottom + 30
}

// columnNames writes names under columns of the given width, and ends the scene there.
func (s *scene) columnNames(names []string, left, top, width float64) {
	l := label{y: top + tickSize/2, size: tickSize, anchor: middle, colour: ink}
	depth := tickSize
	if longest := widest(names, tickSize); longest > width-4 {
		l.y, l.anchor, l.upward, depth = top, end, true, longest
	}
	for j, name := range names {
		l.text, l.x = name, left+width*(float64(j)+0.5)
		s.write(l)
	}
	s.height = top + depth + margin
}
