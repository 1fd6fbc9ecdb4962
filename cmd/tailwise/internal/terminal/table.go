package terminal

import (
	"math"
	"slices"
	"strings"
)

const (
	gutter        = 2
	barWidth      = 20
	smallBarWidth = 8
)

// table is rows of cells under a header. The first column is set to the left
// and the others, being numbers, to the right.
type table struct {
	header []string
	rows   [][]string
	// bars holds a length from 0 to 1 for each row, or nothing.
	bars []float64
	// signed bars run from -1 to 1, to either side of an axis.
	signed bool
}

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

func (t *table) widths() (each []int, all int) {
	each = make([]int, len(t.header))
	for j, title := range t.header {
		each[j] = columns(title)
		for _, row := range t.rows {
			each[j] = max(each[j], columns(row[j]))
		}
		all += each[j] + gutter
	}
	return each, all - gutter
}

// fits reports whether the cells fit the screen.
func (t *table) fits(indent int) bool {
	_, all := t.widths()
	return indent+all <= width
}

// table writes t. Where room is short the bars give way; names are never cut.
func (s *Screen) table(indent int, t *table) {
	widths, all := t.widths()
	room := min(barWidth, width-indent-all-gutter)
	if strings.Join(t.header, "") != "" {
		s.line(span{faint, spaces(indent) + align(t.header, widths)})
	}
	for i, row := range t.rows {
		spans := []span{{plain, spaces(indent) + align(row, widths)}}
		if t.bars != nil && room > 0 {
			draw := bar
			if t.signed {
				draw = signedBar
			}
			spans = append(spans, span{plain, spaces(gutter)}, span{cyan, draw(t.bars[i], room)})
		}
		s.line(spans...)
	}
}

func align(row []string, widths []int) string {
	text := row[0] + spaces(widths[0]-columns(row[0]))
	for j := 1; j < len(row); j++ {
		text += spaces(gutter+widths[j]-columns(row[j])) + row[j]
	}
	return text
}

// bar draws a length from 0 to 1 in room columns, to an eighth of a column.
func bar(length float64, room int) string {
	eighths := int(math.Round(min(max(length, 0), 1) * float64(8*room)))
	partial := [8]string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}
	return strings.Repeat("█", eighths/8) + partial[eighths%8]
}

// signedBar draws a length from -1 to 1 in room columns. To the left of the axis
// the block characters allow only halves of a column.
func signedBar(length float64, room int) string {
	side := (room - 1) / 2
	halves := int(math.Round(min(max(-length, 0), 1) * float64(2*side)))
	return spaces(side-(halves+1)/2) + strings.Repeat("▐", halves%2) + strings.Repeat("█", halves/2) + "│" + bar(length, side)
}

// barredTable writes t with a bar after each number; lengths are by column. Where room
// is short the bars give way, and then long names take a line of their own.
func (s *Screen) barredTable(t *table, lengths [][]float64) {
	const indent = 2
	widths, all := t.widths()
	spare := width - indent - all
	widths[0] = max(widths[0]+min(spare, 0), columns(t.header[0]))
	room := min(smallBarWidth, spare/len(widths[1:])-1)
	for i, row := range slices.Concat([][]string{t.header}, t.rows) {
		name, look := row[0], plain
		if i == 0 {
			look = faint
		}
		if columns(name) > widths[0] {
			s.line(span{plain, spaces(indent) + name})
			name = ""
		}
		spans := []span{{look, spaces(indent) + name + spaces(widths[0]-columns(name))}}
		for j, text := range row[1:] {
			pad := spaces(widths[j+1] - columns(text))
			if i == 0 {
				text, pad = text+pad, ""
			}
			spans = append(spans, span{look, spaces(gutter) + pad + text})
			if room > 0 {
				drawn := ""
				if i > 0 {
					drawn = bar(lengths[j][i-1], room)
				}
				spans = append(spans, span{plain, " "}, span{cyan, drawn}, span{plain, spaces(room - columns(drawn))})
			}
		}
		s.line(spans...)
	}
}
