package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// captions have, by method, the unit of the figure's axis and a line on how to read it.
var captions = map[string]struct{ unit, reading string }{
	"sobol":      {unit: "share of the variance"},
	"shapley":    {"share of the variance", "Each interaction is divided among its inputs, so the effects sum to 1."},
	"activity":   {"share of the mean squared gradient", "A long bar is an input along which the output is steep, on inputs scaled to unit variance."},
	"morris":     {reading: "An effect is the output's change per whole range of an input. μ* ranks the inputs; a σ as large means curvature or interaction."},
	"ks":         {"0 to 1", "A long bar is an input whose values in this region differ from those outside: it helps to make a case extreme."},
	"target":     {"share of the event's variance", "A long bar is an input that decides whether a case lies here. For a rare event several inputs must act together, so totals are large and first-order indices small."},
	"pawn":       {"0 to 1", "A long bar is an input that shifts the output's distribution function. One below its noise floor may be idle."},
	"delta":      {"0 to 1", "A long bar is an input that changes the output's density. One below its noise floor may be idle."},
	"regression": {"0 to 1", "A long bar is an input with which the output steadily rises or falls, by the sign of its PRCC. SRC is the slope, in standard deviations of both."},
	"skewness":   {"share of the third moment", "A long bar is an input that makes the output lopsided."},
	"kurtosis":   {"share of the fourth moment", "A long bar is an input that weighs on both tails."},
}

func (o *output) axis(f *view.Finding, title string) figure.Axis {
	if f.Spec.Scale == result.OutputUnit {
		return figure.Axis{Title: title, Unit: o.unit}
	}
	return figure.Axis{Title: title, Unit: captions[f.Method].unit}
}

// sentence puts a capital to a phrase of ours.
func sentence(phrase string) string { return strings.ToUpper(phrase[:1]) + phrase[1:] }

func pValue(p float64) string {
	if p < 0.001 {
		return "<0.001"
	}
	return view.Share(p)
}

func methodTitle(f *view.Finding) string { return sentence(f.Spec.Title) }

// otherMethods draws each method but Sobol's, for each region. Target indices that a shorthand added are only listed.
func (o *output) otherMethods() (all, targets []*exhibit) {
	for _, m := range result.Methods() {
		for _, g := range o.regions {
			f := view.Best(g.Findings, m.Name)
			if f == nil || m.Name == "sobol" {
				continue
			}
			if m.Name == "hsic" {
				all = append(all, o.hsic(f, g)...)
				continue
			}
			present := func(columns ...column) []column {
				return slices.DeleteFunc(columns, func(c column) bool { return c.numbers == nil })
			}
			of := func(title string, numbers result.Numbers, format view.Format) column {
				return column{title, tones[g.Side], f.Subject, numbers, format}
			}
			drawn := present(of(f.IndexTitle, f.Index, f.Format), of("first-order index", f.First, view.Share), of("spread of the effects σ", f.Sigma, view.General))
			listed := present(of("mean effect μ", f.Mu, f.WithoutNoise(view.General)), of("PRCC", f.PRCC, view.Share), of("SRC", f.SRC, view.Share),
				of("noise floor", f.NoiseFloor, view.Share), of("p-value", f.PValue, pValue),
				of("total contribution", f.Contributions.Total, f.WithoutNoise(view.General)), of("first-order contribution", f.Contributions.First, f.WithoutNoise(view.General)))
			names, title := view.Leading(f.Index), methodTitle(f)
			e := &exhibit{name: m.Name + "-" + g.Name, Title: title + " of " + o.name + ", " + g.Name,
				Reading: captions[m.Name].reading + momentInWords(f) + regressionInWords(f) + " From " + f.Address + ".", Table: tabulate("input", names, slices.Concat(drawn, listed))}
			if len(drawn) == 1 {
				title, drawn[0].title = f.IndexTitle, ""
			}
			e.drawBars(o.axis(f, title), names, drawn)
			if m.Name == view.Target {
				e.describeEvent(f)
			}
			if m.Name == view.Target && f.Shorthand != "" {
				e.figure, e.Reading = nil, cmp.Or(f.Trivial(), "A large index is an input that decides whether a case lies here.")
				targets = append(targets, e)
			} else {
				all = append(all, e)
			}
		}
	}
	return all, targets
}

// hsic draws each form of a finding's HSIC indices.
func (o *output) hsic(f *view.Finding, g *view.Region) (all []*exhibit) {
	for _, form := range f.HSICForms() {
		where, tone := g.Name, tones[g.Side]
		if form.Title == "global" && f.Side != "" {
			if view.Best(o.regions[0].Findings, "hsic") != nil {
				continue
			}
			where, tone = "before the "+g.Name+" is cut", tones[view.Global]
		}
		names, index := view.Leading(form.Index), column{form.Title + " R²-HSIC", tone, f.Subject, form.Index, form.Format}
		listed := []column{index, {"p-value", tone, f.Subject, form.PValue, pValue}, {"raw HSIC", tone, f.Subject, form.Raw, view.General}}
		e := &exhibit{name: "hsic-" + form.Title + "-" + g.Name, Title: "HSIC indices (" + form.Title + ") of " + o.name + ", " + where,
			Reading: "A bar is " + form.Reading + ". From " + f.Address + ".", Table: tabulate("input", names, listed)}
		axis := figure.Axis{Title: index.title}
		index.title = ""
		e.drawBars(axis, names, []column{index})
		all = append(all, e)
	}
	return all
}

// regressionInWords says how far to believe a finding's coefficients, if it has any.
func regressionInWords(f *view.Finding) string {
	if !f.R2.Defined() {
		return ""
	}
	return " R² is " + view.Share(f.R2.Value) + ", and " + view.Share(f.RankR2.Value) + " on ranks."
}

// momentInWords gives a finding's skewness or kurtosis, and what the signs then mean.
func momentInWords(f *view.Finding) string {
	const cubed = " The table's contributions are in the output's unit cubed, and positive towards the top tail."
	text := " The skewness is " + view.Share(f.Skewness.Value)
	switch {
	case f.Kurtosis.Defined():
		return " The kurtosis is " + view.Share(f.Kurtosis.Value) + ". The table's contributions are in the output's unit to the fourth."
	case !f.Skewness.Defined():
		return ""
	case len(f.Ranking()) == 0:
		return text + "."
	case f.Skewness.Value < 0:
		return text + ", so a bar to the right lengthens the bottom tail." + cubed
	}
	return text + ", so a bar to the right lengthens the top tail." + cubed
}
