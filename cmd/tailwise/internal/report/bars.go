package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// mostDrawn is the number of inputs that a figure has room for.
const mostDrawn = 12

// A column is some numbers of one result: a series of bars, or a column of a table.
type column struct {
	title   string
	tone    figure.Tone
	subject view.Subject
	numbers result.Numbers
	format  view.Format
}

// indexColumn has a finding's main index.
func indexColumn(title string, tone figure.Tone, f *view.Finding) column {
	return column{title, tone, f.Subject, f.Index, f.Format}
}

func tabulate(subject string, names []string, columns []column) table {
	t := table{Head: []string{subject}}
	for _, c := range columns {
		t.Head = append(t.Head, c.title)
	}
	for _, name := range names {
		var cells []cell
		for _, c := range columns {
			cells = append(cells, numberCell(c.subject, c.numbers.Of(name), c.format))
		}
		t.add(name, cells...)
	}
	return t
}

// drawBars gives the exhibit a figure of the first names, unless every number is undefined.
func (e *exhibit) drawBars(axis figure.Axis, names []string, columns []column) {
	bars := figure.Bars{Labels: names[:min(len(names), mostDrawn)], Axis: axis}
	defined, bounded, replicated := false, false, false
	for _, c := range columns {
		s := figure.BarSeries{Name: c.title, Tone: c.tone}
		if len(columns) == 1 && c.tone == figure.Whole { // It needs no legend.
			s.Name = ""
		}
		for _, name := range bars.Labels {
			n := c.numbers.Of(name)
			low, high := view.Bounds(n)
			s.Values, s.Low, s.High = append(s.Values, n.Value), append(s.Low, low), append(s.High, high)
			replicated = replicated || isNumber(n.SD)
		}
		defined, bounded = defined || slices.ContainsFunc(s.Values, isNumber), bounded || slices.ContainsFunc(s.Low, isNumber)
		bars.Series = append(bars.Series, s)
	}
	if !defined {
		e.Reading = "These numbers are undefined, so there is nothing to draw. The warnings say why."
		return
	}
	e.figure = bars
	switch {
	case bounded && replicated:
		e.Reading += " Error bars are the wider of the 95% interval and two standard deviations over replicates."
	case bounded:
		e.Reading += " Error bars are 95% intervals."
	}
	e.Reading += leftOut(len(bars.Labels), len(names))
}

func leftOut(drawn, all int) string {
	if drawn >= all {
		return ""
	}
	return fmt.Sprintf(" The leading %d of %d are drawn, and the table has all.", drawn, all)
}

func isNumber(v float64) bool { return !math.IsNaN(v) }
