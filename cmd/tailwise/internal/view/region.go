package view

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// The sides on which a region lies. Any other, such as a band, has the side "".
const (
	Global = "global"
	Bottom = "bottom"
	Top    = "top"
)

// A Region is the whole range or a part of it, and one output's indices over it.
type Region struct {
	Name     string // such as "top 5%", "top 5% of cost" or "stress > 130 MPa"
	Side     string
	Fraction float64
	Filter   *Stage // nil for the whole range
	// TailOf names the filtered output if it is another than the one in question.
	TailOf string
	// WhatIf is set for a region under another law than the declared one, as in [result.Indices].
	WhatIf string
	// ByLimit is set if the region is named by its bounds.
	ByLimit bool
	// Extra marks a further depth of a tail, which only a profile shows.
	Extra    bool
	Findings []*Finding
}

// OfOther is what follows the name of a tail: " of cost", or "" for the output's own.
func OfOther(tailOf string) string {
	if tailOf == "" {
		return ""
	}
	return " of " + tailOf
}

// RegionName names a finding's region briefly: "global", or as [Region] is named.
func (f *Finding) RegionName() string {
	if limit := f.Limit(); limit != "" {
		return limit + under(f.WhatIf)
	}
	name := cmp.Or(f.Side, Global)
	if f.Fraction.Defined() {
		name += " " + Percent(f.Fraction.Value)
	}
	return name + OfOther(f.TailOf) + under(f.WhatIf)
}

// under is what follows the name of a region under a what-if law.
func under(whatIf string) string {
	if whatIf == "" {
		return ""
	}
	return " with " + whatIf
}

// Over says what the indices are taken over, or "" for an unknown law. With sized,
// it gives a tail's fraction or limit.
func (f *Finding) Over(sized bool) string {
	if f.WhatIf != "" && f.Side == "" {
		return "for the inputs" + under(f.WhatIf)
	}
	return f.overRegion(sized) + under(f.WhatIf)
}

func (f *Finding) overRegion(sized bool) string {
	region := "filtered region"
	if f.Side == Bottom || f.Side == Top {
		if region = f.Side + " tail"; sized && f.Fraction.Defined() {
			region += " (" + Percent(f.Fraction.Value) + ")"
		}
	}
	if region += OfOther(f.TailOf); sized && f.Limit() != "" {
		region += " (" + f.Limit() + ")"
	}
	switch filtered := f.Side != ""; {
	case (f.Statistic != nil || f.Target != nil || f.Method == Target) && filtered:
		return "the " + region + " against the rest"
	case f.Law == "independent":
		return "over the whole input range"
	case f.Law == "constrained":
		return "over the input range that the constraint leaves"
	case f.Law == "copula" && !filtered:
		return "over the whole input range, with correlated inputs"
	case f.Law == "exact" && !filtered:
		return "over the table's rows"
	case f.Law == "copula":
		return "over the " + region + " by KDE and copula"
	case f.Law == "exact":
		return "over the exact " + region
	}
	return ""
}

// PercentInside writes how much of a copula lies inside the tail that it stands for, or else "".
func (f *Finding) PercentInside() string {
	if f.Law == "exact" || !f.InsideTail.Defined() {
		return ""
	}
	return Fixed(100*f.InsideTail.Value, 1) + "%"
}

// RegionOf describes what a filter keeps; nil keeps all. Filters that keep the same
// share of different pools give one name, as they are estimates of one region.
func RegionOf(filter *Stage, output string) *Region {
	if filter == nil {
		return &Region{Name: "whole range", Side: Global, Fraction: 1}
	}
	g := &Region{Name: "region of " + filter.Address, Filter: filter}
	of, kept := filter.Filter()
	if of == "" {
		return g
	} else if of != output {
		g.TailOf = of
	}
	if g.Fraction = kept.Kept.Value / kept.Of.Value; kept.Probability.Present() {
		g.Fraction = kept.Probability.Value
	}
	if g.ByLimit = kept.Probability.Present() && g.Fraction == 0; filter.indices.Stage != nil {
		asked := filter.indices.Finding()
		if g.ByLimit = asked.Limit() != ""; kept.Probability.Present() && asked.Fraction.Defined() {
			g.Fraction = asked.Fraction.Value
		}
	}
	switch {
	case kept.Above.Defined() && kept.Below.Defined():
		g.Name = "band from " + General(kept.Above.Value) + " to " + General(kept.Below.Value)
	case kept.Above.Defined():
		g.Name, g.Side = "top "+Percent(g.Fraction), Top
	default:
		g.Name, g.Side = "bottom "+Percent(g.Fraction), Bottom
	}
	if g.Name += OfOther(g.TailOf); g.ByLimit {
		g.Name = filter.condition(of, kept.Above, kept.Below)
	}
	if outer := filter.Parent().Nearest("filter"); outer != nil {
		g.Name, g.Side = g.Name+" within "+RegionOf(outer, output).Phrase(), ""
	}
	return g
}

// Phrase names the region in a sentence: "the top 5%" or "the region where stress > 130 MPa".
func (g *Region) Phrase() string {
	if g.ByLimit {
		return "the region where " + g.Name
	}
	return "the " + g.Name
}

// Threshold returns where the output's own tail begins, named "above" or "below".
// It is not present for any other region.
func (g *Region) Threshold() result.Number {
	if g.Filter == nil || g.TailOf != "" {
		return result.Number{}
	}
	_, kept := g.Filter.Filter()
	return map[string]result.Number{Bottom: kept.Below, Top: kept.Above}[g.Side]
}

func (g *Region) hasSobol() bool { return len(By(g.Findings, "sobol")) > 0 }

func (g *Region) sameTail(other *Region) bool {
	return g.Side == other.Side && g.TailOf == other.TailOf
}

// Regions are those of one output: the whole range, then the others from the bottom up.
type Regions []*Region

// Having returns the stages of a kind that have a result for an output.
func Having(all []*Stage, kind, output string) (found []Subject) {
	for _, s := range all {
		if subject := (Subject{s, output}); s.Kind == kind && !subject.Raw().IsNull() {
			found = append(found, subject)
		}
	}
	return found
}

// RegionsOf sorts the indices of an output by region.
func RegionsOf(all []*Stage, output string) Regions {
	regions := Regions{RegionOf(nil, output)}
	add := func(filter *Stage, whatIf string) *Region {
		g := RegionOf(filter, output)
		if whatIf != "" {
			g.Name, g.Side, g.WhatIf = g.Name+under(whatIf), "", whatIf
		}
		if i := slices.IndexFunc(regions, func(known *Region) bool { return known.Name == g.Name }); i >= 0 {
			return regions[i]
		}
		regions = append(regions, g)
		return g
	}
	seen := map[string]bool{}
	for _, s := range Having(all, "indices", output) {
		if !seen[s.Outcome.Key] { // Two addresses with one key are one estimate.
			f := s.Finding()
			g := add(s.Nearest("filter"), f.WhatIf)
			g.Findings, seen[s.Outcome.Key] = append(g.Findings, f), true
		}
	}
	for _, s := range Having(all, "filter", output) {
		if !slices.ContainsFunc(regions, func(g *Region) bool { return g.Filter == s.Stage }) {
			add(s.Stage, "")
		}
	}
	for i, g := range regions {
		g.Extra = g.Side != "" && slices.ContainsFunc(regions[:i], func(earlier *Region) bool {
			// The tail that a shorthand is about is no mere depth of another's limit.
			apart := (g.ByLimit || earlier.ByLimit) && g.Filter != nil && g.Filter.Shorthand != "" && g.Filter.profileSide() == ""
			return g.sameTail(earlier) && !apart && (g.Findings == nil || g.hasSobol() && earlier.hasSobol())
		})
		if best := Best(g.Findings, "sobol"); best != nil {
			g.Filter = best.Nearest("filter")
		}
	}
	place := func(g *Region) int { return slices.Index([]string{Global, Bottom, "", Top}, g.Side) }
	slices.SortStableFunc(regions, func(a, b *Region) int { return cmp.Compare(place(a), place(b)) })
	return regions
}

// Main returns the regions that are not Extra.
func (all Regions) Main() Regions {
	return slices.DeleteFunc(slices.Clone(all), func(g *Region) bool { return g.Extra })
}

// Depths returns the regions with Sobol' indices from the whole range into a tail,
// or nil if the tail has only one depth.
func (all Regions) Depths(tail *Region) Regions {
	depths := slices.DeleteFunc(slices.Clone(all), func(g *Region) bool { return !g.hasSobol() || !g.sameTail(tail) && g.Side != Global })
	if !tail.hasSobol() || !slices.ContainsFunc(depths, func(g *Region) bool { return g.Extra }) {
		return nil
	}
	slices.SortStableFunc(depths, func(a, b *Region) int { return cmp.Compare(b.Fraction, a.Fraction) })
	return depths
}

// Heading introduces the region in an answer: "In the top 5%, above 130 MPa".
func (g *Region) Heading(unit string) string {
	switch edge := g.Threshold(); {
	case g.Filter == nil:
		return "Overall" + under(g.WhatIf)
	case g.ByLimit:
		return "Where " + g.Name
	case edge.Present():
		return strings.TrimSpace("In the " + g.Name + ", " + edge.Name + " " + General(edge.Value) + " " + unit)
	}
	return "In the " + g.Name
}
