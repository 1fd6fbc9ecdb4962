package report

import (
	"math/rand/v2"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// failingRegions draws the cases that pass each limit among all cases, by the two inputs that decide most.
func (o *output) failingRegions() (all []*exhibit) {
	const mostPoints, rare = 700, 0.15
	for _, g := range o.asked {
		f := view.Best(g.Findings, view.Target)
		if !g.ByLimit || g.TailOf != "" || f == nil || len(f.Ranking()) < 2 || o.sample == nil || o.pointsOf(g.Filter) == nil {
			continue
		}
		x, y := decisive(f)
		plot := figure.XY{X: o.inputAxis(x), Y: o.inputAxis(y), Series: []figure.Series{{Name: "all cases", Tone: figure.Whole}, {Name: g.Name, Tone: tones[g.Side]}}}
		random := rand.New(rand.NewPCG(1, 1))
		for k, p := range []*points{o.sample.thinned(mostPoints), o.pointsOf(g.Filter).thinned(mostPoints / 2)} {
			plot.Series[k].X, plot.Series[k].Y = o.jittered(p, x, random), o.jittered(p, y, random)
		}
		discrete := o.effectOf(x).discrete || o.effectOf(y).discrete
		e := &exhibit{name: "region-" + g.Name, Title: "The inputs where " + g.Name, cloud: true}
		if rule := f.Rule; rule.Text != "" {
			e.Reading = "The rule is " + rule.Text + ". Of the cases with " + g.Name + ", " + view.Chance(rule.Coverage.Value) + " meet it. Of the cases that meet it, " +
				view.Chance(rule.Precision.Value) + " have " + g.Name + "."
			if box, bounded := ruleBox(rule, x, y, plot.Series); bounded && !discrete {
				plot.Series = append(plot.Series, box)
			}
		}
		if f.Probability.Value < rare {
			e.Reading += " The coloured cases are drawn far more often than they occur."
		}
		if discrete {
			e.Reading += " Cases at the same value of a discrete input are spread out a little."
		}
		e.figure, e.Reading = plot, e.Reading+o.ofFirstReplicate()
		all = append(all, e)
	}
	return all
}

// decisive returns the two leading inputs, with those of the rule before the rest.
func decisive(f *view.Finding) (first, second string) {
	var ruled, rest []string
	for _, n := range f.Ranking() {
		if f.Rule.Above.Of(n.Name).Present() || f.Rule.Below.Of(n.Name).Present() ||
			slices.ContainsFunc(f.Rule.Equal, func(c result.Coordinate) bool { return c.Name == n.Name }) {
			ruled = append(ruled, n.Name)
		} else {
			rest = append(rest, n.Name)
		}
	}
	names := slices.Concat(ruled, rest)
	return names[0], names[1]
}

// jittered returns an input's values. Those of a discrete input are moved a little, or they would hide each other.
func (o *output) jittered(p *points, input string, random *rand.Rand) []float64 {
	values, e := slices.Clone(p.column(input)), o.effectOf(input)
	if !e.discrete || len(e.at) < 2 {
		return values
	}
	gap := e.at[1] - e.at[0]
	for k := range e.at[1:] {
		gap = min(gap, e.at[k+1]-e.at[k])
	}
	for i := range values {
		values[i] += gap * (random.Float64() - 0.5) / 2
	}
	return values
}

// ruleBox outlines where two inputs meet a rule's bounds, as far as the clouds reach.
func ruleBox(rule result.Rule, x, y string, clouds []figure.Series) (box figure.Series, bounded bool) {
	span := func(input string, values []float64) (low, high float64) {
		low, high = slices.Min(values), slices.Max(values)
		if bound := rule.Above.Of(input); bound.Defined() {
			low, bounded = bound.Value, true
		}
		if bound := rule.Below.Of(input); bound.Defined() {
			high, bounded = bound.Value, true
		}
		return low, high
	}
	left, right := span(x, slices.Concat(clouds[0].X, clouds[1].X))
	bottom, top := span(y, slices.Concat(clouds[0].Y, clouds[1].Y))
	return figure.Series{Name: "the rule's bounds", Style: figure.Line,
		X: []float64{left, right, right, left, left}, Y: []float64{bottom, bottom, top, top, bottom}}, bounded
}
