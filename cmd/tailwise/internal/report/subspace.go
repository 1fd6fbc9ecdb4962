package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// subspaces draws, of each subspace block, the instance that had the most runs.
func (o *output) subspaces() (all []*exhibit) {
	block := func(s view.Subject) string { block, _ := s.Split(); return block }
	size := func(s view.Subject) int { return len(o.runsBehind(s.Stage).column(o.name)) }
	for _, instances := range view.GroupBy(view.Having(o.stages, "subspace", o.name), block) {
		chosen := slices.MaxFunc(instances, func(a, b view.Subject) int { return size(a) - size(b) })
		if e := o.summaryPlot(chosen.Stage); e != nil {
			all = append(all, e)
		}
		all = append(all, weights(chosen))
	}
	return all
}

// runsBehind returns the runs that a subspace was found from, directly or through a fit.
func (o *output) runsBehind(subspace *view.Stage) *points {
	if fit := subspace.UpstreamFit(); fit != nil {
		return o.pointsOf(fit.Refers("from")...)
	}
	return o.pointsOf(subspace.Parent())
}

func (o *output) summaryPlot(s *view.Stage) *exhibit {
	artifact, runs := o.load(s), o.runsBehind(s)
	if artifact == nil || runs.column(o.name) == nil {
		return nil
	}
	reading := "Each point is a model run. If they fall on one curve, the first direction is enough; scatter about it comes from other directions, or from noise."
	runs, selection := runs.drawable()
	along, err := artifact.Project(runs.names, runs.columns)
	if err != nil {
		o.noteUnread(s, err)
		return nil
	}
	y := runs.column(o.name)
	t := table{Head: []string{"direction", "least", "greatest", "correlation with " + o.name}}
	for k, u := range along {
		t.add(strconv.Itoa(k+1), texts(view.Share(slices.Min(u)), view.Share(slices.Max(u)), view.Share(correlation(u, y)))...)
	}
	return &exhibit{name: "ridge-" + s.Label(), Title: "Summary plot of " + o.name + " along " + s.Address, Table: t, cloud: true, Reading: reading + selection + o.ofFirstReplicate(),
		figure: figure.XY{X: figure.Axis{Title: "position along direction 1", Unit: "standard deviations"}, Y: figure.Axis{Title: o.name, Unit: o.unit},
			Series: []figure.Series{{Tone: figure.Whole, X: along[0], Y: y}}}}
}

func weights(f view.Subject) *exhibit {
	const mostDirections = 4
	var columns []column
	directions := result.Decode[result.Subspace](f.Raw()).Directions
	for k, direction := range directions {
		columns = append(columns, column{fmt.Sprint("direction ", k+1), figure.Auto, f, direction, view.Share})
	}
	names := view.ShortlistWeights(true, directions).Shown
	e := &exhibit{name: "weights-" + f.Label(), Title: "Weights of the inputs in " + f.Address, Table: tabulate("input", names, columns),
		Reading: "A direction is a weighted sum of the inputs, each scaled to unit variance. Weights of opposite sign offset each other."}
	if len(columns) > mostDirections {
		e.Reading += fmt.Sprintf(" The first %d directions are drawn.", mostDirections)
	}
	e.drawBars(figure.Axis{Title: "weight"}, names, columns[:min(len(columns), mostDirections)])
	return e
}
