package report

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
)

// mostRuns is the number of runs that a plot draws.
const mostRuns = 1000

// fits draws, for each region, the fit behind its answer against the model, and lists all fits.
func (o *output) fits() (all []*exhibit) {
	fits := slices.DeleteFunc(o.having("fit", o.name), func(s *stage) bool { return s.Auxiliary })
	if len(fits) == 0 {
		return nil
	}
	for _, g := range o.principal() {
		if fit := o.fitFor(g, fits); fit != nil {
			if e := o.fitAgainstModel(g, fit); e != nil {
				all = append(all, e)
			}
		}
	}
	t := table{Head: []string{"fit", "solver", "degree", "terms", "runs", "Q²", "held-out Q²"}}
	for _, s := range fits {
		f := finding{s, o.name}
		t.add(s.Address, cell{Text: f.text("solver")}, f.cell(general, "degree"), f.cell(general, "terms"), f.cell(general, "runs"),
			f.cell(score, "q2"), f.cell(score, "validate", "q2"))
	}
	return append(all, &exhibit{Title: "The fits of " + o.name, Table: t,
		Reading: "Q² is the share of the variance that a fit predicts on runs left out of it. 1 is perfect, and under 0.9 is poor."})
}

// fitFor returns the fit behind a region's indices, or else any that was made in it.
func (o *output) fitFor(g *region, fits []*stage) *stage {
	indexed := &region{findings: slices.DeleteFunc(slices.Clone(g.findings), func(f finding) bool { return f.upstreamFit() == nil })}
	for _, m := range methods {
		if f, ok := indexed.lead(m.name); ok {
			return f.upstreamFit()
		}
	}
	for _, fit := range fits {
		if o.describe(fit.nearest("filter")).name == g.name {
			return fit
		}
	}
	return nil
}

// fitAgainstModel is nil if no run lies in the region.
func (o *output) fitAgainstModel(g *region, fit *stage) *exhibit {
	sources, which := fit.refers("validate"), "These runs were held out of the fit."
	if sources == nil {
		sources, which = fit.refers("from"), "The fit was made from these runs, so they flatter it: trust Q² more."
	}
	artifact, runs := o.load(fit), o.pointsOf(sources...)
	if runs != nil && g.filter != nil && fit.nearest("filter") == nil {
		runs = g.within(runs)
	}
	if artifact == nil || len(runs.column(o.name)) == 0 {
		return nil
	}
	if runs.rows() > mostRuns {
		which += " A fixed selection of " + numeral.Thousands(mostRuns) + " of the " + numeral.Count(runs.rows(), "run") + " is drawn and measured."
		runs = runs.thinned(mostRuns)
	}
	predicted, err := artifact.Predict(o.ctx, o.name, runs.names, runs.columns)
	if err != nil {
		o.lack(fit, err)
		return nil
	}
	actual := runs.column(o.name)
	norm, worst := 0.0, 0.0
	for i, y := range actual {
		norm, worst = math.Hypot(norm, predicted[i]-y), max(worst, math.Abs(predicted[i]-y))
	}
	_, sd := moments(actual)
	t := table{Head: []string{"fit", "runs", withUnit("their sd", o.unit), withUnit("rms error", o.unit), withUnit("worst error", o.unit)}}
	t.add(fit.Address, texts(numeral.Thousands(len(actual)), general(sd), general(significant(norm/math.Sqrt(float64(len(actual))), 3)), general(significant(worst, 3)))...)
	return &exhibit{name: "fit-" + g.name, Title: "Fit against model for " + o.name + ", " + g.name, Table: t, cloud: true,
		Reading: "Each point is a model run, and lies on the diagonal where the fit is right. " + which + o.ofFirstReplicate(),
		figure: figure.XY{X: figure.Axis{Title: o.name + " by the model", Unit: o.unit}, Y: figure.Axis{Title: o.name + " by the fit", Unit: o.unit},
			Diagonal: true, Series: []figure.Series{{Tone: g.tone, X: actual, Y: predicted}}}}
}

// within keeps the runs that pass the region's filter, and those that it lies in.
func (g *region) within(runs *points) *points {
	for filter := g.filter; filter != nil; filter = filter.source().nearest("filter") {
		if len(filter.result.Keys()) == 0 {
			return nil
		}
		cut := finding{filter, filter.result.Keys()[0]}
		above, below := cut.value("above"), cut.value("below")
		var rows []int
		for i, y := range runs.column(cut.output) {
			if outside := y < above || y > below; !outside { // An absent bound is NaN, and bars nothing.
				rows = append(rows, i)
			}
		}
		runs = runs.pick(rows)
	}
	return runs
}
