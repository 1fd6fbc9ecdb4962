package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"
)

// parse checks that an SVG is well formed and inert, and returns its texts and accessible name.
func parse(t *testing.T, svg []byte) (texts []string) {
	t.Helper()
	d := xml.NewDecoder(bytes.NewReader(svg))
	for {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			texts = append(texts, string(token))
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "rect", "path", "text"}, token.Name.Local) {
				t.Errorf("element %s", token.Name.Local)
			}
			for _, a := range token.Attr {
				if a.Name.Local == "aria-label" {
					texts = append(texts, a.Value)
				} else if a.Name.Local == "id" || strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf") {
					t.Errorf("attribute %s=%q", a.Name.Local, a.Value)
				}
			}
		}
	}
}

func TestSVGIsWellFormedSmallAndRepeatable(t *testing.T) {
	again := gallery()
	for name, f := range gallery() {
		svg := SVG(f, hostile)
		parse(t, svg)
		if len(svg) > 150e3 {
			t.Errorf("%s takes %d bytes", name, len(svg))
		}
		if !bytes.Equal(svg, SVG(again[name], hostile)) {
			t.Errorf("%s differs from one drawing to the next", name)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const want = "<script>alert(\"x\")</script> & 'q'\\x00\\x1b\\u202e\ufffd\\ufffe"
	f := Bars{Labels: []string{"a"}, Axis: Axis{Title: hostile}, Series: []BarSeries{{Name: hostile, Values: []float64{1}}}}
	texts := slices.DeleteFunc(parse(t, SVG(f, hostile)), func(s string) bool { return s != want })
	if len(texts) != 3 {
		t.Errorf("the name, the title and the legend should each read %q; %d do", want, len(texts))
	}
}

func TestPathIsCompact(t *testing.T) {
	var b bytes.Buffer
	writePath(&b, polygon(pt(1.04, 2), pt(11.26, 2), pt(11.26, 7), pt(0, 0)), false)
	if got, want := b.String(), "M1 2h10.3v5l-11.3 -7z"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPNGPaintsTheScene(t *testing.T) {
	f := Bars{Labels: []string{"a", "b"}, Series: []BarSeries{{Tone: Bottom, Values: []float64{1, 0.1}}}}
	data, err := PNG(f)
	if err != nil {
		t.Fatal(err)
	}
	if again, _ := PNG(f); !bytes.Equal(data, again) {
		t.Error("the image differs from one drawing to the next")
	}
	image, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	s := f.draw()
	blue := func(row string) bool {
		pixel := image.At(int(pngZoom*s.find(t, "0.8").x), int(pngZoom*s.find(t, row).y))
		return color.NRGBAModel.Convert(pixel) == fixedLooks[Bottom].colour
	}
	if !blue("a") || blue("b") {
		t.Errorf("at 0.8 only the bar of a should be painted: a %v, b %v", blue("a"), blue("b"))
	}
}

func TestLettersOutsideTheFontShowAsBoxes(t *testing.T) {
	if got := drawable("σ翼é−…□"); got != "σ□é−…□" || !inFont('□') {
		t.Errorf("got %q", got)
	}
}
