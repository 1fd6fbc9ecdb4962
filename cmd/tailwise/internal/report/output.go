package report

import (
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// An output is all that a run found about one of its outputs.
type output struct {
	*run
	name, unit, description string
	// asked are those of the regions that the study is about.
	regions, asked view.Regions
	// statistics are by stage, and main is the one under the declared distributions, or nil.
	statistics []*view.Statistics
	main       *view.Statistics
	// sample is equally likely cases with the output, or nil, and effects how it moves with each input there.
	sample  *sample
	effects map[string]effect
}

// tones colour the sides. Any other region gets the zero Tone, figure.Auto.
var tones = map[string]figure.Tone{view.Global: figure.Whole, view.Bottom: figure.Bottom, view.Top: figure.Top}

// outputs returns those that have a limit, and then the others, in the order of the study file.
func (r *run) outputs() (all []*output) {
	add := func(name, unit, description string) {
		if !slices.ContainsFunc(all, func(o *output) bool { return o.name == name }) {
			all = append(all, r.newOutput(name, unit, description))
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
	return slices.Concat(slices.DeleteFunc(slices.Clone(all), (*output).lacksLimit), slices.DeleteFunc(all, func(o *output) bool { return !o.lacksLimit() }))
}

func (r *run) newOutput(name, unit, description string) *output {
	o := &output{run: r, name: name, unit: unit, description: description, regions: view.RegionsOf(r.stages, name), effects: map[string]effect{}}
	for _, s := range view.Having(r.stages, "statistics", name) {
		each := s.Statistics()
		if o.statistics = append(o.statistics, each); each.Under == "" && (o.main == nil || each.HasLimit() && !o.main.HasLimit()) {
			o.main = each
		}
	}
	o.asked, o.sample = o.findAsked(), o.findSample()
	return o
}

func (o *output) lacksLimit() bool { return o.main == nil || !o.main.HasLimit() }

func (o *output) title() string {
	if o.description == "" {
		return view.WithUnit(o.name, o.unit)
	}
	return o.description + " (" + strings.TrimSuffix(o.name+", "+o.unit, ", ") + ")"
}

// roughly writes an amount of the output to two digits, with its unit.
func (o *output) roughly(v float64) string {
	return strings.TrimSpace(view.General(view.Significant(v, 2)) + " " + o.unit)
}

// inputAxis is for the values that an input has in the sample.
func (o *output) inputAxis(input string) figure.Axis {
	return figure.Axis{Title: input, Unit: view.Unit(o.Study, input), Labels: o.sample.labels(input)}
}

// findAsked returns the regions that the study is about. An extremum block gives both 5% tails
// to any output that it says nothing of. Beside a limit or a percentile, nobody asked for those.
func (o *output) findAsked() view.Regions {
	const usual = 0.05
	regions := o.regions.Main()
	byDefault := func(g *view.Region) bool {
		return g.Filter != nil && g.Filter.Shorthand != "" && !g.ByLimit && math.Abs(g.Fraction-usual) < 1e-3 && o.regions.Depths(g) == nil
	}
	if o.main == nil || o.main.Shorthand == "" || len(slices.DeleteFunc(slices.Clone(regions), byDefault)) != len(regions)-2 {
		return regions
	}
	limited := slices.ContainsFunc(o.main.Subjects(), func(s view.Subject) bool { return s.Statistics().HasLimit() })
	levels := o.main.AskedQuantiles()
	return slices.DeleteFunc(regions, func(g *view.Region) bool {
		there := slices.ContainsFunc(levels, func(q result.Number) bool {
			level := view.Level(q.Name)
			return level != 0.5 && level > 0.5 == (g.Side == view.Top)
		})
		return byDefault(g) && (limited || levels != nil && !there)
	})
}

// exhibits returns the output's figures, the most telling first, and those that only tell how they were found.
func (o *output) exhibits() (body, appendix []*exhibit) {
	methods, targets := o.otherMethods()
	whatIfs, remedies := o.whatIfs()
	checks, moreChecks := o.heldOut()
	body = slices.Concat(o.histogram(), o.bands(), o.overview(), o.courses(), o.profiles(), methods, o.mainEffects(), o.failingRegions(), remedies, checks)
	appendix = slices.Concat(o.allIndices(), targets, whatIfs, o.interactions(), o.scatters(), o.comparisons(), o.subspaces(), o.fits(), moreChecks)
	for _, e := range slices.Concat(body, appendix) {
		e.name, e.Reading = o.name+"-"+e.name, strings.TrimSpace(e.Reading)
	}
	return body, appendix
}
