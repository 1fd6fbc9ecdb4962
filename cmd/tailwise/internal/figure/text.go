package figure

import (
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// typeface has the widths of Arial and Helvetica, so one layout serves every browser. It is
// parsed on first use: the root package of gonum/plot is avoided because it parses twelve
// fonts at the start of every command.
var typeface = sync.OnceValue(func() *sfnt.Font {
	f, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		panic("figure: the built-in font is damaged: " + err.Error())
	}
	return f
})

func sans(size float64) font.Face {
	return font.Face{Font: font.Font{Size: vg.Length(size)}, Face: typeface()}
}

func inFont(r rune) bool {
	glyph, err := typeface().GlyphIndex(nil, r)
	return err == nil && glyph != 0
}

// drawable puts a box for each letter that the font lacks, which would otherwise vanish.
func drawable(text string) string {
	return strings.Map(func(r rune) rune {
		if inFont(r) {
			return r
		}
		return '□'
	}, text)
}

// textWidth errs on the wide side: it ignores kerning, and allows for the widest letter that a
// browser may put in place of one that the font lacks.
func textWidth(text string, size float64) float64 {
	face, width := sans(size), 0.0
	for _, r := range text {
		if !inFont(r) {
			width += 1.25 * size
		} else {
			width += float64(face.Width(string(r)))
		}
	}
	return width
}

func widest(texts []string, size float64) float64 {
	width := 0.0
	for _, t := range texts {
		width = max(width, textWidth(t, size))
	}
	return width
}

// clean puts text on one line, and spells out what XML forbids or what would reorder its neighbours.
func clean(text string) string { return Escape(strings.Join(strings.Fields(text), " ")) }

// Escape spells out control and direction characters, as in \u202e. Tabs and line feeds stay.
func Escape(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r != '\n' && r != '\t' && (r < ' ' || r > '~') && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point, unicode.Zl, unicode.Zp) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// fit cleans text and shortens it to the width. It cuts the middle, as names often differ
// only in their ends.
func fit(text string, size, width float64) string { return elide(clean(text), size, width, 0.6) }

// fitAll is fit for a set of names, with the cut placed where it keeps most of them distinct.
func fitAll(texts []string, size, width float64) []string {
	var best []string
	most := 0
	for _, head := range []float64{0.6, 0.3, 0.85, 0, 1} {
		short := make([]string, len(texts))
		for i, t := range texts {
			short[i] = elide(clean(t), size, width, head)
		}
		if n := len(slices.Compact(slices.Sorted(slices.Values(short)))); n > most {
			best, most = short, n
		}
		if most == len(texts) {
			break
		}
	}
	return best
}

// elide keeps as many letters as fit, the share head of them before the ellipsis.
func elide(text string, size, width, head float64) string {
	if textWidth(text, size) <= width {
		return text
	}
	letters := []rune(text)
	keep := func(n int) string {
		front := int(float64(n)*head + 0.5)
		return string(letters[:front]) + "…" + string(letters[len(letters)-(n-front):])
	}
	return keep(sort.Search(len(letters)-1, func(n int) bool { return textWidth(keep(n+1), size) > width }))
}
