package figure

import "gonum.org/v1/plot/vg"

func (b Bars) draw() *scene {
	if len(b.Labels) == 0 || len(b.Series) == 0 {
		return notice("No values")
	}
	s := &scene{width: pageWidth}
	names := fitAll(b.Labels, titleSize, 160)
	const fallback = 1.15 // for a reader who lacks the font, and gets a wider one
	namesEnd := margin + fallback*widest(names, titleSize) + 4
	left := namesEnd + 10
	if len(b.Series) > 1 {
		left += 10 // for the markers that tell the rows of a group apart without colour
	}
	looks, keys := b.looks(s)
	top := s.legend(keys, left)
	pitch, gap := b.spacing()
	group := pitch*float64(len(b.Series)) + gap
	height := group * float64(len(names))
	x := b.scale().between(left, s.width-3*margin)
	r := x.ruler(75, tickSize, true)
	if height > 600 { // the axis at the foot is out of sight of the first bars
		s.rowLabels(x, r, top+4, tickSize)
		top += lineHeight
	}
	f := frame{box: box{left, top, x.to, top + height}, x: x}
	for i, name := range names {
		y := top + group*float64(i)
		if i%2 == 1 {
			s.add(box{margin, y, f.right, y + group}.path(), paint{fill: stripGrey})
		}
		s.write(label{text: name, x: namesEnd, y: y + group/2, size: titleSize, anchor: end, colour: ink})
	}
	s.grid(f, r, ruler{})
	for k, series := range b.Series {
		rows := make([]vg.Point, len(names))
		for i := range rows {
			rows[i] = pt(left-9, top+group*float64(i)+gap/2+pitch*(float64(k)+0.5))
		}
		if len(b.Series) > 1 {
			s.mark(rows, looks[k], 2.6, 1)
		}
		series.draw(s, f.x, rows, pitch-1.5, looks[k])
	}
	s.add(segment(f.x.at(0), f.top, f.x.at(0), f.bottom), pen(muted, 1))
	s.bottomAxis(f, r)
	return s
}

// spacing gives the distance from bar to bar and the gap between groups: less where there are many.
func (b Bars) spacing() (pitch, gap float64) {
	pitch = min(18, max(8.5, 300/float64(len(b.Labels)*len(b.Series))))
	return pitch, max(0.8*pitch, 17-pitch*float64(len(b.Series)))
}

func (b Bars) scale() scale {
	columns := [][]float64{}
	for _, series := range b.Series {
		columns = append(columns, series.Values, series.Low, series.High)
	}
	return newScale(Axis{Title: b.Axis.Title, Unit: b.Axis.Unit, Include: append([]float64{0}, b.Axis.Include...)}, columns...)
}

func (b Bars) looks(s *scene) (looks []look, keys []key) {
	p := palette{noBlack: true}
	for _, series := range b.Series {
		l := p.next(series.Tone, false)
		looks = append(looks, l)
		keys = append(keys, key{series.Name, func(swatch box) {
			if len(b.Series) > 1 {
				s.mark([]vg.Point{pt(swatch.left+3, (swatch.top+swatch.bottom)/2)}, l, 2.6, 1)
			}
			swatch.left += 10
			s.bar(swatch, l)
		}})
	}
	return looks, keys
}

func (b BarSeries) draw(s *scene, x scale, rows []vg.Point, thickness float64, l look) {
	var whiskers vg.Path
	for i, row := range rows {
		v, y := item(b.Values, i), float64(row.Y)
		if !finite(v) {
			s.missing(x, y, min(smallSize, thickness+1))
			continue
		}
		s.bar(box{x.at(min(0, v)), y - thickness/2, x.at(max(0, v)), y + thickness/2}, l)
		if low, high := item(b.Low, i), item(b.High, i); finite(low) && finite(high) && low != high {
			serif := min(3.5, thickness/3)
			whiskers = append(whiskers, segment(x.at(low), y, x.at(high), y)...)
			whiskers = append(whiskers, segment(x.at(low), y-serif, x.at(low), y+serif)...)
			whiskers = append(whiskers, segment(x.at(high), y-serif, x.at(high), y+serif)...)
		}
	}
	s.add(whiskers, pen(ink, 1))
}

// missing marks a null, which would otherwise be read as zero.
func (s *scene) missing(x scale, y, size float64) {
	l := label{text: "n/a", x: x.at(0) + 4, y: y, size: size, colour: muted}
	if x.share(0) > 0.9 {
		l.x, l.anchor = x.at(0)-4, end
	}
	s.write(l)
}
