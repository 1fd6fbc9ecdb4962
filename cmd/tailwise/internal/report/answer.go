package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

// An answer is what the first screen says of one output.
type answer struct {
	Title     string
	Headlines []string
	Drivers   []drivers
	// Remedy is the one change that would help most.
	Remedy, Trust string
	Warned        bool
	// Exhibit is set for the first answer.
	Exhibit *exhibit
}

// drivers are the inputs that matter most for one thing, each with its direction.
type drivers struct {
	Question string
	// Inputs are listed, unless Brief names them in a line.
	Inputs []driver
	Brief  string
}

type driver struct{ Name, Effect string }

func (a answer) says() bool { return a.Headlines != nil || a.Drivers != nil }

func (o *output) answer() answer {
	a := answer{Title: o.title()}
	rests := func(s view.Subject) {
		o.cite(s.Stage)
		a.Warned = a.Warned || s.Warned()
	}
	for _, s := range o.statistics {
		rests(s.Subject)
		for _, headline := range s.Headlines() {
			if s.Under != "" {
				headline = "With " + s.Under + ": " + headline
			}
			if !slices.Contains(a.Headlines, headline) {
				a.Headlines = append(a.Headlines, headline)
			}
		}
	}
	if o.main != nil {
		if goal, best := o.main.Remedies(1); best != nil {
			a.Remedy = remedyInWords(o.main, goal, best[0])
		}
	}
	var whole *view.Finding
	ownFits, copula := "", ""
	for _, g := range o.asked {
		target, v := view.Best(g.Findings, view.Target), g.Verdict(o.Study.Replicates)
		switch {
		case v == nil:
			continue
		case target != nil && len(target.Drivers()) > 0:
			rests(target.Subject)
			a.Drivers = append(a.Drivers, o.driversOfTail(target))
		case len(v.Finding.Drivers()) > 0:
			a.Drivers = append(a.Drivers, o.driversOfSpread(g, v.Finding))
		case a.Headlines == nil && g.Filter == nil:
			a.Headlines = []string{v.Headline}
		}
		if whole = cmp.Or(whole, v.Finding); target == nil {
			rests(v.Finding.Subject)
		}
		if v.Finding.PercentInside() != "" {
			copula = " A copula stands in for each tail, and the exact tail may rank the inputs otherwise."
		}
		if fit := v.Finding.UpstreamFit(); fit != nil && fit != whole.UpstreamFit() && fit.Nearest("filter") != nil {
			ownFits = " Each tail has a surrogate of its own, from further runs."
		}
	}
	if !o.lacksLimit() && len(a.Drivers) > 1 { // The limit is the question, and the spread is told further down.
		a.Drivers = a.Drivers[1:]
	}
	a.Trust = o.trust(whole) + ownFits + copula
	return a
}

func (o *output) driversOfTail(f *view.Finding) drivers {
	d := drivers{Question: sentence(f.Question())}
	if f.Limit() == "" && view.Best(o.regions[0].Findings, "sobol") != nil { // The spread's drivers are described already.
		d.Brief = f.Causes()
		return d
	}
	for _, n := range f.Drivers() {
		d.Inputs = append(d.Inputs, driver{f.Described(n.Name), cmp.Or(f.Cause(n.Name), "neither simply high nor low")})
	}
	return d
}

func (o *output) driversOfSpread(g *view.Region, f *view.Finding) drivers {
	d := drivers{Question: "What drives its spread"}
	if g.Filter != nil || g.WhatIf != "" {
		d.Question = g.Heading(o.unit) + ", what matters most"
	}
	if f.Method == "sobol" && floats.Sum(f.Drivers().Floats()) > 1.05 {
		d.Question += ", alone or with other inputs"
	}
	if f.Method == "sobol" && f.Dependent() && f.Drivers()[0].Value > 1 {
		d.Question += " (dependent inputs can offset each other, so a share can pass 100%)"
	}
	for _, n := range f.Drivers() {
		effect := f.IndexTitle + " " + f.Format(n.Value)
		if f.Method == "sobol" {
			effect = view.Fixed(100*n.Value, 0) + "% of the variance"
		}
		if trend := o.effectOf(n.Name).trend(); trend != "" && g.Filter == nil {
			if effect += "; " + o.name + " " + trend; f.Dependent() {
				effect += ", counting the inputs that move along"
			}
		}
		d.Inputs = append(d.Inputs, driver{f.Described(n.Name), effect})
	}
	return d
}

// trust says what the figures rest on.
func (o *output) trust(f *view.Finding) string {
	var fit *view.Stage
	if o.main != nil {
		fit = o.main.UpstreamFit()
	} else if f != nil {
		fit = f.UpstreamFit()
	}
	if fit == nil {
		if o.main != nil && o.main.From == "formula" {
			return "These figures come from the formula itself, so their only error is that of sampling."
		}
		return "These figures come straight from the model's runs."
	}
	r := view.Subject{Stage: fit, Output: o.name}.Fit()
	text := "These figures come from a surrogate of " + view.Count(int(math.Round(view.OrZero(r.Runs.Value))), "model run") + "."
	switch q2 := r.Q2.Value; {
	case q2 > 0.999:
		text += " It predicts over 99.9% of the variance at runs that it did not see."
	case !math.IsNaN(q2):
		text += " It predicts " + view.Fixed(100*max(q2, 0), 1) + "% of the variance at runs that it did not see."
	}
	return text
}

// A verdict ranks the inputs in one region, and says how sure that is.
type verdict struct {
	*view.Verdict
	Region, Side string
}

func (o *output) verdicts() (all []verdict) {
	for _, g := range o.asked {
		if v := g.Verdict(o.Study.Replicates); v != nil {
			o.cite(v.Finding.Stage)
			all = append(all, verdict{v, g.Heading(o.unit), strings.TrimPrefix(g.Side, view.Global)})
		}
	}
	return all
}
