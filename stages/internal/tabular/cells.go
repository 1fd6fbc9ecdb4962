package tabular

import (
	"math"
	"strings"
)

// A Cell is one cell of a file that is not a table of runs.
type Cell struct {
	// Line counts from 1.
	Line int
	Text string
	// Number is NaN for text, and for a number such as 1,234 whose decimal mark nothing settles.
	Number float64
}

// ReadCells returns the rows of a small file that are not empty or comments. Its error is an *Error.
func ReadCells(path string, o Options) ([][]Cell, error) {
	data, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	src, err := openSource(data, o)
	if err != nil {
		return nil, err
	}
	mark := o.Decimal
	if mark == "" {
		mark = src.provedMarks()
	}
	var rows [][]Cell
	for r := range src.records {
		if r.comment || r.line < o.HeaderRow || o.LastRow > 0 && r.line > o.LastRow {
			continue
		}
		row := make([]Cell, width(r.cells))
		for j := range row {
			row[j] = Cell{r.line, unescape(r.cells[j]), src.number(r.cells[j], mark)}
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// provedMarks returns the decimal marks that some cell cannot be read without.
func (s source) provedMarks() (marks string) {
	for r := range s.records {
		for _, cell := range r.cells {
			point, comma := parseBothMarks(cell)
			mark := "."
			if math.IsNaN(point) {
				mark = ","
			}
			if !r.comment && math.IsNaN(point) != math.IsNaN(comma) && !strings.Contains(marks, mark) {
				marks += mark
			}
		}
	}
	return marks
}

// number reads a cell by the same rules as a column's.
func (s source) number(cell, mark string) float64 {
	if v, ok := parsePlain(cell); ok && s.delimiter == 0 {
		return v
	}
	switch point, comma := parseBothMarks(cell); {
	case mark == "," || math.IsNaN(point):
		return comma
	case mark == "." || point == comma || math.IsNaN(comma) || point/comma < 1 && s.delimiter != ';':
		return point
	}
	return math.NaN()
}
