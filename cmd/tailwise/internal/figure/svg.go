package figure

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// SVG returns f as one svg element, fit both for a file and for inlining in HTML: it has no
// ids, classes or fonts, and shrinks to its container. The title is its accessible name, and
// is not drawn.
func SVG(f Figure, title string) []byte {
	s := f.draw()
	var b bytes.Buffer
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %[1]g %[2]g" width="%[1]g" height="%[2]g"`+
		` style="max-width:100%%;height:auto" role="img" aria-label="%[3]s" fill="none" stroke-linejoin="round"`+
		` font-family="Arial,'Liberation Sans',Helvetica,sans-serif"><rect width="%[1]g" height="%[2]g" fill="#fff"/>`,
		math.Ceil(s.width), math.Ceil(s.height), html.EscapeString(clean(title)))
	for _, sh := range s.shapes {
		writeShape(&b, sh)
	}
	for _, l := range s.labels {
		writeLabel(&b, l)
	}
	b.WriteString("</svg>\n")
	return b.Bytes()
}

func writeShape(b *bytes.Buffer, s shape) {
	b.WriteString(`<path d="`)
	writePath(b, s.path, s.dots)
	b.WriteByte('"')
	writeColour(b, "fill", s.fill)
	writeColour(b, "stroke", s.stroke)
	if s.stroke.A > 0 {
		fmt.Fprintf(b, ` stroke-width="%s"`, compact(s.width))
	}
	if len(s.dash) > 0 {
		b.WriteString(` stroke-dasharray="`)
		for i, d := range s.dash {
			if i > 0 {
				b.WriteByte(' ')
			}
			b.WriteString(compact(float64(d)))
		}
		b.WriteByte('"')
	}
	if s.dots {
		b.WriteString(` stroke-linecap="round"`)
	}
	b.WriteString("/>")
}

// writePath writes lines relative to the last point, which is shorter. It rounds before it
// subtracts, so that no error builds up along a path.
func writePath(b *bytes.Buffer, path vg.Path, dots bool) {
	var x0, y0 float64
	pair := func(prefix string, x, y float64) { b.WriteString(prefix + compact(x) + " " + compact(y)) }
	for _, c := range path {
		x, y := tenths(float64(c.Pos.X)), tenths(float64(c.Pos.Y))
		switch {
		case c.Type == vg.MoveComp:
			pair("M", x, y)
		case c.Type == vg.CloseComp:
			b.WriteByte('z')
		case c.Type == vg.CurveComp:
			pair("C", float64(c.Control[0].X), float64(c.Control[0].Y))
			pair(" ", float64(c.Control[1].X), float64(c.Control[1].Y))
			pair(" ", x, y)
		case y == y0:
			b.WriteString("h" + compact(x-x0))
		case x == x0:
			b.WriteString("v" + compact(y-y0))
		default:
			pair("l", x-x0, y-y0)
		}
		if dots {
			b.WriteString("h0")
		}
		x0, y0 = x, y
	}
}

func writeLabel(b *bytes.Buffer, l label) {
	if l.upward {
		fmt.Fprintf(b, `<text transform="translate(%s %s)rotate(-90)"`, compact(l.x+l.baseline()), compact(l.y))
	} else {
		fmt.Fprintf(b, `<text x="%s" y="%s"`, compact(l.x), compact(l.y+l.baseline()))
	}
	fmt.Fprintf(b, ` font-size="%s"`, compact(l.size))
	writeColour(b, "fill", l.colour)
	// A browser without these fonts takes a wider one, in which a long text would outgrow its place.
	if width := textWidth(l.text, l.size); width > 2*l.size && drawable(l.text) == l.text {
		fmt.Fprintf(b, ` textLength="%s" lengthAdjust="spacingAndGlyphs"`, compact(width))
	}
	switch l.anchor {
	case middle:
		b.WriteString(` text-anchor="middle"`)
	case end:
		b.WriteString(` text-anchor="end"`)
	}
	fmt.Fprintf(b, ">%s</text>", html.EscapeString(l.text))
}

func writeColour(b *bytes.Buffer, attribute string, c color.NRGBA) {
	if c.A == 0 {
		return
	}
	fmt.Fprintf(b, ` %s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		fmt.Fprintf(b, ` %s-opacity="%.2f"`, attribute, float64(c.A)/255)
	}
}

func tenths(v float64) float64 { return math.Round(v*10) / 10 }

func compact(v float64) string { return strconv.FormatFloat(tenths(v), 'f', -1, 64) }
