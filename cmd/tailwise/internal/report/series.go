package report

import (
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// bands draws a series' median or mean, inside its outermost percentiles.
func (o *output) bands() []*exhibit {
	if o.main == nil || o.main.Series.Name == "" || len(o.main.Steps.Quantiles) == 0 {
		return nil
	}
	s, quantiles := o.main, o.main.Steps.Quantiles
	percentile := func(c result.Course) string { return result.Percentile(view.Level(c.Name)) }
	mean := figure.Series{Name: "mean", Style: figure.Line, X: s.Series.Values.Floats(), Y: s.Steps.Mean.Floats()}
	e := &exhibit{name: "bands", Title: "The spread of " + o.name + " by " + s.Series.Name, Reading: "The lines join the figures of each step, and are no single case's curve."}
	if last := len(quantiles) - 1; last > 0 {
		mean.Low, mean.High = quantiles[0].Values.Floats(), quantiles[last].Values.Floats()
		e.Reading = "The band runs from the " + percentile(quantiles[0]) + " to the " + percentile(quantiles[last]) + ". " + e.Reading
		quantiles = quantiles[1:last]
	}
	plot := figure.XY{X: figure.Axis{Title: s.Series.Name}, Y: figure.Axis{Title: o.name, Unit: o.unit}, Series: []figure.Series{mean}}
	for _, q := range quantiles {
		plot.Series = append(plot.Series, figure.Series{Name: percentile(q), Style: figure.Line, X: mean.X, Y: q.Values.Floats()})
	}
	e.figure = plot
	return []*exhibit{e}
}

// courses draws the leading inputs' total indices at each step of a series.
func (o *output) courses() (all []*exhibit) {
	const mostLines = 5
	for _, g := range o.asked {
		f := view.Best(g.Findings, "sobol")
		if f == nil || f.Series.Name == "" || len(f.Ranking()) == 0 {
			continue
		}
		plot, ranking := figure.XY{X: figure.Axis{Title: f.Series.Name}, Y: figure.Axis{Title: "total Sobol' index", Include: []float64{0, 1}}}, f.Ranking()
		for _, n := range ranking[:min(len(ranking), mostLines)] {
			plot.Series = append(plot.Series, figure.Series{Name: n.Name, Style: figure.Line, X: f.Series.Values.Floats(), Y: f.TotalCourse(n.Name)})
		}
		all = append(all, &exhibit{name: "courses-" + g.Name, Title: "Which inputs drive " + o.name + " by " + f.Series.Name + ", " + g.Name, figure: plot,
			Reading: "A line is an input's share of the variance at each step. It has gaps where " + o.name + " hardly varies."})
	}
	return all
}

// errorBySteps draws a series' error at runs that its fit did not see, beside the spread of the runs.
func (o *output) errorBySteps(fit *view.Stage) []*exhibit {
	f := view.Best(o.regions[0].Findings, "sobol")
	if f == nil || o.load(fit) == nil {
		return nil
	}
	sd, errs := o.load(fit).HeldOutByStep(o.name)
	if sd == nil || len(sd) != len(f.Series.Values) || slices.Max(sd) == 0 {
		return nil
	}
	steps := f.Series.Values.Floats()
	return []*exhibit{{name: "fit-by-step", Title: "Surrogate against model for " + o.name,
		Reading: "The error is the root mean square over runs that the surrogate did not see, and should lie far below their standard deviation. At its worst it is " +
			o.roughly(slices.Max(errs)) + ".",
		figure: figure.XY{X: figure.Axis{Title: f.Series.Name}, Y: figure.Axis{Title: o.name, Unit: o.unit, Include: []float64{0}}, Series: []figure.Series{
			{Name: "standard deviation of the runs", Tone: figure.Whole, Style: figure.Line, X: steps, Y: sd},
			{Name: "error", Style: figure.Line, X: steps, Y: errs},
		}}}}
}
