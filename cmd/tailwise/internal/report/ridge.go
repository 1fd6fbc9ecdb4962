package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
)

// ridges draws, of each subspace block, the instance that had the most runs.
func (o *output) ridges() (all []*exhibit) {
	var blocks []string
	chosen := map[string]*stage{}
	size := func(s *stage) int { return len(o.runsBehind(s).column(o.name)) }
	for _, s := range o.having("subspace", o.name) {
		block, _ := s.split()
		if chosen[block] == nil {
			blocks = append(blocks, block)
		}
		if chosen[block] == nil || size(s) > size(chosen[block]) {
			chosen[block] = s
		}
	}
	for _, block := range blocks {
		if e := o.summaryPlot(chosen[block]); e != nil {
			all = append(all, e)
		}
		all = append(all, o.weights(finding{chosen[block], o.name}))
	}
	return all
}

// runsBehind returns the runs that a subspace was found from, directly or through a fit.
func (o *output) runsBehind(subspace *stage) *points {
	if fit := subspace.upstreamFit(); fit != nil {
		return o.pointsOf(fit.refers("from")...)
	}
	return o.pointsOf(subspace.source())
}

func (o *output) summaryPlot(s *stage) *exhibit {
	artifact, runs := o.load(s), o.runsBehind(s)
	if artifact == nil || runs.column(o.name) == nil {
		return nil
	}
	reading := "Each point is a model run. If they fall on one curve, the first direction is enough; scatter about it comes from other directions, or from noise."
	if runs.rows() > mostRuns {
		reading += " A fixed selection of " + numeral.Thousands(mostRuns) + " of the " + numeral.Count(runs.rows(), "run") + " is drawn and measured."
		runs = runs.thinned(mostRuns)
	}
	along, err := artifact.Project(runs.names, runs.columns)
	if err != nil {
		o.lack(s, err)
		return nil
	}
	y := runs.column(o.name)
	t := table{Head: []string{"direction", "least", "greatest", "correlation with " + o.name}}
	for k, u := range along {
		t.add(strconv.Itoa(k+1), texts(share(slices.Min(u)), share(slices.Max(u)), share(correlation(u, y)))...)
	}
	return &exhibit{name: "ridge-" + s.label(), Title: "Summary plot of " + o.name + " along " + s.Address, Table: t, cloud: true, Reading: reading + o.ofFirstReplicate(),
		figure: figure.XY{X: figure.Axis{Title: "position along direction 1", Unit: "standard deviations"}, Y: figure.Axis{Title: o.name, Unit: o.unit},
			Series: []figure.Series{{Tone: figure.Whole, X: along[0], Y: y}}}}
}

func (o *output) weights(f finding) *exhibit {
	const mostDirections = 4
	var columns []column
	names := slices.Clone(f.get("directions", "0").Keys())
	size := map[string]float64{}
	for k := range f.get("directions").Items() {
		c := column{fmt.Sprint("direction ", k+1), figure.Auto, f, measure{key: fmt.Sprint("directions/", k), format: share}}
		columns = append(columns, c)
		for _, name := range names {
			size[name] = math.Hypot(size[name], f.value(c.measure.path(name)...))
		}
	}
	sortBy(names, size)
	e := &exhibit{name: "weights-" + f.label(), Title: "Weights of the inputs in " + f.Address, Table: tabulate("input", names, columns),
		Reading: "A direction is a weighted sum of the inputs, each scaled to unit variance. Weights of opposite sign offset each other."}
	if len(columns) > mostDirections {
		e.Reading += fmt.Sprintf(" The first %d directions are drawn.", mostDirections)
	}
	e.drawBars(figure.Axis{Title: "weight"}, names, columns[:min(len(columns), mostDirections)])
	return e
}
