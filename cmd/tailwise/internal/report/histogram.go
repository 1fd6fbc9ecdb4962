package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

// pool returns the stage whose points best show the output's law: the one that
// a tail was cut from, or else the largest that is drawn from the whole law.
func (o *output) pool() (best *view.Stage) {
	for _, g := range o.regions {
		if g.Filter != nil && g.Side != "" && o.pointsOf(g.Filter.Parent()).column(o.name) != nil {
			return g.Filter.Parent()
		}
	}
	most := 0
	for _, s := range o.stages {
		if (s.Kind == "evaluate" || s.Kind == "table") && o.followsLaw(s) {
			if rows := len(o.pointsOf(s).column(o.name)); rows > most {
				best, most = s, rows
			}
		}
	}
	return best
}

// followsLaw reports whether a stage's points are equally weighted draws of the whole law.
func (r *run) followsLaw(s *view.Stage) bool {
	if s.Nearest("filter") != nil || s.Nearest("propose") != nil {
		return false
	}
	if sample := s.Nearest("sample"); sample != nil {
		settings, err := r.KeyLines(sample.Outcome.Key)
		if err != nil {
			r.noteUnread(sample, err)
			return false
		}
		for _, line := range settings {
			byRule := line.Label == "method" && slices.Contains([]string{`"gauss"`, `"smolyak"`, `"morris"`}, line.Value)
			if byRule || line.Label == "what_if" || line.Label == "data" {
				return false
			}
		}
	}
	return true
}

// histogram draws the output's law, with its tails.
func (o *output) histogram() []*exhibit {
	pool := o.pool()
	if pool == nil {
		return nil
	}
	sorted := slices.Sorted(slices.Values(o.pointsOf(pool).column(o.name)))
	mean, sd := moments(sorted)
	e := &exhibit{name: "histogram", Title: "The distribution of " + o.name, Table: table{Head: []string{"", view.WithUnit(o.name, o.unit)}},
		Reading: "A bar's height is the share of the " + view.Count(len(sorted), "point") + " of " + pool.Address + " that fall in it."}
	if fit := pool.UpstreamFit(); fit != nil {
		e.Reading += " They are predictions of " + fit.Address + ", not model runs."
	}
	for _, row := range []struct {
		name  string
		value float64
	}{{"mean", mean}, {"standard deviation", sd}, {"least", sorted[0]}, {"median", (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2}, {"greatest", sorted[len(sorted)-1]}} {
		e.Table.add(row.name, cell{Text: view.General(row.value)})
	}
	if sd == 0 {
		e.Reading = "The output is the same at all points of " + pool.Address + ", so there is nothing to draw."
		return []*exhibit{e}
	}
	h, beyond := bin(sorted)
	h.X, h.Y = figure.Axis{Title: o.name, Unit: o.unit}, figure.Axis{Title: "share of the points", Unit: "%"}
	for _, g := range o.regions.Main() {
		if edge := g.Threshold(); edge.Present() && g.Fraction > 0 && g.Fraction < 1 {
			h.Tails = append(h.Tails, figure.Tail{Name: g.Name, Tone: tones[g.Side], Cut: edge.Value})
			if !g.ByLimit {
				e.Table.add("the "+g.Name+" lies "+edge.Name, numberCell(view.Subject{Stage: g.Filter, Output: o.name}, edge, view.General))
			}
		}
	}
	if beyond > 0 {
		e.Reading += fmt.Sprintf(" The axis leaves out %s far from the rest.", view.Count(beyond, "point"))
	}
	e.figure, e.Reading = h, e.Reading+o.ofFirstReplicate()
	return []*exhibit{e}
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
