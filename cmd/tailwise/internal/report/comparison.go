package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
)

// mostSeries is the number of estimates that one figure can tell apart.
const mostSeries = 6

// A family is one way to estimate, at ever more runs.
type family struct {
	name     string
	findings []finding
}

// comparisons sets side by side the estimates of the same indices.
func (o *output) comparisons() (all []*exhibit) {
	for _, m := range methods {
		for _, g := range o.regions {
			findings := g.by(m.name)
			if len(findings) < 2 {
				continue
			}
			lead := g.reference(m.name)
			found := families(findings)
			all = append(all, o.sideBySide(m, g, lead, found))
			if e := o.errorAgainstRuns(m, g, lead, found); e != nil {
				all = append(all, e)
			}
		}
	}
	return all
}

// reference returns the estimate to hold the others to. A projection on a grid has
// no interval to win the lead with, but with more runs than the lead it is the better.
func (g *region) reference(method string) finding {
	best, _ := g.lead(method)
	for _, f := range g.by(method) {
		if fit := f.upstreamFit(); fit != nil && !f.warned && f.runs() > best.runs() && (finding{fit, f.output}).text("solver") == "quadrature" {
			best = f
		}
	}
	return best
}

// families joins the findings whose addresses differ only in numbers, if each has its own number of runs.
func families(findings []finding) (all []family) {
	var names []string
	alike := map[string][]finding{}
	for _, f := range findings {
		block, key := f.split()
		words := slices.DeleteFunc(strings.Split(key, "_"), func(word string) bool {
			_, err := strconv.Atoi(strings.TrimPrefix(word, "n"))
			return err == nil
		})
		name := strings.TrimSuffix(strings.TrimPrefix(block, f.Kind+".")+"."+strings.Join(words, "_"), ".")
		if alike[name] == nil {
			names = append(names, name)
		}
		alike[name] = append(alike[name], f)
	}
	for _, name := range names {
		byRuns := slices.SortedStableFunc(slices.Values(alike[name]), func(a, b finding) int { return cmp.Compare(a.runs(), b.runs()) })
		if distinct := slices.CompactFunc(slices.Clone(byRuns), func(a, b finding) bool { return a.runs() == b.runs() }); len(distinct) == len(byRuns) {
			all = append(all, family{name, byRuns})
			continue
		}
		for _, f := range alike[name] {
			all = append(all, family{f.label(), []finding{f}})
		}
	}
	return all
}

func (o *output) sideBySide(m method, g *region, lead finding, families []family) *exhibit {
	drawn := []column{{lead.label(), figure.Auto, lead, m.main()}}
	var listed []column
	for _, each := range families {
		if last := each.findings[len(each.findings)-1]; last != lead && len(drawn) <= mostSeries {
			drawn = append(drawn, column{last.label(), figure.Auto, last, m.main()})
		}
		for _, f := range each.findings {
			listed = append(listed, column{f.label(), figure.Auto, f, m.main()})
		}
	}
	names := leading([]finding{lead}, m.main().key)
	e := &exhibit{name: "methods-" + m.name + "-" + g.name, Title: m.title + " of " + o.name + ", " + g.name + ": methods side by side",
		Reading: "Bars of one input should be equally long: where they are not, the result depends on the method.", Table: tabulate("input", names, listed)}
	if len(listed) > len(drawn) {
		e.Reading += fmt.Sprintf(" Of %d estimates, %d are drawn, each method at its most runs.", len(listed), len(drawn))
	}
	if len(listed) > max(len(names), mostSeries) {
		e.Table = e.Table.transposed("estimate")
	}
	e.drawBars(o.axis(m, m.main().title), names, drawn)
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
func (o *output) errorAgainstRuns(m method, g *region, reference finding, families []family) *exhibit {
	if !slices.ContainsFunc(families, func(f family) bool { return len(f.findings) > 1 }) {
		return nil
	}
	plot := figure.XY{X: figure.Axis{Title: "model runs", Log: true}, Y: o.axis(m, "largest error")}
	plot.Y.Log = true
	t := table{Head: []string{"estimate", "model runs", "largest error"}}
	for _, each := range families {
		s := figure.Series{Name: each.name, Style: figure.LinePoints}
		for _, f := range each.findings {
			if f != reference && f.runs() > 0 {
				miss := o.largestError(f, reference, m.main().key)
				s.X, s.Y = append(s.X, f.runs()), append(s.Y, miss)
				t.add(f.label(), texts(general(f.runs()), general(significant(miss, 3)))...)
			}
		}
		if len(s.X) > 0 {
			plot.Series = append(plot.Series, s)
		}
	}
	lines := len(plot.Series)
	slices.SortStableFunc(plot.Series, func(a, b figure.Series) int { return cmp.Compare(len(b.X), len(a.X)) })
	plot.Series = plot.Series[:min(lines, mostSeries)]
	reading := "Lower is better. The error is the largest difference in any input's " + m.main().title + ", or in a pair's index, from " + reference.Address +
		". That is the study's best estimate, and need not be the truth."
	if o.Study.Replicates > 1 {
		reading += " Differences are root mean squares over the replicates."
	}
	return &exhibit{name: "error-" + m.name + "-" + g.name, Title: m.title + " of " + o.name + ", " + g.name + ": error against runs",
		figure: plot, Table: t, Reading: reading + leftOut(len(plot.Series), lines)}
}

// largestError returns the largest root mean square, over n replicates, of an index's
// distance from the reference: √(bias² + sd²·(n−1)/n). It is NaN if they share no index.
func (o *output) largestError(f, reference finding, main string) float64 {
	n, largest := float64(o.Study.Replicates), math.NaN()
	for _, key := range []string{main, "second"} {
		for _, name := range reference.get(key).Keys() {
			sd, _ := f.get("sd", key, name).Float()
			if miss := math.Hypot(f.value(key, name)-reference.value(key, name), sd*math.Sqrt((n-1)/n)); miss > largest || math.IsNaN(largest) {
				largest = miss
			}
		}
	}
	return largest
}
