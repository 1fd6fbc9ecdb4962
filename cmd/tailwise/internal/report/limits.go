package report

import (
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
				Reading: "Each bar changes one input. " + remedyInWords(s, goal, remedies[0])}
			if s.Under != "" {
				best.Title += ", with " + s.Under
			}
			if view.AnyExtrapolated(remedies) {
				best.Reading += " " + view.ExtrapolationNote
			}
			figures = append(figures, best)
		}
	}
	return tables, figures
}

func remedyInWords(s *view.Statistics, goal view.Goal, best view.Change) string {
	subject := "the " + goal.Title
	if goal.IsProbability {
		subject = goal.Title
	}
	text := "It helps most to " + best.Action + ": " + subject + " then goes from " + goal.Text(s.Figures) + " to " + goal.Text(best.Figures)
	if best.Extrapolated {
		text += ", by extrapolation"
	}
	return text + "."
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
