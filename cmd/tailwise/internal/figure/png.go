package figure

import (
	"bytes"
	"fmt"
	"image/png"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

const (
	pngZoom   = 2.5  // image pixels per CSS pixel: sharp on a slide
	pngPixels = 16e6 // a very large figure is zoomed less, to bound the memory it takes
)

// PNG returns f as an image on white. Its font covers Latin, Greek and Cyrillic; other letters
// show as boxes, whereas a browser finds them for [SVG].
func PNG(f Figure) ([]byte, error) {
	s := f.draw()
	zoom := min(pngZoom, math.Sqrt(pngPixels/(s.width*s.height)))
	c := vgimg.NewWith(vgimg.UseWH(vg.Length(s.width), vg.Length(s.height)), vgimg.UseDPI(max(1, int(72*zoom))))
	c.Push()
	c.Translate(pt(0, s.height))
	c.Scale(1, -1)
	for _, sh := range s.shapes {
		paintShape(c, sh)
	}
	c.Pop()
	for _, l := range s.labels {
		paintLabel(c, l, s.height)
	}
	var b bytes.Buffer
	if err := png.Encode(&b, c.Image()); err != nil {
		return nil, fmt.Errorf("encoding a figure as PNG: %w", err)
	}
	return b.Bytes(), nil
}

func paintShape(c vg.Canvas, s shape) {
	if s.dots {
		var discs vg.Path
		for _, centre := range s.path {
			discs = append(discs, circle(centre.Pos, s.width/2)...)
		}
		s = shape{discs, paint{fill: s.stroke}}
	}
	if s.fill.A > 0 {
		c.SetColor(s.fill)
		c.Fill(s.path)
	}
	if s.stroke.A > 0 {
		c.SetColor(s.stroke)
		c.SetLineWidth(vg.Length(s.width))
		c.SetLineDash(s.dash, 0)
		c.Stroke(s.path)
	}
}

func paintLabel(c vg.Canvas, l label, height float64) {
	face, text := sans(l.size), drawable(l.text)
	c.Push()
	defer c.Pop()
	c.Translate(pt(l.x, height-l.y))
	if l.upward {
		c.Rotate(math.Pi / 2)
	}
	c.SetColor(l.colour)
	c.FillString(face, pt(-float64(l.anchor)*float64(face.Width(text)), -l.baseline()), text)
}
