package tabular

import (
	"fmt"
	"slices"
	"strings"
)

func (t *Table) readRows(h heading, o Options) error {
	if err := t.nameColumns(h, o.Columns); err != nil {
		return err
	}
	end := t.findFooter(h, o.LastRow)
	var comments []int
	for r := range t.source.records {
		if end > 0 && r.line >= end {
			break
		}
		switch {
		case r.line < h.start || h.repeats(r):
		case r.comment:
			if 2*count(r.cells, isNumber) > h.width {
				comments = append(comments, r.line)
			}
		default:
			if err := t.addRow(r); err != nil {
				return err
			}
		}
	}
	if len(t.Rows) == 0 {
		return fault("No data", "It has no rows of numbers below the header. Check header_row and last_row.")
	}
	if comments != nil {
		t.note("Skipped as comments: %s.", RowList(comments))
	}
	if h.units.cells != nil && !isUnits(h.units) {
		t.note("Row %d was taken for units, not data.", h.units.line)
	}
	if first := t.Columns[0]; h.rowNames && first.IsNumeric() && !first.isWhole() {
		return fault("The header is too short", "Row %d names %d columns, but row %d has %d cells.\nName every column, there or in columns.",
			h.header.line, len(t.Columns)-1, t.Rows[0], len(t.Columns))
	}
	return nil
}

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

func (t *Table) nameColumns(h heading, given []string) error {
	names := h.header.cells
	switch {
	case given != nil && len(given) != h.width && len(given) != width(names):
		return fault("Wrong number of columns", "Its rows have %d cells, but columns has %d names. Name each column, in order.", h.width, len(given)).At("columns")
	case given != nil:
		if names != nil {
			t.note("The names in columns replace those in row %d.", h.header.line)
		}
		names = given
	case names == nil:
		t.Headerless = true
	}
	for j := range max(h.width, width(names)) {
		t.Columns = append(t.Columns, &Column{table: t, position: j})
	}
	t.Name(names)
	return nil
}

// repeats reports whether a row is the header, the units or a rule once more.
func (h heading) repeats(r record) bool {
	header := h.header.cells
	if h.rowNames {
		header = header[1:]
	}
	same := func(cells []string) bool {
		return slices.EqualFunc(r.cells[:width(r.cells)], cells[:width(cells)], strings.EqualFold)
	}
	return same(header) || same(h.units.cells) || isRuledLine(r.cells)
}

func (t *Table) addRow(r record) error {
	switch n := width(r.cells); {
	case r.unclosed:
		return fault("Unclosed quote", "Row %d opens a quote that never closes. Close it or remove it.", r.line)
	case n > len(t.Columns):
		return fault("Too many cells", "Row %d has %d cells, but the table has %d columns.\n"+
			"Name every column, put quotes around a cell that holds the delimiter, or set delimiter or range.", r.line, n, len(t.Columns))
	case n < len(t.Columns) && t.source.delimiter == ' ':
		return fault("Too few cells", "Row %d has %d cells, but the table has %d columns, and blanks do not show which is missing.\n"+
			"Write NA for a missing value. If the header has names with spaces, put them in quotes or set columns.", r.line, n, len(t.Columns))
	}
	t.Rows = append(t.Rows, r.line)
	for j, c := range t.Columns {
		if j < len(r.cells) {
			c.add(r.cells[j])
		} else {
			c.add("")
		}
	}
	return nil
}
