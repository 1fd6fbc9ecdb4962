package report

import (
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// bestTotals returns the best total indices of those regions that have any.
func bestTotals(regions view.Regions) (columns []column, findings []*view.Finding) {
	for _, g := range regions {
		if f := view.Best(g.Findings, "sobol"); f != nil {
			columns, findings = append(columns, indexColumn(g.Name, tones[g.Side], f)), append(findings, f)
		}
	}
	return columns, findings
}

// breakdowns are the ways in which a finding shares out the variance.
var breakdowns = []struct {
	subject      string
	total, first func(*view.Finding) result.Numbers
}{
	{"input", view.Totals, func(f *view.Finding) result.Numbers { return f.First }},
	{"group", view.GroupTotals, func(f *view.Finding) result.Numbers { return f.Groups.First }},
}

// overview sets the totals of the whole range and of the tails side by side, by input and by group.
func (o *output) overview() (all []*exhibit) {
	drawn, findings := bestTotals(slices.DeleteFunc(slices.Clone(o.asked), func(g *view.Region) bool {
		f := view.Best(g.Findings, "sobol")
		return f == nil || len(f.Ranking()) == 0
	}))
	for _, by := range breakdowns {
		names := view.Leading(view.Each(findings, by.total)...)
		if len(names) == 0 {
			continue
		}
		for i := range drawn {
			drawn[i].numbers = by.total(findings[i])
		}
		e := &exhibit{name: "indices-by-" + by.subject, Title: "Which " + by.subject + "s drive " + o.name, Open: len(names) <= mostDrawn, Table: tabulate(by.subject, names, drawn),
			Reading: "A bar is the share of the variance that involves the " + by.subject + ", alone or with others."}
		if len(findings) > 1 {
			e.Reading += " In a tail, it says what moves " + o.name + " among those cases."
		}
		if slices.ContainsFunc(slices.Concat(view.Each(findings, by.total)...), func(n result.Number) bool { return n.Value < -view.Negligible }) {
			e.Reading += " " + view.CanBeNegative
		}
		if len(names) > 1 {
			e.drawBars(o.axis(findings[0], "total Sobol' index"), names, drawn)
		}
		all = append(all, e)
	}
	return all
}

// allIndices lists the total and the first-order indices of every region.
func (o *output) allIndices() (all []*exhibit) {
	columns, findings := bestTotals(o.regions.Main())
	for _, by := range breakdowns {
		var listed []column
		for i, c := range columns {
			listed = append(listed, column{"total, " + c.title, c.tone, c.subject, by.total(findings[i]), view.Share},
				column{"first, " + c.title, c.tone, c.subject, by.first(findings[i]), view.Share})
		}
		if names := view.Leading(view.Each(findings, by.total)...); len(names) > 0 {
			e := &exhibit{Title: "All Sobol' indices of " + o.name + ", by " + by.subject, Table: tabulate(by.subject, names, listed),
				Reading: "The first-order index is the share of the variance that is due to the " + by.subject + " alone."}
			if slices.ContainsFunc(findings, (*view.Finding).Dependent) {
				e.Reading += " Where inputs depend on each other, as in a tail, an interaction can be negative, and a total less than its first-order index."
			}
			all = append(all, e)
		}
	}
	return all
}

// profiles follow the totals from the whole range into each tail that has several depths.
func (o *output) profiles() (all []*exhibit) {
	const mostLines = 5
	var drawn view.Regions
	for _, tail := range o.regions.Main()[1:] {
		depths := o.regions.Depths(tail)
		if depths == nil || slices.Equal(depths, drawn) {
			continue
		}
		drawn = depths
		columns, findings := bestTotals(depths)
		names := view.Leading(view.Each(findings, view.Totals)...)
		plot := figure.XY{X: figure.Axis{Title: "share of the cases in the tail", Unit: "%", Log: true}, Y: figure.Axis{Title: "total Sobol' index", Include: []float64{0}}}
		for _, name := range names[:min(len(names), mostLines)] {
			s := figure.Series{Name: name, Style: figure.LinePoints}
			for i, f := range findings {
				low, high := view.Bounds(f.Total.Of(name))
				s.X, s.Y, s.Low, s.High = append(s.X, 100*depths[i].Fraction), append(s.Y, f.Total.Of(name).Value), append(s.Low, low), append(s.High, high)
			}
			plot.Series = append(plot.Series, s)
		}
		all = append(all, &exhibit{name: "profile-" + tail.Side, Title: "Total indices of " + o.name + " on the way into the " + tail.Side + " tail" + view.OfOther(tail.TailOf),
			figure: plot, Table: tabulate("input", names, columns),
			Reading: "Further left is deeper in the tail. A line that rises to the left is an input that a global study underrates." + leftOut(len(plot.Series), len(names))})
	}
	return all
}

// interactions lists the second-order indices of each region that has a notable one, and draws them where there are many.
func (o *output) interactions() (all []*exhibit) {
	const mostInputs, notable, fewPairs = 6, 0.02, 3
	columns, findings := bestTotals(o.asked)
	for i, c := range columns {
		f := findings[i]
		pairs := view.Interactions(f.Second)
		if len(pairs) == 0 || math.Abs(pairs[0].Value) < notable {
			continue
		}
		e := &exhibit{name: "pairs-" + c.title, Title: "Second-order indices of " + o.name + ", " + c.title, Table: table{Head: []string{"inputs", "index"}},
			Reading: "An index is the share of the variance due to two inputs together, beyond their own parts."}
		if all = append(all, e); len(pairs) > fewPairs && math.Abs(pairs[fewPairs].Value) >= notable {
			e.figure, e.Reading = heatMap(f, inputsOf(pairs, mostInputs), c.tone), e.Reading+" A darker cell is a stronger interaction, of either sign."
		}
		for _, sets := range []result.Numbers{pairs, view.Interactions(f.Higher)} {
			for _, n := range sets[:min(len(sets), mostDrawn/2)] {
				e.Table.add(view.SetName(n.Name), numberCell(f.Subject, n, view.Share))
			}
		}
		if all := len(f.Second); all > min(len(pairs), mostDrawn/2) {
			e.Reading += " The table has the largest of " + view.Count(all, "pair") + "."
		}
	}
	return all
}

// inputsOf returns the inputs of the first pairs.
func inputsOf(pairs result.Numbers, most int) (inputs []string) {
	for _, pair := range pairs {
		for name := range strings.SplitSeq(pair.Name, ",") {
			if len(inputs) < most && !slices.Contains(inputs, name) {
				inputs = append(inputs, name)
			}
		}
	}
	return inputs
}

// heatMap draws sizes, since in a tail the strongest interaction may be negative.
func heatMap(f *view.Finding, inputs []string, tone figure.Tone) figure.HeatMap {
	m := figure.HeatMap{Labels: inputs, Title: "share of the variance", Tone: tone, Values: make([][]float64, len(inputs))}
	for i, a := range inputs {
		for _, b := range inputs[:i] {
			// A pair has one of the two keys, or none if its index is exactly 0.
			v := view.OrZero(f.Second.Of(a+","+b).Value) + view.OrZero(f.Second.Of(b+","+a).Value)
			m.Values[i] = append(m.Values[i], math.Abs(v))
			if v < -view.Negligible {
				m.Title = "share of the variance, without its sign"
			}
		}
	}
	return m
}
