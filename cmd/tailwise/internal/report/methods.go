package report

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
)

// A method says how to show one kind of index.
type method struct {
	name, title, reading string
	// drawn are the measures that get bars, the main one first. listed are only in the table.
	drawn, listed []measure
	// unit is that of the drawn measures; "" stands for the output's.
	unit string
	// ranks is set if the main measure says how much an input matters.
	ranks bool
}

// A measure is a number for each input. Its key is a path with slashes.
type measure struct {
	key, title string
	format     func(float64) string
}

func (m measure) path(name string) []string { return append(strings.Split(m.key, "/"), name) }

func (m method) main() measure { return m.drawn[0] }

var (
	orders        = []measure{{"total", "total index", share}, {"first", "first-order index", share}}
	contributions = []measure{{"contributions/total", "total contribution", general}, {"contributions/first", "first-order contribution", general}}
)

// methods are in the order in which the answer prefers them.
var methods = []method{
	{name: "sobol", title: "Sobol' indices", drawn: orders, unit: "share of the variance", ranks: true},
	{name: "shapley", title: "Shapley effects", unit: "share of the variance", ranks: true,
		drawn:   []measure{{"shapley", "Shapley effect", share}},
		reading: "Each interaction is divided among its inputs, so the effects sum to 1."},
	{name: "activity", title: "Activity scores", unit: "share of the mean squared gradient", ranks: true,
		drawn:   []measure{{"scores", "activity score", share}},
		reading: "A long bar is an input along which the output is steep, on inputs scaled to unit variance."},
	{name: "morris", title: "Morris screening", ranks: true,
		drawn: []measure{{"mu_star", "mean absolute effect μ*", general}, {"sigma", "spread of the effects σ", general}}, listed: []measure{{"mu", "mean effect μ", general}},
		reading: "An effect is the output's change per whole range of an input. μ* ranks the inputs; a σ as large means curvature or interaction."},
	{name: "ks", title: "Monte Carlo filtering", unit: "0 to 1", ranks: true,
		drawn: []measure{{"statistic", "distance from the other cases", share}}, listed: []measure{{"p_value", "p-value", general}},
		reading: "A long bar is an input whose values in this region differ from those outside: it helps to make a case extreme."},
	{name: "skewness", title: "Skewness indices", drawn: orders, listed: contributions, unit: "share of the third moment",
		reading: "The bars are signed. Contributions are in the output's unit cubed, and a positive one points to the top tail."},
	{name: "kurtosis", title: "Kurtosis indices", drawn: orders, listed: contributions, unit: "share of the fourth moment",
		reading: "A long bar is an input that weighs on both tails. Contributions are in the output's unit to the fourth."},
}

func methodOf(f finding) method {
	return methods[max(0, slices.IndexFunc(methods, func(m method) bool { return m.name == f.text("method") }))]
}

func (o *output) axis(m method, title string) figure.Axis {
	if m.unit == "" {
		return figure.Axis{Title: title, Unit: o.unit}
	}
	return figure.Axis{Title: title, Unit: m.unit}
}

// otherMethods draws each method but Sobol's, for each region.
func (o *output) otherMethods() (all []*exhibit) {
	for _, m := range methods[1:] {
		for _, g := range o.regions {
			f, ok := g.lead(m.name)
			if !ok {
				continue
			}
			var columns []column
			for _, each := range slices.Concat(m.drawn, m.listed) {
				columns = append(columns, column{each.title, g.tone, f, each})
			}
			names := leading([]finding{f}, m.main().key)
			e := &exhibit{name: m.name + "-" + g.name, Title: m.title + " of " + o.name + ", " + g.name,
				Reading: m.reading + momentInWords(f, m.name) + " From " + f.Address + ".", Table: tabulate("input", names, columns)}
			title := m.title
			if len(m.drawn) == 1 {
				title, columns[0].title = m.main().title, ""
			}
			e.drawBars(o.axis(m, title), names, columns[:len(m.drawn)])
			all = append(all, e)
		}
	}
	return all
}

// momentInWords gives a finding's skewness or kurtosis, and what the signs then mean.
func momentInWords(f finding, method string) string {
	if method != "skewness" && method != "kurtosis" || !f.has(method) {
		return ""
	}
	v := f.value(method)
	text := " The " + method + " is " + share(v)
	switch {
	case method == "kurtosis" || len(f.ranking()) == 0:
		return text + "."
	case v < 0:
		return text + ", so a bar to the right points to the bottom tail."
	}
	return text + ", so a bar to the right points to the top tail."
}
