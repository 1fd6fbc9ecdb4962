package simulator

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
)

// A row is one point's share of a batch's results.
type row struct {
	Header, Cells []string `json:",omitempty"`
	Fault         string   `json:",omitempty"`
}

func (r row) reading(column string) reading {
	i := slices.Index(r.Header, column)
	switch {
	case r.Fault != "":
		return reading{Fault: r.Fault}
	case i < 0:
		return reading{Fault: "the columns are " + quoteList(r.Header)}
	case slices.Contains(r.Header[i+1:], column):
		return reading{Fault: "two columns have that name"}
	}
	return reading{Text: r.Cells[i]}
}

// A tableScanner reads a batch's results: a header that names an output, and
// then a row per point. Other text may come before and after, but not between.
type tableScanner struct {
	columns []string
	points  int

	header []string
	// guessed is set while the header is only the first line, and names no output.
	guessed bool
	rows    [][]string
	count   int
	fault   string
}

func (s *tableScanner) scan(text []byte, final bool) int {
	end := len(text)
	if !final && end < maxWindow {
		end = bytes.LastIndexByte(text, '\n') + 1
	}
	for line := range bytes.Lines(text[:end]) {
		if line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\uFEFF"))); len(line) > 0 && s.mayMatter(line) {
			s.add(string(line))
		}
	}
	return end
}

// mayMatter is false for a line before the header, which need not be parsed.
func (s *tableScanner) mayMatter(line []byte) bool {
	return !s.guessed || s.fault == "" && s.count <= s.points ||
		slices.ContainsFunc(s.columns, func(name string) bool { return bytes.Contains(line, []byte(name)) })
}

func (s *tableScanner) add(line string) {
	// numpy.savetxt puts # before a header.
	cells := splitCells(strings.TrimPrefix(line, "#"))
	isHeader := slices.ContainsFunc(cells, func(cell string) bool { return slices.Contains(s.columns, cell) })
	switch {
	case s.header == nil || s.guessed && isHeader:
		*s = tableScanner{columns: s.columns, points: s.points, header: cells, guessed: !isHeader}
	case s.fault != "" || line[0] == '#':
	case len(cells) == len(s.header) && slices.ContainsFunc(cells, numberLike):
		if s.count++; s.count <= s.points {
			s.rows = append(s.rows, cells)
		}
	case s.count < s.points:
		s.fault = fmt.Sprintf("%q stands where row %d should; print messages to stderr, and NaN for a failed point", abridge(line), s.count+1)
	}
}

func splitCells(line string) []string {
	cells := strings.Split(line, ",")
	if strings.Contains(line, `"`) {
		r := csv.NewReader(strings.NewReader(line))
		r.TrimLeadingSpace = true
		if quoted, err := r.Read(); err == nil {
			cells = quoted
		}
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

// split returns each point's row. If rows cannot be matched to points, every row
// holds the reason instead.
func (s *tableScanner) split(p *Program, points [][]float64) []row {
	fault := s.fault
	switch {
	case s.header == nil || s.guessed && (fault != "" || s.count != s.points):
		fault = "there is no CSV header that names " + quoteList(s.columns)
	case fault != "":
	case s.count != s.points:
		fault = fmt.Sprintf("the count of rows is %d, and that of points %d; print a row for each point, with NaN for a failed one", s.count, s.points)
	default:
		fault = s.checkEchoedInputs(p, points)
	}
	rows := make([]row, len(points))
	for i := range rows {
		if rows[i].Fault = fault; fault == "" {
			rows[i] = row{Header: s.header, Cells: s.rows[i]}
		}
	}
	return rows
}

// checkEchoedInputs notices rows out of order, where the results repeat the inputs.
func (s *tableScanner) checkEchoedInputs(p *Program, points [][]float64) (fault string) {
	for column, name := range s.header {
		input := slices.Index(p.manifest.Spec.Inputs, name)
		for i := 0; input >= 0 && i < len(points); i++ {
			if cell, v := s.rows[i][column], p.value(input, points[i]); !v.echoedBy(cell) {
				return fmt.Sprintf("row %d has %s = %s, but its point has %s; keep the rows in order", i+1, name, abridge(cell), v)
			}
		}
	}
	return ""
}
