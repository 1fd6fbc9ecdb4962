package report

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

// An output is all that a run found about one of its outputs.
type output struct {
	*run
	name, unit, description string
	regions                 view.Regions
}

// tones colour the sides. Any other region gets the zero Tone, figure.Auto.
var tones = map[string]figure.Tone{view.Global: figure.Whole, view.Bottom: figure.Bottom, view.Top: figure.Top}

// outputs returns those of the study file in its order, then any others.
func (r *run) outputs() (all []*output) {
	add := func(name, unit, description string) {
		if !slices.ContainsFunc(all, func(o *output) bool { return o.name == name }) {
			all = append(all, &output{r, name, unit, description, view.RegionsOf(r.stages, name)})
		}
	}
	for _, declared := range r.Study.Outputs {
		add(declared.Name, declared.Unit, declared.Description)
	}
	for _, s := range r.stages {
		for _, name := range s.Result.Keys() {
			add(name, "", "")
		}
	}
	return all
}

// An answer says in words which inputs drive one output.
type answer struct {
	Output, Description string
	Outlooks            []outlook
	Verdicts            []verdict
}

type verdict struct {
	*view.Verdict
	Region, Side string
}

func (o *output) answer() answer {
	a := answer{Output: view.WithUnit(o.name, o.unit), Description: o.description, Outlooks: o.outlooks()}
	for _, g := range o.regions.Main() {
		if v := g.Verdict(o.Study.Replicates); v != nil {
			o.cite(v.Finding.Stage)
			a.Verdicts = append(a.Verdicts, verdict{v, g.Heading(o.unit), strings.TrimPrefix(g.Side, view.Global)})
		}
	}
	return a
}

// exhibits returns the output's figures, the most telling first.
func (o *output) exhibits() []*exhibit {
	all := slices.Concat(o.overview(), o.profiles(), o.otherMethods(), o.whatIfs(), o.comparisons(), o.interactions(),
		o.histogram(), o.scatters(), o.fits(), o.subspaces())
	for _, e := range all {
		e.name, e.Reading = o.name+"-"+e.name, strings.TrimSpace(e.Reading)
	}
	return all
}
