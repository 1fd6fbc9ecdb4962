package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

// scatters draws the points of each of the output's own tails over those that it was cut from, unless failingRegions does.
func (o *output) scatters() (all []*exhibit) {
	const mostAxes, mostPoints = 4, 20_000
	for _, g := range o.asked {
		if g.Filter == nil || g.TailOf != "" || g.ByLimit && view.Best(g.Findings, view.Target) != nil {
			continue
		}
		tail, whole := o.pointsOf(g.Filter), o.pointsOf(g.Filter.Parent())
		origin := "that they came from"
		if whole == nil && o.sample != nil { // A simulated tail is cut from no table.
			whole, origin = o.sample.points, "of the whole distribution"
		}
		if tail == nil || whole == nil {
			continue
		}
		labels := o.load(g.Filter).Labels
		names := o.byShift(g, tail, whole)
		drawn := names[:min(len(names), mostAxes)]
		matrix := figure.ScatterMatrix{Clouds: []figure.Cloud{{Name: "all cases", Tone: figure.Whole}, {Name: g.Name, Tone: tones[g.Side]}}}
		for i, p := range []*points{whole.thinned(mostPoints), tail.thinned(mostPoints)} {
			for _, name := range drawn {
				matrix.Clouds[i].Columns = append(matrix.Clouds[i].Columns, p.column(name))
			}
		}
		for _, name := range drawn {
			matrix.Axes = append(matrix.Axes, figure.Axis{Title: name, Unit: view.Unit(o.Study, name), Labels: labels(name)})
		}
		t := table{Head: []string{"input", "mean, all", "sd, all", "mean, tail", "sd, tail", "strongest correlation in the tail"}}
		for _, name := range names {
			t.add(view.WithUnit(name, view.Unit(o.Study, name)), slices.Concat(spread(whole.column(name), labels(name)), spread(tail.column(name), labels(name)),
				texts(strongest(tail, name, drawn, labels)))...)
		}
		title := "Where the " + g.Name + " of " + o.name + " lies"
		if g.ByLimit {
			title = "The inputs where " + g.Name
		}
		all = append(all, &exhibit{name: "scatter-" + g.Name, Title: title, figure: matrix, cloud: true, Table: t,
			Reading: fmt.Sprintf("On the diagonal, each input in the tail and in all cases; below it, each pair. A slanted cloud means that two inputs trade off. "+
				"Large clouds are thinned to a fixed selection; the table counts all %s of %s, and the %s %s.",
				view.Count(tail.rows(), "point"), g.Filter.Address, view.Thousands(whole.rows()), origin) + leftOut(len(drawn), len(names)) + o.ofFirstReplicate()})
	}
	return all
}

// byShift orders the inputs by their total index in the tail, plus how far the
// tail moves their mean and their spread, in standard deviations.
func (o *output) byShift(g *view.Region, tail, whole *points) []string {
	names := slices.DeleteFunc(o.InputOrder(), func(name string) bool { return tail.column(name) == nil || whole.column(name) == nil })
	weight := map[string]float64{}
	best := view.Best(g.Findings, "sobol")
	for _, name := range names {
		mean, sd := moments(whole.column(name))
		if tailMean, tailSD := moments(tail.column(name)); sd > 0 {
			weight[name] = (math.Abs(tailMean-mean) + math.Abs(tailSD-sd)) / sd
		}
		if best != nil {
			weight[name] += math.Abs(view.OrZero(best.Total.Of(name).Value))
		}
	}
	return view.SortBy(names, weight)
}

// spread gives the mean and the deviation, or the commonest label and its share.
func spread(values []float64, labels []string) []cell {
	if labels == nil {
		mean, sd := moments(values)
		return texts(view.General(mean), view.General(sd))
	}
	counts := make([]int, len(labels))
	for _, v := range values {
		counts[int(v)]++
	}
	most := slices.Max(counts)
	return texts(fmt.Sprintf("%.0f%% %s", 100*float64(most)/float64(len(values)), labels[slices.Index(counts, most)]), absent)
}

// strongest finds which of some inputs goes most closely with one. Labels have no order, so no correlation.
func strongest(p *points, name string, among []string, labels func(string) []string) string {
	text, largest := absent, 0.0
	for _, other := range among {
		if other == name || labels(name) != nil || labels(other) != nil {
			continue
		}
		if r := correlation(p.column(name), p.column(other)); math.Abs(r) > largest {
			text, largest = view.Share(r)+" with "+other, math.Abs(r)
		}
	}
	return text
}
