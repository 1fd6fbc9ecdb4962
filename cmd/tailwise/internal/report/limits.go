package report

import (
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

// whatIfs lists every change that was tried, and draws those that help most.
func (o *output) whatIfs() (tables, figures []*exhibit) {
	const mostRemedies = 5
	for _, s := range o.statistics {
		goals, changes := s.Goals(), s.Changes()
		if len(goals) == 0 {
			continue
		}
		e := &exhibit{Title: "Each change that was tried on " + o.name, Table: table{Head: []string{"what if"}},
			Reading: "Each row changes one input and leaves the rest. A centre moves by half a standard deviation."}
		for _, g := range goals {
			e.Table.Head = append(e.Table.Head, g.Title)
		}
		for _, c := range append([]view.Change{s.Unchanged()}, changes...) {
			var cells []cell
			for _, g := range goals {
				cells = append(cells, cell{Text: g.Text(c.Figures)})
			}
			e.Table.add(c.Action+c.Mark(), cells...)
		}
		if view.AnyExtrapolated(changes) {
			e.Reading += " " + view.ExtrapolationNote
		}
		tables = append(tables, e)
		if goal, remedies := s.Remedies(mostRemedies); remedies != nil {
			best := &exhibit{name: "what-if-" + s.Label(), Title: "What would help", figure: remedyBars(goal, s.Unchanged(), remedies),
				Reading: "Each bar changes one input. It helps most to " + remedies[0].Action + remedies[0].Mark() + ": the " + strings.Replace(goal.Title, "P(", "probability P(", 1) +
					" then goes from " + goal.Text(s.Figures) + " to " + goal.Text(remedies[0].Figures) + "."}
			if view.AnyExtrapolated(remedies) {
				best.Reading += " " + view.ExtrapolationNote
			}
			figures = append(figures, best)
		}
	}
	return tables, figures
}

// remedyBars draws a probability as it would be, and a quantile by how far it would move.
func remedyBars(goal view.Goal, unchanged view.Change, remedies []view.Change) figure.Bars {
	bars := figure.Bars{Axis: figure.Axis{Title: "change in the " + goal.Title, Unit: goal.Unit}, Series: make([]figure.BarSeries, 1)}
	origin, scale := goal.Of(unchanged.Figures), 1.0
	if goal.IsProbability {
		if bars.Axis.Title = goal.Title; origin >= view.LeastPercent {
			bars.Axis.Unit, scale = "%", 100
		}
		origin, remedies = 0, append([]view.Change{unchanged}, remedies...)
	}
	for _, c := range remedies {
		bars.Labels = append(bars.Labels, c.Label+c.Mark())
		bars.Series[0].Values = append(bars.Series[0].Values, scale*(goal.Of(c.Figures)-origin))
	}
	return bars
}

// describeEvent adds to the exhibit of target indices each input's direction, the most likely point and the rule.
func (e *exhibit) describeEvent(f *view.Finding) {
	e.Title = sentence(f.Question())
	if f.Limit() == "" && f.TailOf == "" {
		e.Title += " of " + f.Output
	}
	if trivial := f.Trivial(); trivial != "" {
		e.Reading = trivial
		return
	}
	e.Table.Head = append(e.Table.Head, "when", "most likely at")
	for i, row := range e.Table.Rows {
		e.Table.Rows[i] = append(row, texts(f.Way(row[0].Text), f.MostLikelyValue(row[0].Text))...)
	}
}

// failingRegions draws the cases that pass each limit among all cases, by the two inputs that decide most.
func (o *output) failingRegions() (all []*exhibit) {
	const mostPoints = 700
	for _, g := range o.asked() {
		f := view.Best(g.Findings, view.Target)
		if !g.ByLimit || g.TailOf != "" || f == nil || len(f.Ranking()) < 2 || o.sample == nil || o.pointsOf(g.Filter) == nil {
			continue
		}
		x, y := f.Ranking()[0].Name, f.Ranking()[1].Name
		axis := func(name string) figure.Axis {
			return figure.Axis{Title: name, Unit: view.Unit(o.Study, name), Labels: o.sample.labels(name)}
		}
		whole, tail := o.sample.thinned(mostPoints), o.pointsOf(g.Filter).thinned(mostPoints/2)
		e := &exhibit{name: "region-" + g.Name, Title: "The inputs where " + g.Name, cloud: true,
			Reading: "The coloured cases are drawn far more often than they occur." + o.ofFirstReplicate(),
			figure: figure.XY{X: axis(x), Y: axis(y), Series: []figure.Series{
				{Name: "all cases", Tone: figure.Whole, X: whole.column(x), Y: whole.column(y)},
				{Name: g.Name, Tone: tones[g.Side], X: tail.column(x), Y: tail.column(y)},
			}}}
		if rule := f.Rule; rule.Text != "" {
			e.Reading = "The rule is " + rule.Text + ". Of the cases with " + g.Name + ", " + view.Chance(rule.Coverage.Value) + " meet it. Of the cases that meet it, " +
				view.Chance(rule.Precision.Value) + " have " + g.Name + ". " + e.Reading
		}
		all = append(all, e)
	}
	return all
}
