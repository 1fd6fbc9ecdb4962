package terminal

import (
	"maps"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// details writes what an artifact holds beyond its result. Of coefficients and
// correlations, which can run to thousands, it picks the largest.
func (s *Screen) details(d *result.Details) {
	if d.Law.Form != "" {
		s.gap()
		s.law(d.Law)
	}
	var pairs result.Numbers
	for i, row := range d.Law.Copula {
		for _, n := range row[:min(i, len(row))] {
			n.Name += ", " + d.Law.Copula[0][i].Name
			pairs = append(pairs, n)
		}
	}
	if pairs != nil {
		s.gap()
		s.largest("pair in the copula", shares("correlation", pairs))
	}
	s.gap()
	s.basis(d.Basis, d.Law.Form == "independent")
	for _, output := range slices.Sorted(maps.Keys(d.Coefficients)) {
		if held := d.CoefficientsR2.Of(output); held.Present() {
			s.flow(span{faint, "  "}, fact("These are the terms of a polynomial copy, which holds %s of the fit's variance.", held, view.Share), 2)
		}
		s.largest("term of "+output, column{"coefficient", d.Coefficients[output], view.Estimate, view.General})
	}
	s.fields(2, d.Tree, d.Unknown)
}

func (s *Screen) law(l result.Law) {
	s.line(span{faint, "  distribution:"})
	s.flow(span{faint, "    form: "}, l.Form, 6)
	if l.Constraint != "" {
		s.flow(span{faint, "    constraint: "}, l.Constraint, 6)
	}
	if tail := l.Tail; tail.Output != "" {
		s.flow(span{faint, "    tail: "}, commas("output "+tail.Output, fact("above %s", tail.Above, view.General), fact("below %s", tail.Below, view.General)), 6)
	}
	if l.Marginals == nil {
		return
	}
	s.line(span{faint, "    marginals:"})
	t := &table{header: []string{"", "distribution", "mean", "sd"}}
	for _, m := range l.Marginals {
		if m.Mean.Present() {
			t.add(m.Input, m.Distribution, view.General(m.Mean.Value), view.General(m.SD.Value))
		}
	}
	if len(t.rows) > 1 && len(t.rows) == len(l.Marginals) && t.fits(6) {
		s.table(6, t)
		return
	}
	for _, m := range l.Marginals {
		s.flow(span{faint, "      " + m.Input + ": "}, commas("distribution "+m.Distribution, fact("mean %s", m.Mean, view.General), fact("sd %s", m.SD, view.General)), 8)
	}
}

// largest tabulates the values of greatest magnitude, and counts the rest.
func (s *Screen) largest(noun string, c column) {
	names := view.Leading(c.numbers)
	s.table(2, tabulate(noun, names[:min(len(names), mostItems)], c))
	if rest := len(names) - mostItems; rest > 0 {
		s.line(span{faint, "  " + more(rest)})
	}
}
