package report

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// fits draws, for each region, the fit behind its answer against the model, and lists all fits.
func (o *output) fits() (all []*exhibit) {
	fits := slices.DeleteFunc(view.Having(o.stages, "fit", o.name), func(s view.Subject) bool { return s.Auxiliary })
	if len(fits) == 0 {
		return nil
	}
	for _, g := range o.regions.Main() {
		if fit := o.fitFor(g, fits); fit != nil {
			if e := o.fitAgainstModel(g, fit); e != nil {
				all = append(all, e)
			}
		}
	}
	t := table{Head: []string{"fit", "solver", "degree", "terms", "runs", "Q²", "held-out Q²"}}
	for _, s := range fits {
		f := s.Fit()
		t.add(s.Address, cell{Text: f.Solver}, numberCell(s, f.Degree, view.General), numberCell(s, f.Terms, view.General), numberCell(s, f.Runs, view.General),
			numberCell(s, f.Q2, view.Score), numberCell(s, f.Validate.Q2, view.Score))
	}
	return append(all, &exhibit{Title: "The fits of " + o.name, Table: t,
		Reading: "Q² is the share of the variance that a fit predicts on runs left out of it. 1 is perfect, and under 0.9 is poor."})
}

// fitFor returns the fit behind a region's indices, or else any that was made in it.
func (o *output) fitFor(g *view.Region, fits []view.Subject) *view.Stage {
	fitted := slices.DeleteFunc(slices.Clone(g.Findings), func(f *view.Finding) bool { return f.UpstreamFit() == nil })
	for _, m := range result.Methods() {
		if f := view.Best(fitted, m.Name); f != nil {
			return f.UpstreamFit()
		}
	}
	for _, fit := range fits {
		if view.RegionOf(fit.Nearest("filter"), o.name).Name == g.Name {
			return fit.Stage
		}
	}
	return nil
}

// fitAgainstModel is nil if no run lies in the region.
func (o *output) fitAgainstModel(g *view.Region, fit *view.Stage) *exhibit {
	sources, which := fit.Refers("validate"), "These runs were held out of the fit."
	if sources == nil {
		sources, which = fit.Refers("from"), "The fit was made from these runs, so they flatter it: trust Q² more."
	}
	artifact, runs := o.load(fit), o.pointsOf(sources...)
	if runs != nil && g.Filter != nil && fit.Nearest("filter") == nil {
		runs = runs.within(g.Filter)
	}
	if artifact == nil || len(runs.column(o.name)) == 0 {
		return nil
	}
	runs, selection := runs.drawable()
	predicted, err := artifact.Predict(o.ctx, o.name, runs.names, runs.columns)
	if err != nil {
		o.noteUnread(fit, err)
		return nil
	}
	actual := runs.column(o.name)
	norm, worst := 0.0, 0.0
	for i, y := range actual {
		norm, worst = math.Hypot(norm, predicted[i]-y), max(worst, math.Abs(predicted[i]-y))
	}
	_, sd := moments(actual)
	t := table{Head: []string{"fit", "runs", view.WithUnit("their sd", o.unit), view.WithUnit("rms error", o.unit), view.WithUnit("worst error", o.unit)}}
	t.add(fit.Address, texts(view.Thousands(len(actual)), view.General(sd), view.General(view.Significant(norm/math.Sqrt(float64(len(actual))), 3)), view.General(view.Significant(worst, 3)))...)
	return &exhibit{name: "fit-" + g.Name, Title: "Fit against model for " + o.name + ", " + g.Name, Table: t, cloud: true,
		Reading: "Each point is a model run, and lies on the diagonal where the fit is right. " + which + selection + o.ofFirstReplicate(),
		figure: figure.XY{X: figure.Axis{Title: o.name + " by the model", Unit: o.unit}, Y: figure.Axis{Title: o.name + " by the fit", Unit: o.unit},
			Diagonal: true, Series: []figure.Series{{Tone: tones[g.Side], X: actual, Y: predicted}}}}
}
