package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
)

// leads returns the total indices of those regions that have any.
func leads(regions []*region) (columns []column, findings []finding) {
	for _, g := range regions {
		if f, ok := g.lead("sobol"); ok {
			columns, findings = append(columns, column{g.name, g.tone, f, orders[0]}), append(findings, f)
		}
	}
	return columns, findings
}

// overview sets the whole range and the tails side by side, by input and by group.
func (o *output) overview() (all []*exhibit) {
	columns, findings := leads(o.principal())
	for _, by := range []struct{ subject, prefix string }{{"input", ""}, {"group", "groups/"}} {
		names := leading(findings, strings.Split(by.prefix+"total", "/")...)
		if len(names) == 0 {
			continue
		}
		var drawn, listed []column
		for _, c := range columns {
			c.measure.key = by.prefix + "total"
			drawn = append(drawn, c)
		}
		for _, order := range []string{"total", "first"} {
			for _, c := range columns {
				listed = append(listed, column{order + ", " + c.title, c.tone, c.finding, measure{key: by.prefix + order, format: share}})
			}
		}
		e := &exhibit{name: "indices-by-" + by.subject, Title: "Which " + by.subject + "s drive " + o.name, Table: tabulate(by.subject, names, listed),
			Reading: "A longer bar matters more. The total index is the share of the variance in that region due to the " + by.subject +
				", alone or with others; the first-order index is its share alone."}
		if slices.ContainsFunc(findings, func(f finding) bool { return f.has("structural") }) {
			e.Reading += " Where inputs depend on each other, as in a tail, an index can be negative."
		}
		e.drawBars(o.axis(methods[0], "total Sobol' index"), names, drawn)
		all = append(all, e)
	}
	return all
}

// profiles follow the totals from the whole range into each tail that has several depths.
func (o *output) profiles() (all []*exhibit) {
	const mostLines = 5
	for _, tail := range o.principal()[1:] {
		depths := slices.DeleteFunc(slices.Clone(o.regions), func(g *region) bool { return !g.sameSide(tail) || len(g.by("sobol")) == 0 })
		if tail.tone == figure.Auto || tail.by("sobol") == nil || !slices.ContainsFunc(depths, func(g *region) bool { return g.lesser }) {
			continue
		}
		if len(o.regions[0].by("sobol")) > 0 {
			depths = append(depths, o.regions[0])
		}
		slices.SortStableFunc(depths, func(a, b *region) int { return cmp.Compare(b.fraction, a.fraction) })
		columns, findings := leads(depths)
		names := leading(findings, "total")
		plot := figure.XY{X: figure.Axis{Title: "share of the cases in the tail", Unit: "%", Log: true}, Y: figure.Axis{Title: "total Sobol' index", Include: []float64{0}}}
		for _, name := range names[:min(len(names), mostLines)] {
			s := figure.Series{Name: name, Style: figure.LinePoints}
			for i, f := range findings {
				low, high := f.bounds("total", name)
				s.X, s.Y, s.Low, s.High = append(s.X, 100*depths[i].fraction), append(s.Y, f.value("total", name)), append(s.Low, low), append(s.High, high)
			}
			plot.Series = append(plot.Series, s)
		}
		side, _, _ := strings.Cut(tail.name, " ")
		all = append(all, &exhibit{name: "profile-" + side, Title: "Total indices of " + o.name + " on the way into the " + side + " tail" + o.ofOther(tail),
			figure: plot, Table: tabulate("input", names, columns),
			Reading: "Further left is deeper in the tail. A line that rises to the left is an input that a global study underrates." + leftOut(len(plot.Series), len(names))})
	}
	return all
}

// negligible is the size under which an interaction is not shown.
const negligible = 0.001

// interactions draws the second-order indices of each region where any can be seen.
func (o *output) interactions() (all []*exhibit) {
	const mostInputs = 6
	columns, _ := leads(o.principal())
	for _, c := range columns {
		f := c.finding
		if !slices.ContainsFunc(f.get("second").Keys(), func(pair string) bool { return f.has("second", pair) }) {
			continue
		}
		visible := func(key string) []string {
			return slices.DeleteFunc(leading([]finding{f}, key), func(set string) bool { return math.Abs(f.value(key, set)) < negligible })
		}
		pairs := visible("second")
		e := &exhibit{name: "pairs-" + c.title, Title: "Second-order indices of " + o.name + ", " + c.title, Table: table{Head: []string{"inputs", "index"}}}
		all = append(all, e)
		if len(pairs) == 0 {
			e.Reading = "No pair of inputs has an index above " + share(negligible) + ", so there is nothing to draw."
			continue
		}
		e.figure = heatMap(f, inputsOf(f, pairs, mostInputs), c.tone)
		e.Reading = "A cell is the share of the variance due to two inputs together, beyond their own parts. A darker one is a stronger interaction, of either sign."
		for _, key := range []string{"second", "higher"} {
			sets := visible(key)
			for _, set := range sets[:min(len(sets), mostDrawn/2)] {
				e.Table.add(strings.ReplaceAll(set, ",", " × "), f.cell(share, key, set))
			}
		}
		if all := len(f.get("second").Keys()); all > min(len(pairs), mostDrawn/2) {
			e.Reading += " The table has the largest of " + numeral.Count(all, "pair") + "; tailwise show " + f.Address + " has all."
		}
	}
	return all
}

// inputsOf returns the inputs of the first pairs.
func inputsOf(f finding, pairs []string, most int) (inputs []string) {
	names := f.get("total").Keys()
	for _, pair := range pairs {
		for _, name := range names {
			member := strings.HasPrefix(pair, name+",") || strings.HasSuffix(pair, ","+name)
			if member && !slices.Contains(inputs, name) {
				if inputs = append(inputs, name); len(inputs) == most {
					return inputs
				}
			}
		}
	}
	return inputs
}

// heatMap draws sizes, since in a tail the strongest interaction may be negative.
func heatMap(f finding, inputs []string, tone figure.Tone) figure.HeatMap {
	m := figure.HeatMap{Labels: inputs, Title: "share of the variance", Tone: tone, Values: make([][]float64, len(inputs))}
	for i, a := range inputs {
		for _, b := range inputs[:i] {
			// A pair has one of the two keys, or none if its index is exactly 0.
			ab, _ := f.get("second", a+","+b).Float()
			ba, _ := f.get("second", b+","+a).Float()
			m.Values[i] = append(m.Values[i], math.Abs(ab+ba))
			if ab+ba < -negligible {
				m.Title = "share of the variance, without its sign"
			}
		}
	}
	return m
}
