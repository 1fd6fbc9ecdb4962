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
	Note string
	// Overviews have one output's Sobol' indices overall, in the bottom and in the top.
	Overviews [][]*Finding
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
	overviewed := slices.Concat(s.Overviews...)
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
	title := cmp.Or(map[string]string{"sobol": "total indices", "morris": "Morris mu*", "ks": "distances of"}[f.Method], f.Spec.Title)
	if f.Spec.Scale == result.Signed {
		title = "total " + title
	}
	return strings.TrimSpace(title + " " + f.Over(false))
}

// overviews finds one for each shorthand and output, and one for each output of
// the other stages. Of several findings for a region, it takes the first.
func overviews(findings []*Finding) (all [][]*Finding) {
	findings = slices.DeleteFunc(By(findings, "sobol"), func(f *Finding) bool { return f.Total == nil || f.WhatIf != "" || f.profileSide() != "" })
	sameName := func(a, b result.Number) bool { return a.Name == b.Name }
	for _, group := range GroupBy(findings, func(f *Finding) [2]string { return [2]string{f.Shorthand, f.Output} }) {
		var overview []*Finding
		for _, side := range []string{"", Bottom, Top} {
			if i := slices.IndexFunc(group, func(f *Finding) bool { return f.Side == side }); i >= 0 {
				overview = append(overview, group[i])
			}
		}
		if len(overview) == 3 && !slices.ContainsFunc(overview, func(f *Finding) bool { return !slices.EqualFunc(f.Total, overview[0].Total, sameName) }) {
			all = append(all, overview)
		}
	}
	return all
}

// profileSide is "top" for a shorthand's "indices.e.top_0.2", and "" for what is in no profile.
func (s *Stage) profileSide() string {
	_, key := s.Split()
	if side, _, deeper := strings.Cut(key, "_"); deeper && s.Shorthand != "" && (side == Bottom || side == Top) {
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
			return f.Shorthand != first.Shorthand || f.Output != first.Output || f.Side != side && f.Side != ""
		})
		slices.SortStableFunc(depths, func(a, b *Finding) int { return cmp.Compare(fraction(b), fraction(a)) })
		block, _ := first.Split()
		all = append(all, Profile{block + "." + side + "_*", side, slices.CompactFunc(depths, func(a, b *Finding) bool { return fraction(a) == fraction(b) })})
	}
	return all
}
