package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// mostSeries is the number of estimates that one figure can tell apart.
const mostSeries = 6

// comparisons sets side by side the estimates of the same indices.
func (o *output) comparisons() (all []*exhibit) {
	for _, m := range result.Methods() {
		for _, g := range o.regions {
			findings := view.By(g.Findings, m.Name)
			if len(findings) < 2 {
				continue
			}
			reference, families := view.Reference(findings, m.Name), view.Families(findings)
			all = append(all, o.sideBySide(g, reference, families))
			if e := o.errorAgainstRuns(g, reference, families); e != nil {
				all = append(all, e)
			}
		}
	}
	return all
}

func (o *output) sideBySide(g *view.Region, reference *view.Finding, families []view.Family) *exhibit {
	drawn := []column{indexColumn(reference.Label(), figure.Auto, reference)}
	var listed []column
	for _, each := range families {
		if last := each.Findings[len(each.Findings)-1]; last != reference && len(drawn) <= mostSeries {
			drawn = append(drawn, indexColumn(last.Label(), figure.Auto, last))
		}
		for _, f := range each.Findings {
			listed = append(listed, indexColumn(f.Label(), figure.Auto, f))
		}
	}
	names := view.Leading(reference.Index)
	e := &exhibit{name: "methods-" + reference.Method + "-" + g.Name, Title: methodTitle(reference) + " of " + o.name + ", " + g.Name + ": methods side by side",
		Reading: "Bars of one input should be equally long: where they are not, the result depends on the method.", Table: tabulate("input", names, listed)}
	if len(listed) > len(drawn) {
		e.Reading += fmt.Sprintf(" Of %d estimates, %d are drawn, each method at its most runs.", len(listed), len(drawn))
	}
	if len(listed) > max(len(names), mostSeries) {
		e.Table = e.Table.transposed("estimate")
	}
	e.drawBars(o.axis(reference, reference.IndexTitle), names, drawn)
	return e
}

func (t table) transposed(subject string) table {
	turned := table{Head: []string{subject}}
	for _, row := range t.Rows {
		turned.Head = append(turned.Head, row[0].Text)
	}
	for j, name := range t.Head[1:] {
		var cells []cell
		for _, row := range t.Rows {
			cells = append(cells, row[j+1])
		}
		turned.add(name, cells...)
	}
	return turned
}

// errorAgainstRuns is nil unless some method was tried at several numbers of runs.
func (o *output) errorAgainstRuns(g *view.Region, reference *view.Finding, families []view.Family) *exhibit {
	if !slices.ContainsFunc(families, func(f view.Family) bool { return len(f.Findings) > 1 }) {
		return nil
	}
	plot := figure.XY{X: figure.Axis{Title: "model runs", Log: true}, Y: figure.Axis{Title: "largest error", Log: true}}
	t := table{Head: []string{"estimate", "model runs", "largest error"}}
	for _, each := range families {
		s := figure.Series{Name: each.Name, Style: figure.LinePoints}
		for _, f := range each.Findings {
			if f != reference && f.ModelRuns > 0 {
				miss := f.LargestError(reference, o.Study.Replicates)
				s.X, s.Y = append(s.X, f.ModelRuns), append(s.Y, miss)
				t.add(f.Label(), texts(view.General(f.ModelRuns), view.General(view.Significant(miss, 3)))...)
			}
		}
		if len(s.X) > 0 {
			plot.Series = append(plot.Series, s)
		}
	}
	lines := len(plot.Series)
	slices.SortStableFunc(plot.Series, func(a, b figure.Series) int { return cmp.Compare(len(b.X), len(a.X)) })
	plot.Series = plot.Series[:min(lines, mostSeries)]
	reading := "Lower is better. The error is the largest difference in any input's " + reference.IndexTitle + ", or in a pair's index, from " + reference.Address +
		". That is the study's best estimate, and need not be the truth."
	if o.Study.Replicates > 1 {
		reading += " Differences are root mean squares over the replicates."
	}
	return &exhibit{name: "error-" + reference.Method + "-" + g.Name, Title: methodTitle(reference) + " of " + o.name + ", " + g.Name + ": error against runs",
		figure: plot, Table: t, Reading: reading + leftOut(len(plot.Series), lines)}
}
