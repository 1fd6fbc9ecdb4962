package terminal

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

const plotWidth = 24

// seriesIndices writes the weighted indices, with a small plot of each input's total over the steps.
func (s *Screen) seriesIndices(f *view.Finding, full bool) {
	const most = 6
	list := f.Shortlist(full)
	if !full && len(list.Shown) > most+1 {
		list = view.Shortlist{Shown: list.Shown[:most], Omitted: slices.Concat(list.Shown[most:], list.Omitted), Reason: "with less effect"}
	}
	s.indented(2, "Weighted by variance over "+view.Count(len(f.Series.Values), "step")+". A plot has the total from 0 to 1, blank where "+f.Output+" hardly varies.")
	t := tabulate("input", list.Shown, shares("first", f.First), column{"total", f.Total, view.WithMargin, view.Share})
	t.header = append(t.header, padded(view.Span(f.Series)), "most at")
	for i, input := range list.Shown {
		course, at := f.TotalCourse(input), ""
		if step := view.Highest(course); step >= 0 {
			at = view.General(f.Series.Values[step].Value)
		}
		t.rows[i] = append(t.rows[i], sparkline(course, 0, 1), at)
	}
	s.ranking(list, t)
	s.groups(f, full)
}

// bands writes a small plot of each quantile and of the mean, all on one scale.
func (s *Screen) bands(r *view.Statistics) {
	s.gap()
	s.heading(r.Address, view.WithUnit(r.Output, r.Unit(r.Output)), r.Basis())
	courses := append(slices.Clone(r.Steps.Quantiles), result.Course{Values: r.Steps.Mean})
	slices.Reverse(courses)
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, c := range courses {
		for _, n := range c.Values {
			lo, hi = min(lo, view.OrZero(n.Value)), max(hi, view.OrZero(n.Value))
		}
	}
	t := &table{header: []string{"", padded(view.Span(r.Series)), "highest", "at", "final"}}
	for _, c := range courses {
		values, name := c.Values.Floats(), "mean"
		if level, err := strconv.ParseFloat(c.Name, 64); err == nil {
			name = view.Percent(level)
		}
		if step := view.Highest(values); step >= 0 {
			t.add(name, sparkline(values, lo, hi), view.Brief(values[step]), view.General(r.Series.Values[step].Value), view.Brief(values[len(values)-1]))
		}
	}
	s.table(2, t)
}

func padded(title string) string { return title + spaces(plotWidth-columns(title)) }

// sparkline draws values from lo to hi in plotWidth columns, each the mean of its steps. It leaves NaN blank.
func sparkline(values []float64, lo, hi float64) string {
	blocks, line := []rune("▁▂▃▄▅▆▇█"), []rune(spaces(plotWidth))
	for k := 0; k < plotWidth && len(values) > 0; k++ {
		from := k * len(values) / plotWidth
		part := slices.DeleteFunc(slices.Clone(values[from:max(from+1, (k+1)*len(values)/plotWidth)]), math.IsNaN)
		if len(part) > 0 {
			height := view.OrZero((stat.Mean(part, nil) - lo) / (hi - lo))
			line[k] = blocks[int(math.Round(min(max(height, 0), 1)*float64(len(blocks)-1)))]
		}
	}
	return string(line)
}
