package view

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// A Summary sorts all the results of a run into tables, to be read in this order.
// The results of auxiliary stages are left out.
type Summary struct {
	// Tables have one subject, or compare many instances of a block. Indices come last.
	Tables []ResultTable
	// Profiles follow the totals of one output from the whole range into one tail.
	Profiles []Profile
	// Note says how to read the Sobol' indices in Tables, if their inputs are dependent.
	Note      string
	Overviews []Overview
}

// An Overview has one output's Sobol' indices overall and in its tails. That of a
// shorthand has the shorthand's statistics and target indices too.
type Overview struct {
	Regions    []*Finding
	Statistics *Statistics
	Targets    []*Finding
}

// A ResultTable has one subject, unless it is Compared.
type ResultTable struct {
	Subjects []Subject
	Compared bool
}

// A Profile has an address such as "indices.e.top_*".
type Profile struct {
	Address, Side string
	Depths        []*Finding
}

// Summarize arranges the results of stages.
func Summarize(all []*Stage) (s Summary) {
	const manyInstances = 4
	all = slices.DeleteFunc(slices.Clone(all), func(s *Stage) bool { return s.Auxiliary || s.Result.IsNull() })
	blocks := map[string][]*Stage{}
	for _, stage := range all {
		if block, _ := stage.Split(); (stage.Kind == "fit" || stage.Kind == "indices") && stage.Shorthand == "" {
			blocks[block] = append(blocks[block], stage)
		}
	}
	var findings []*Finding // those that are not compared
	var indices []ResultTable
	for _, stage := range all {
		tables := &s.Tables
		if stage.Kind == "indices" {
			tables = &indices
		}
		block, _ := stage.Split()
		if instances := blocks[block]; len(instances) > manyInstances {
			if instances[0] == stage {
				*tables = append(*tables, compare(instances)...)
			}
			continue
		}
		for _, subject := range stage.Subjects() {
			if *tables = append(*tables, ResultTable{Subjects: []Subject{subject}}); stage.Kind == "indices" {
				findings = append(findings, subject.Finding())
			}
		}
	}
	s.Profiles, s.Overviews = profiles(findings), overviews(findings)
	var overviewed []*Finding
	for i := range s.Overviews {
		o := &s.Overviews[i]
		beside := func(other Subject) bool {
			return other.Shorthand != "" && other.Shorthand == o.Regions[0].Shorthand && other.Output == o.Regions[0].Output
		}
		o.Targets = slices.DeleteFunc(By(findings, Target), func(f *Finding) bool { return !beside(f.Subject) })
		if k := slices.IndexFunc(s.Tables, func(t ResultTable) bool { return t.Subjects[0].Kind == "statistics" && beside(t.Subjects[0]) }); k >= 0 {
			o.Statistics = s.Tables[k].Subjects[0].Statistics()
			s.Tables = slices.Delete(s.Tables, k, k+1)
		}
		overviewed = slices.Concat(overviewed, o.Regions, o.Targets)
		if o.Statistics != nil { // It says that the limit is out of reach.
			o.Regions = slices.DeleteFunc(o.Regions, func(f *Finding) bool { return f.Side != "" && f.Unreached() })
		}
	}
	for _, t := range indices {
		if first := t.Subjects[0]; first.profileSide() == "" && !slices.ContainsFunc(overviewed, func(f *Finding) bool { return f.Subject == first }) {
			s.Tables = append(s.Tables, t)
			s.noteDependence(t.Subjects)
		}
	}
	return s
}

func (s *Summary) noteDependence(subjects []Subject) {
	const consequence = "an index can be negative, and a first-order index can exceed the total."
	for _, subject := range subjects {
		if f := subject.Finding(); f.Dependent() && f.Side == "" {
			s.Note = "Where the inputs depend on each other, " + consequence
		} else if f.Dependent() {
			s.Note = cmp.Or(s.Note, "In a tail the inputs depend on each other, so "+consequence)
		}
	}
}

// compare makes a table for each output, method and region among a block's instances.
func compare(instances []*Stage) (tables []ResultTable) {
	var subjects []Subject
	for _, stage := range instances {
		subjects = append(subjects, stage.Subjects()...)
	}
	for _, alike := range GroupBy(subjects, func(s Subject) [2]string { return [2]string{s.Output, s.Finding().Caption()} }) {
		tables = append(tables, ResultTable{alike, true})
	}
	return tables
}

// Caption says what Index is, and over what. It is "" for an unknown method.
func (f *Finding) Caption() string {
	title := cmp.Or(map[string]string{"sobol": "total indices", "morris": "Morris mu*", "ks": "distances of", Target: "target indices of"}[f.Method], f.Spec.Title)
	if f.Spec.Scale == result.Signed {
		title = "total " + title
	}
	return strings.TrimSpace(title + " " + f.Over(false))
}

// overviews finds one for each shorthand and output, and one for each output of
// the other stages, which must have both tails. Of several findings for a region, it takes the first.
func overviews(findings []*Finding) (all []Overview) {
	findings = slices.DeleteFunc(By(findings, "sobol"), func(f *Finding) bool { return f.Total == nil || f.WhatIf != "" || f.profileSide() != "" })
	sameName := func(a, b result.Number) bool { return a.Name == b.Name }
	for _, group := range GroupBy(findings, func(f *Finding) [2]string { return [2]string{f.Shorthand, f.Output} }) {
		var overview []*Finding
		sides, least := []string{"", Bottom, Top}, 3
		if group[0].Shorthand != "" {
			sides, least = append(sides, "band"), 2
		}
		for _, side := range sides {
			if i := slices.IndexFunc(group, func(f *Finding) bool { return f.Side == side }); i >= 0 {
				overview = append(overview, group[i])
			}
		}
		if len(overview) >= least && overview[0].Side == "" && !slices.ContainsFunc(overview, func(f *Finding) bool { return !slices.EqualFunc(f.Total, overview[0].Total, sameName) }) {
			all = append(all, Overview{Regions: overview})
		}
	}
	return all
}

// profileSide is "top" for a shorthand's "indices.e.top_0.2", and "" for what is in no profile.
func (s *Stage) profileSide() string {
	_, key := s.Split()
	if side, depth, deeper := strings.Cut(key, "_"); deeper && depth != Target && s.Shorthand != "" && (side == Bottom || side == Top) {
		return side
	}
	return ""
}

func profiles(findings []*Finding) (all []Profile) {
	fraction := func(f *Finding) float64 { return cmp.Or(denoised(OrZero(f.Fraction.Value)), 1) }
	for _, group := range GroupBy(findings, func(f *Finding) [3]string { return [3]string{f.Shorthand, f.Output, f.profileSide()} }) {
		first, side := group[0], group[0].profileSide()
		if side == "" {
			continue
		}
		depths := slices.DeleteFunc(slices.Clone(findings), func(f *Finding) bool {
			return f.Shorthand != first.Shorthand || f.Output != first.Output || f.Side != side && f.Side != "" || f.Method != first.Method || f.Limit() != ""
		})
		slices.SortStableFunc(depths, func(a, b *Finding) int { return cmp.Compare(fraction(b), fraction(a)) })
		block, _ := first.Split()
		all = append(all, Profile{block + "." + side + "_*", side, slices.CompactFunc(depths, func(a, b *Finding) bool { return fraction(a) == fraction(b) })})
	}
	return all
}
