package terminal

import (
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

func (s *Screen) statistics(c section) []string {
	r := c.Statistics()
	if r.Series.Name != "" {
		s.bands(r)
		return r.Unknown
	}
	s.figures(r, c.full)
	s.remedies(r)
	if c.full {
		s.whatIf(r)
	}
	s.gap()
	return r.Unknown
}

// figures writes the probabilities, the moments and the quantiles.
func (s *Screen) figures(r *view.Statistics, full bool) {
	s.gap()
	s.heading(r.Address, r.Output, r.Basis())
	for _, sentence := range r.Chances(full) {
		s.flow(span{plain, "  "}, sentence, 4)
	}
	var phrases []string
	for _, f := range r.Spread() {
		phrases = append(phrases, f.Name+" "+f.Text)
	}
	s.indented(2, commas(phrases[:2]...))
	for _, quantile := range phrases[2:] {
		s.indented(2, quantile)
	}
}

// remedies writes the few changes that help most.
func (s *Screen) remedies(r *view.Statistics) {
	goal, changes := r.Remedies(view.FewRemedies)
	if changes == nil {
		return
	}
	s.gap()
	s.flow(span{bold, "What would help: "}, goal.Title+", one change at a time", 2)
	longest := 0
	for _, c := range changes {
		longest = min(max(longest, columns(c.Action)), width/2)
	}
	for _, c := range changes {
		s.flow(span{plain, "  " + c.Action + ": " + spaces(longest-columns(c.Action))}, unbroken(goal.Text(r.Figures)+" → "+goal.Text(c.Figures)+c.Mark()), 4)
	}
	if view.AnyExtrapolated(changes) {
		s.line(span{faint, "  " + view.ExtrapolationNote})
	}
}

// whatIf writes every change against every goal. Columns that do not fit go on in a further table.
func (s *Screen) whatIf(r *view.Statistics) {
	changes := r.Changes()
	if changes == nil {
		return
	}
	tabulated := func(goals []view.Goal) *table {
		t := &table{header: []string{"what if"}}
		for _, g := range goals {
			t.header = append(t.header, g.Title)
		}
		for _, c := range append([]view.Change{r.Unchanged()}, changes...) {
			row := []string{c.Action + c.Mark()}
			for _, g := range goals {
				row = append(row, g.Text(c.Figures))
			}
			t.add(row...)
		}
		return t
	}
	for goals := r.Goals(); len(goals) > 0; {
		n := len(goals)
		for n > 1 && !tabulated(goals[:n]).fits(2) {
			n--
		}
		s.gap()
		s.table(2, tabulated(goals[:n]))
		goals = goals[n:]
	}
	if view.AnyExtrapolated(changes) {
		s.line(span{faint, "  " + view.ExtrapolationNote})
	}
}

// target writes what puts a case in a tail, input by input.
func (s *Screen) target(f *view.Finding, full bool) {
	const most = 6
	s.gap()
	s.heading(f.Address, f.Question())
	if trivial := f.Trivial(); trivial != "" {
		s.indented(2, trivial)
		return
	}
	list := f.Shortlist(true)
	if !full && len(list.Shown) > most+1 {
		list = view.Shortlist{Shown: list.Shown[:most], Omitted: list.Shown[most:], Reason: "with less effect"}
	}
	numbers := []column{{"total", f.Total, view.WithMargin, view.Share}}
	if full {
		s.indented(2, commas(fact("probability %s", f.Probability, view.Chance), fact("above %s", f.Above, view.General), fact("below %s", f.Below, view.General)))
		numbers = slices.Insert(numbers, 0, column{"first", f.First, view.WithMargin, view.Share})
	}
	t := tabulate("input", list.Shown, numbers...).withBars(f.Total, 1)
	t.header = append(t.header, "when", "most likely at")
	for i, input := range list.Shown {
		t.rows[i] = append(t.rows[i], f.Way(input), f.MostLikelyValue(input))
	}
	s.ranking(list, t)
	s.groups(f, full)
	if rule := f.RuleInWords(); rule != "" {
		s.flow(span{plain, "  "}, rule, 4)
	}
}

// outlook follows a shorthand's totals. A tail by fraction gets two lines, and a limit a table.
func (s *Screen) outlook(o view.Overview) {
	if o.Statistics != nil {
		s.figures(o.Statistics, false)
	}
	for _, f := range o.Targets {
		if f.Causes() == "" {
			continue
		} else if f.Limit() != "" {
			s.target(f, false)
			s.indented(2, "These totals say what decides whether a case gets there. The Sobol' totals above say what moves "+f.Output+" once it has.")
			continue
		}
		s.flow(span{faint, "  " + f.Question() + ": "}, f.Causes(), 4)
		if rule := f.RuleInWords(); rule != "" {
			s.flow(span{plain, "    "}, rule, 6)
		}
	}
	if o.Statistics != nil {
		s.remedies(o.Statistics)
	}
}
