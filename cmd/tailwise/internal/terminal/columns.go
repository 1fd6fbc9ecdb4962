package terminal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// A column has a number for each row of a table, and writes it in one of the ways of package view.
type column struct {
	title   string
	numbers result.Numbers
	write   func(result.Number, view.Format) string
	format  view.Format
}

func shares(title string, numbers result.Numbers) column {
	return column{title, numbers, view.Estimate, view.Share}
}

// intervals is an empty column unless it is wanted and the numbers have intervals.
func intervals(numbers result.Numbers, wanted bool) column {
	if !wanted || len(numbers) == 0 || !numbers[0].HasInterval {
		return column{}
	}
	return column{"interval", numbers, view.Interval, view.Share}
}

// compact writes a number for a crowded table, without a deviation of 0.
func compact(n result.Number, format view.Format) string {
	if !n.Present() {
		return "-"
	}
	return strings.TrimSuffix(strings.Replace(view.Estimate(n, format), " ± ", "±", 1), "±0")
}

// tabulate makes a row for each name. It leaves out empty columns.
func tabulate(noun string, names []string, columns ...column) *table {
	columns = slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return c.write == nil })
	t := &table{header: []string{noun}}
	for _, c := range columns {
		t.header = append(t.header, c.title)
	}
	for _, name := range names {
		row := []string{name}
		for _, c := range columns {
			row = append(row, c.write(c.numbers.Of(name), c.format))
		}
		t.add(row...)
	}
	return t
}

// withBars gives each row a bar for the number of its name. One of fullScale fills it.
func (t *table) withBars(numbers result.Numbers, fullScale float64) *table {
	for _, row := range t.rows {
		t.bars = append(t.bars, view.OrZero(numbers.Of(row[0]).Value)/fullScale)
	}
	return t
}

// ranking writes tables of a shortlist's inputs, and names the inputs that it leaves out.
func (s *Screen) ranking(list view.Shortlist, tables ...*table) {
	for _, t := range tables {
		if len(t.rows) > 0 {
			s.table(2, t)
		}
	}
	if len(list.Omitted) > 0 {
		text := fmt.Sprintf("  %s %s: %s", view.Count(len(list.Omitted), "input"), list.Reason, strings.Join(list.Omitted, ", "))
		s.line(span{faint, shorten(text, width)})
	}
}
