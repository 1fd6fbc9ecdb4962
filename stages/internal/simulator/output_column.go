package simulator

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// A columnScanner reads one column of a table of text, whose cells are split by commas, semicolons,
// tabs or spaces. Lines of other text may stand anywhere, and the header may be repeated.
type columnScanner struct {
	items
	header []string
	split  func(line string) []string
	// column and axis are places in the header. axis is -1 if it has none.
	column, axis int
}

var splitters = []func(string) []string{splitCells, splitBy(";"), splitBy("\t"), func(line string) []string { return trimmed(strings.Fields(line)) }}

func splitBy(delimiter string) func(string) []string {
	return func(line string) []string { return trimmed(strings.Split(line, delimiter)) }
}

func trimmed(cells []string) []string {
	for i := range cells {
		cells[i] = strings.Trim(cells[i], ` "`)
	}
	return cells
}

func (s *columnScanner) scan(text []byte, final bool) int {
	end := len(text)
	if !final && end < maxWindow {
		end = bytes.LastIndexByte(text, '\n') + 1
	}
	for line := range bytes.Lines(text[:end]) {
		switch line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\uFEFF"))); {
		case s.ended || len(line) == 0:
		case s.count == 0 && bytes.Contains(line, []byte(s.reader.Column)) && s.takeHeader(strings.TrimLeft(string(line), "#% ")):
		case s.header != nil && line[0] != '#':
			s.takeRow(string(line))
		}
	}
	return end
}

// takeHeader reports whether a line is one. Until a row follows, a later line may be a better one.
func (s *columnScanner) takeHeader(line string) bool {
	for _, split := range splitters {
		cells := split(line)
		column := slices.Index(cells, s.reader.Column)
		if column < 0 {
			continue
		}
		if s.header, s.split, s.column, s.axis = cells, split, column, -1; s.reader.Series != nil {
			s.axis = slices.IndexFunc(cells, func(cell string) bool { return strings.EqualFold(cell, s.reader.Series.Name) })
		}
		return true
	}
	return false
}

func (s *columnScanner) takeRow(line string) {
	cells := s.split(line)
	_, _, numbered := splitNumber(cells[0])
	switch {
	case len(cells) != len(s.header):
		if numbered && s.count > 0 {
			s.fail(fmt.Sprintf("the row %q has %d cells, and the header %d", abridge(line), len(cells), len(s.header)))
		}
	case !numbered && !numberLike(cells[s.column]):
	case slices.Contains(s.header[s.column+1:], s.reader.Column):
		s.fail("two columns have that name")
	case s.axis >= 0:
		s.add(cells[s.axis], cells[s.column])
	default:
		s.add("", cells[s.column])
	}
}

func (s *columnScanner) reading(reader) reading {
	if s.header == nil {
		return reading{Fault: fmt.Sprintf("no header names the column %q", s.reader.Column)}
	}
	return s.items.reading("no row of numbers follows the header " + quoteList(s.header))
}
