package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// histogram draws the output's distribution, with its limits or its tails.
func (o *output) histogram() []*exhibit {
	if o.sample == nil {
		return nil
	}
	sorted := slices.Sorted(slices.Values(o.sample.column(o.name)))
	mean, sd := moments(sorted)
	if sd == 0 {
		return nil
	}
	e := &exhibit{name: "histogram", Title: "The distribution of " + o.name, Table: table{Head: []string{"", view.WithUnit(o.name, o.unit)}},
		Reading: "A bar's height is its share of " + o.sample.origin + "."}
	for _, row := range []struct {
		name  string
		value float64
	}{{"mean", mean}, {"standard deviation", sd}, {"least", sorted[0]}, {"median", (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2}, {"greatest", sorted[len(sorted)-1]}} {
		e.Table.add(row.name, cell{Text: view.General(row.value)})
	}
	h, beyond := bin(sorted)
	h.X, h.Y = figure.Axis{Title: o.name, Unit: o.unit}, figure.Axis{Title: "share of cases", Unit: "%"}
	h.Tails = o.marks()
	if beyond > 0 {
		e.Reading += fmt.Sprintf(" The axis leaves out %s far from the rest.", view.Count(beyond, "case"))
	}
	e.figure, e.Reading = h, e.Reading+o.ofFirstReplicate()
	return []*exhibit{e}
}

// marks returns the limits. Without any it returns the percentiles that were asked for, or else the tails.
func (o *output) marks() (tails []figure.Tail) {
	mark := func(name string, tone figure.Tone, at result.Number, format view.Format) {
		if at.Defined() {
			tails = append(tails, figure.Tail{Name: strings.TrimSpace(name + " " + format(at.Value) + " " + o.unit), Tone: tone, Cut: at.Value})
		}
	}
	if s := o.main; s != nil && s.Limit.Above.Value < s.Limit.Below.Value {
		mark("between", figure.Auto, s.Limit.Above, func(v float64) string { return view.Exact(v) + " and " + view.Exact(s.Limit.Below.Value) })
		tails[0].Until = &s.Limit.Below.Value
	} else if s != nil {
		mark("limit", figure.Bottom, s.Limit.Below, view.Exact)
		mark("limit", figure.Top, s.Limit.Above, view.Exact)
	}
	if tails != nil {
		return tails
	}
	if o.main != nil && o.main.AskedQuantiles() != nil {
		for _, q := range o.main.Quantiles {
			level, tone := view.Level(q.Name), figure.Top
			if level < 0.5 {
				tone = figure.Bottom
			}
			mark(result.Percentile(level)+",", tone, q, o.main.Digits(q))
		}
		return tails
	}
	for _, g := range o.asked {
		if g.Fraction > 0 && g.Fraction < 1 && g.Threshold().Present() {
			tails = append(tails, figure.Tail{Name: g.Name, Tone: tones[g.Side], Cut: g.Threshold().Value})
		}
	}
	return tails
}

// bin counts sorted values, in percent. It leaves out the outer 0.05% at either
// end where they would squeeze the rest, and says how many those are.
func bin(sorted []float64) (h figure.Histogram, beyond int) {
	const mostBins, outer = 60, 2000
	n := len(sorted)
	low, high := sorted[0], sorted[n-1]
	if from, to := sorted[n/outer], sorted[n-1-n/outer]; to > from {
		low, high = max(low, from-(to-from)/4), min(high, to+(to-from)/4)
	}
	bins := min(mostBins, int(math.Ceil(math.Sqrt(float64(n)))))
	h.Counts = make([]float64, bins)
	for i := range bins + 1 {
		h.Edges = append(h.Edges, low+(high-low)*float64(i)/float64(bins))
	}
	for _, v := range sorted {
		if v < low || v > high {
			beyond++
		} else {
			h.Counts[max(0, min(bins-1, int((v-low)/(high-low)*float64(bins))))] += 100 / float64(n)
		}
	}
	return h, beyond
}
