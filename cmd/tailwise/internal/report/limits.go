package report

import (
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

// An outlook says in words how far an output goes, and what would help.
type outlook struct {
	*view.Statistics
	// Goal is what the Remedies improve.
	Goal     string
	Remedies []string
	Note     string
}

func (o *output) outlooks() (all []outlook) {
	for _, s := range view.Having(o.stages, "statistics", o.name) {
		o.cite(s.Stage)
		each := outlook{Statistics: s.Statistics()}
		goal, changes := each.Statistics.Remedies(view.FewRemedies)
		for _, c := range changes {
			each.Remedies = append(each.Remedies, c.Action+": "+goal.Text(each.Figures)+" → "+goal.Text(c.Figures)+c.Mark())
		}
		if each.Goal = goal.Title; view.AnyExtrapolated(changes) {
			each.Note = view.ExtrapolationNote
		}
		all = append(all, each)
	}
	return all
}

// whatIfs draws the changes that help most, and lists all.
func (o *output) whatIfs() (all []*exhibit) {
	for _, subject := range view.Having(o.stages, "statistics", o.name) {
		s := subject.Statistics()
		goals, changes := s.Goals(), s.Changes()
		if len(goals) == 0 {
			continue
		}
		e := &exhibit{name: "what-if-" + s.Label(), Title: "What would change " + o.name, Table: table{Head: []string{"what if"}},
			Reading: "Each row changes one input and leaves the rest. A centre moves by half a standard deviation. From " + s.Address + ", at no model run."}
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
		if goal, remedies := s.Remedies(mostDrawn - 1); remedies != nil {
			e.figure = remedyBars(goal, s.Unchanged(), remedies)
			e.Reading = "The changes that help most are drawn, the best first, and the table has all. " + e.Reading
		}
		if view.AnyExtrapolated(changes) {
			e.Reading += " " + view.ExtrapolationNote
		}
		all = append(all, e)
	}
	return all
}

// remedyBars draws a probability as it would be, and a quantile by how far it would move.
func remedyBars(goal view.Goal, unchanged view.Change, remedies []view.Change) figure.Bars {
	bars := figure.Bars{Axis: figure.Axis{Title: "change in the " + goal.Title, Unit: goal.Unit}, Series: make([]figure.BarSeries, 1)}
	origin, scale := goal.Of(unchanged.Figures), 1.0
	if goal.IsProbability {
		if bars.Axis.Title = goal.Title; origin >= view.LeastPercent {
			bars.Axis.Unit, scale = "%", 100
		}
		origin, remedies = 0, slices.Insert(remedies, 0, unchanged)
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
