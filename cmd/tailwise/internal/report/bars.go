package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
)

// mostDrawn is the number of inputs that a figure has room for.
const mostDrawn = 12

// A column is one measure of one finding: a series of bars, or a column of a table.
type column struct {
	title   string
	tone    figure.Tone
	finding finding
	measure measure
}

func tabulate(subject string, names []string, columns []column) table {
	t := table{Head: []string{subject}}
	for _, c := range columns {
		t.Head = append(t.Head, c.title)
	}
	for _, name := range names {
		var cells []cell
		for _, c := range columns {
			cells = append(cells, c.finding.cell(c.measure.format, c.measure.path(name)...))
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
		for _, name := range bars.Labels {
			low, high := c.finding.bounds(c.measure.path(name)...)
			s.Values, s.Low, s.High = append(s.Values, c.finding.value(c.measure.path(name)...)), append(s.Low, low), append(s.High, high)
		}
		defined, bounded = defined || slices.ContainsFunc(s.Values, isNumber), bounded || slices.ContainsFunc(s.Low, isNumber)
		replicated = replicated || c.finding.has("sd")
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
