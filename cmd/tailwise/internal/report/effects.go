package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

// An effect is the output's mean, and its 5th and 95th percentile, among the cases with about the same value of one input.
type effect struct {
	at, mean, low, high []float64
	// discrete is set for an input with a few values, and labelled for one whose values have no order.
	discrete, labelled bool
	// noise is the standard error of a mean.
	noise float64
}

// effectOf is empty where the cases are too few.
func (o *output) effectOf(input string) effect {
	const mostGroups, leastCases, fewValues = 12, 12, 12
	e, known := o.effects[input]
	if known || o.sample == nil || len(o.sample.column(input)) < 3*leastCases {
		return e
	}
	x, y := slices.Clone(o.sample.column(input)), slices.Clone(o.sample.column(o.name))
	stat.SortWeighted(x, y)
	e.labelled = o.sample.labels(input) != nil
	e.discrete = e.labelled || len(slices.Compact(slices.Clone(x))) <= fewValues
	size := len(x) / min(mostGroups, len(x)/leastCases)
	for from := 0; from < len(x); {
		to := from + size
		if e.discrete {
			to = from + 1
		} else if to+size/2 > len(x) {
			to = len(x)
		}
		for to < len(x) && x[to] == x[to-1] {
			to++
		}
		at, _ := moments(x[from:to])
		mean, sd := moments(y[from:to])
		slices.Sort(y[from:to])
		e.at, e.mean = append(e.at, at), append(e.mean, mean)
		e.low, e.high = append(e.low, y[from+(to-from)/20]), append(e.high, y[to-1-(to-from)/20])
		e.noise, from = max(e.noise, sd/math.Sqrt(float64(to-from))), to
	}
	o.effects[input] = e
	return e
}

// trend says how the output's mean follows the input, or is "" if that is not plain.
func (e effect) trend() string {
	if len(e.mean) < 2 || e.labelled {
		return ""
	}
	lowest, highest, first, last := slices.Min(e.mean), slices.Max(e.mean), e.mean[0], e.mean[len(e.mean)-1]
	switch notable := max((highest-lowest)/4, 3*e.noise); {
	case highest-lowest < 4*e.noise:
		return ""
	case highest-max(first, last) > notable && min(first, last)-lowest > notable:
		return "goes up and down with it"
	case highest-max(first, last) > notable:
		return "rises and then falls with it"
	case min(first, last)-lowest > notable:
		return "falls and then rises with it"
	case last > first:
		return "rises with it"
	}
	return "falls with it"
}

// leading names the inputs that drive the output's spread, and then those that lead to its limits and tails.
func (o *output) leading() (names []string) {
	for _, g := range o.asked {
		f := view.Best(g.Findings, view.Target)
		if v := g.Verdict(o.Study.Replicates); g.Filter == nil && v != nil {
			f = v.Finding
		} else if f == nil {
			continue
		}
		for _, n := range f.Drivers() {
			if !slices.Contains(names, n.Name) {
				names = append(names, n.Name)
			}
		}
	}
	return names
}

// mainEffects draws how the output moves with each leading input.
func (o *output) mainEffects() []*exhibit {
	const most = 3
	var panels figure.Panels
	for _, name := range o.leading() {
		if e := o.effectOf(name); len(e.at) > 1 && len(panels) < most {
			series := figure.Series{Style: figure.Line, X: e.at, Y: e.mean, Low: e.low, High: e.high}
			if e.discrete {
				series.Style = figure.Points
			}
			panels = append(panels, figure.XY{Series: []figure.Series{series}, X: o.inputAxis(name), Y: figure.Axis{Title: o.name, Unit: o.unit}})
		}
	}
	if panels == nil {
		return nil
	}
	e := &exhibit{name: "effects", Title: "How " + o.name + " moves with each leading input", figure: panels,
		Reading: "Each panel has the mean at each value of one input, and the range that holds 90% of the cases as the other inputs vary."}
	if f := view.Best(o.regions[0].Findings, "sobol"); f != nil && f.Dependent() {
		e.Reading += " Dependent inputs move along with it, so changing it alone may act otherwise."
	}
	return []*exhibit{e}
}
