package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
)

// An output is all that a run found about one of its outputs.
type output struct {
	*run
	name, unit, description string
	regions                 []*region // the whole range, then the tails from the bottom up
}

// A region is the whole range or a tail, and the indices taken over it.
type region struct {
	name     string // such as "top 5%"
	tone     figure.Tone
	fraction float64
	filter   *stage // nil for the whole range
	of       string // the output that was filtered
	// lesser marks a further depth of a tail, which only the profile draws.
	lesser   bool
	findings []finding
}

// outputs returns those of the study file in its order, then any others.
func (r *run) outputs() (all []*output) {
	add := func(name, unit, description string) {
		if !slices.ContainsFunc(all, func(o *output) bool { return o.name == name }) {
			o := &output{run: r, name: name, unit: unit, description: description}
			o.gather()
			all = append(all, o)
		}
	}
	for _, declared := range r.Study.Outputs {
		add(declared.Name, declared.Unit, declared.Description)
	}
	for _, s := range r.stages {
		for _, name := range s.result.Keys() {
			add(name, "", "")
		}
	}
	return all
}

// gather sorts the indices by region.
func (o *output) gather() {
	o.regionOf(nil)
	seen := map[string]bool{}
	for _, s := range o.having("indices", o.name) {
		// One computation under two addresses is no second opinion.
		if seen[s.first.Key] {
			continue
		}
		seen[s.first.Key] = true
		g := o.regionOf(s.nearest("filter"))
		g.findings = append(g.findings, finding{s, o.name})
	}
	for _, s := range o.having("filter", o.name) {
		o.regionOf(s)
	}
	for i, g := range o.regions {
		g.lesser = g.tone != figure.Auto && slices.ContainsFunc(o.regions[:i], func(earlier *region) bool {
			return g.sameSide(earlier) && (g.findings == nil || g.by("sobol") != nil && earlier.by("sobol") != nil)
		})
		if lead, ok := g.lead("sobol"); ok {
			g.filter = lead.nearest("filter")
		}
	}
	place := func(g *region) int {
		return slices.Index([]figure.Tone{figure.Whole, figure.Bottom, figure.Auto, figure.Top}, g.tone)
	}
	slices.SortStableFunc(o.regions, func(a, b *region) int { return cmp.Compare(place(a), place(b)) })
}

func (g *region) sameSide(other *region) bool { return g.tone == other.tone && g.of == other.of }

func (o *output) regionOf(filter *stage) *region {
	g := o.describe(filter)
	if i := slices.IndexFunc(o.regions, func(known *region) bool { return known.name == g.name }); i >= 0 {
		return o.regions[i]
	}
	o.regions = append(o.regions, g)
	return g
}

// describe names the region that a filter keeps. Filters that keep the same
// share of different pools are estimates of one region.
func (o *output) describe(filter *stage) *region {
	if filter == nil {
		return &region{name: "whole range", tone: figure.Whole, fraction: 1}
	}
	g := &region{name: "region of " + filter.Address, filter: filter}
	if len(filter.result.Keys()) == 0 {
		return g
	}
	g.of = filter.result.Keys()[0]
	kept := finding{filter, g.of}
	g.fraction = kept.value("kept") / kept.value("of")
	percent := strconv.FormatFloat(significant(100*g.fraction, 3), 'f', -1, 64) + "%"
	switch {
	case kept.has("above") && kept.has("below"):
		g.name = "band from " + general(kept.value("above")) + " to " + general(kept.value("below"))
	case kept.has("above"):
		g.name, g.tone = "top "+percent, figure.Top
	default:
		g.name, g.tone = "bottom "+percent, figure.Bottom
	}
	g.name += o.ofOther(g)
	if outer := filter.source().nearest("filter"); outer != nil {
		g.name, g.tone = g.name+" within the "+o.describe(outer).name, figure.Auto
	}
	return g
}

// ofOther names the filtered output, unless it is this one.
func (o *output) ofOther(g *region) string {
	if g.of == o.name {
		return ""
	}
	return " of " + g.of
}

// by returns the region's findings by one method.
func (g *region) by(method string) (found []finding) {
	for _, f := range g.findings {
		if f.text("method") == method {
			found = append(found, f)
		}
	}
	return found
}

// lead returns the finding to believe most: one that is defined, then one that
// rests on no warning, then an exact tail before a copula, then the narrowest,
// then the one from the best fit.
func (g *region) lead(method string) (finding, bool) {
	found := g.by(method)
	if len(found) == 0 {
		return finding{}, false
	}
	faults := func(f finding) (n int) {
		for _, fault := range []bool{len(f.ranking()) == 0, f.warned, f.text("law") == "copula"} {
			if n *= 2; fault {
				n++
			}
		}
		return n
	}
	return slices.MinFunc(found, func(a, b finding) int {
		return cmp.Or(cmp.Compare(faults(a), faults(b)), cmp.Compare(a.width(), b.width()),
			cmp.Compare(b.q2(), a.q2()), cmp.Compare(b.runs(), a.runs()))
	}), true
}

// principal returns the regions that get figures of their own.
func (o *output) principal() []*region {
	return slices.DeleteFunc(slices.Clone(o.regions), func(g *region) bool { return g.lesser })
}

// exhibits returns the output's figures, the most telling first.
func (o *output) exhibits() []*exhibit {
	all := slices.Concat(o.overview(), o.profiles(), o.otherMethods(), o.comparisons(), o.interactions(),
		o.histogram(), o.scatters(), o.fits(), o.ridges())
	for _, e := range all {
		e.name, e.Reading = o.name+"-"+e.name, strings.TrimSpace(e.Reading)
	}
	return all
}
