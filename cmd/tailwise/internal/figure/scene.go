package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
)

// Lengths are CSS pixels. A figure is narrow, so that its text survives scaling to a phone.
const (
	pageWidth  = 560.0
	margin     = 8.0
	titleSize  = 13.0
	tickSize   = 12.0
	smallSize  = 10.5
	lineHeight = 15.0
)

// A scene is a figure laid out, with y growing downwards. Both formats are written from it,
// so they cannot disagree. Labels lie over all shapes.
type scene struct {
	width, height float64
	shapes        []shape
	labels        []label
	// beside is set for a panel that borrows the upright axis of its left neighbour.
	beside bool
}

// A shape is a path, filled and then stroked. A transparent colour is not painted.
type shape struct {
	path vg.Path
	paint
}

type paint struct {
	fill, stroke color.NRGBA
	width        float64
	dash         []vg.Length
	dots         bool // the path holds only moves, each the centre of a disc as wide as the stroke
}

// An anchor is the share of a label's width that lies before its position.
type anchor float64

const (
	start  anchor = 0
	middle anchor = 0.5
	end    anchor = 1
)

// A label is one line of clean text, centred across its direction on (x, y).
type label struct {
	text   string
	x, y   float64
	size   float64
	anchor anchor
	colour color.NRGBA
	upward bool
}

// baseline is the distance from the centre line of the label to the foot of its letters.
func (l label) baseline() float64 { return 0.35 * l.size }

type box struct{ left, top, right, bottom float64 }

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }

func (s *scene) add(path vg.Path, p paint) {
	if len(path) > 0 {
		s.shapes = append(s.shapes, shape{path, p})
	}
}

func (s *scene) write(l label) {
	if l.text != "" {
		s.labels = append(s.labels, l)
	}
}

// notice is the scene of a figure that has nothing to draw.
func notice(text string) *scene {
	s := &scene{width: pageWidth, height: 48}
	s.write(label{text: text, x: pageWidth / 2, y: 24, size: titleSize, anchor: middle, colour: muted})
	return s
}

func pen(c color.NRGBA, width float64) paint { return paint{stroke: c, width: width} }

func pt(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(y)} }

func segment(x0, y0, x1, y1 float64) vg.Path {
	return vg.Path{{Type: vg.MoveComp, Pos: pt(x0, y0)}, {Type: vg.LineComp, Pos: pt(x1, y1)}}
}

func polygon(corners ...vg.Point) vg.Path {
	var p vg.Path
	p.Move(corners[0])
	for _, c := range corners[1:] {
		p.Line(c)
	}
	p.Close()
	return p
}

func (b box) path() vg.Path {
	return polygon(pt(b.left, b.top), pt(b.right, b.top), pt(b.right, b.bottom), pt(b.left, b.bottom))
}
