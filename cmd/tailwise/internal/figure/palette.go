package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

var (
	white     = color.NRGBA{255, 255, 255, 255}
	ink       = color.NRGBA{0x1f, 0x24, 0x2b, 255}
	muted     = color.NRGBA{0x57, 0x60, 0x6a, 255}
	axisGrey  = color.NRGBA{0x9a, 0xa1, 0xa9, 255}
	gridGrey  = color.NRGBA{0xe4, 0xe7, 0xeb, 255}
	stripGrey = color.NRGBA{0xf6, 0xf7, 0xf9, 255}
)

// A look is how one series is drawn. No two series of a figure differ in colour alone.
type look struct {
	colour  color.NRGBA
	marker  marker
	variant int // the number of earlier series of this colour
	dash    []vg.Length
}

// The colours are those of Okabe and Ito, "Color Universal Design", with a grey added.
var (
	fixedLooks = map[Tone]look{
		Whole:  {colour: color.NRGBA{0x80, 0x87, 0x8f, 255}, marker: disc},
		Bottom: {colour: color.NRGBA{0x00, 0x72, 0xb2, 255}, marker: down},
		Top:    {colour: color.NRGBA{0xd5, 0x5e, 0x00, 255}, marker: up},
	}
	freeLooks = []look{
		{colour: color.NRGBA{0x00, 0x9e, 0x73, 255}, marker: disc},
		{colour: color.NRGBA{0xe6, 0x9f, 0x00, 255}, marker: square},
		{colour: color.NRGBA{0xcc, 0x79, 0xa7, 255}, marker: diamond},
		{colour: color.NRGBA{0x56, 0xb4, 0xe9, 255}, marker: rightward},
		{colour: color.NRGBA{0x00, 0x00, 0x00, 255}, marker: leftward},
	}
	dashes = [][]vg.Length{nil, {7, 3}, {2, 2.5}, {8, 2.5, 2, 2.5}, {13, 4}, {4, 5}, {8, 2, 2, 2, 2, 2}}
)

// A palette deals out the looks of one figure.
type palette struct {
	noBlack     bool // for bars, on which it would hide the error bars
	free, lines int
	used        []color.NRGBA
}

// next returns a look of the tone; with line, one that has the next dash.
func (p *palette) next(tone Tone, line bool) look {
	l, fixed := fixedLooks[tone]
	if !fixed {
		n := len(freeLooks)
		if p.noBlack {
			n--
		}
		l = freeLooks[p.free%n]
		p.free++
	}
	for _, c := range p.used {
		if c == l.colour {
			l.variant++
		}
	}
	p.used = append(p.used, l.colour)
	// Odd variants are hollow, so each shape serves twice.
	l.marker = (l.marker + marker(l.variant/2*3)) % markers
	if line {
		l.dash = dashes[p.lines%len(dashes)]
		p.lines++
	}
	return l
}

func (l look) line() paint { return paint{stroke: l.colour, width: 1.8, dash: l.dash} }

// mix goes from a at share 0 to b at share 1.
func mix(a, b color.NRGBA, share float64) color.NRGBA {
	at := func(u, v uint8) uint8 { return uint8(math.Round(float64(u) + share*(float64(v)-float64(u)))) }
	return color.NRGBA{at(a.R, b.R), at(a.G, b.G), at(a.B, b.B), 255}
}

func translucent(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

// bar fills b in the pattern of the look's variant.
func (s *scene) bar(b box, l look) {
	if l.variant%6 == 0 {
		s.add(b.path(), paint{fill: l.colour})
		return
	}
	b.top, b.bottom = b.top+0.5, b.bottom-0.5
	fill := white
	if l.variant%2 == 1 {
		fill = mix(white, l.colour, 0.35)
	}
	s.add(b.path(), paint{fill: fill, stroke: l.colour, width: 1})
	// A dashed line as thick as the bar hatches it without a pattern, which would need an id.
	if stripes := [][]vg.Length{2: {1.2, 2.3}, 3: {4, 4}, 5: {1.2, 6}}[l.variant%6]; stripes != nil {
		y := (b.top + b.bottom) / 2
		s.add(segment(b.left, y, b.right, y), paint{stroke: l.colour, width: b.height(), dash: stripes})
	}
}
