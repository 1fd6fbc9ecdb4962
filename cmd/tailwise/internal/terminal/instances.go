package terminal

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages/result"
)

// instances writes a row for each instance of a block, with as many columns as fit the screen.
func (s *Screen) instances(study *hclspec.Study, subjects []view.Subject) {
	var keys []string
	for _, subject := range subjects {
		_, key := subject.Split()
		keys = append(keys, key)
	}
	first, choices := subjects[0], indexColumns
	if first.Kind == "fit" {
		choices = fitColumns
	}
	block, _ := first.Split()
	s.gap()
	s.heading(block, titled(study, first.Output), first.Finding().Caption())
	var t *table
	for _, columns := range choices(subjects) {
		if t = tabulate("instance", keys, columns...); t.fits(2) {
			break
		}
	}
	s.table(2, t)
	s.gap()
}

// byInstance makes a column of one number from each subject. It is empty if none has that number.
func byInstance(title string, format view.Format, subjects []view.Subject, pick func(i int) result.Number) column {
	c := column{title, nil, compact, format}
	for i, subject := range subjects {
		n := pick(i)
		_, n.Name = subject.Split()
		c.numbers = append(c.numbers, n)
	}
	if !slices.ContainsFunc(c.numbers, result.Number.Present) {
		return column{}
	}
	return c
}

// fitColumns returns ever narrower choices of columns.
func fitColumns(subjects []view.Subject) [][]column {
	var fits []*result.Fit
	for _, subject := range subjects {
		fits = append(fits, subject.Fit())
	}
	tenths := func(v float64) string { return strings.TrimSuffix(view.Fixed(v, 1), ".0") }
	q2 := func(v float64) string { // The decimals line up, unlike those of view.Score.
		if v < -10 {
			return view.General(v)
		}
		return view.Fixed(v, 5)
	}
	choices := [][]column{{
		byInstance("dimension", tenths, subjects, func(i int) result.Number { return fits[i].Dimension }),
		byInstance("degree", tenths, subjects, func(i int) result.Number { return fits[i].Degree }),
		byInstance("terms", tenths, subjects, func(i int) result.Number { return fits[i].Terms }),
		byInstance("runs", tenths, subjects, func(i int) result.Number { return fits[i].Runs }),
		byInstance("Q²", q2, subjects, func(i int) result.Number { return fits[i].Q2 }),
		byInstance("held-out Q²", q2, subjects, func(i int) result.Number { return fits[i].Validate.Q2 }),
	}}
	for _, spare := range []string{"dimension", "terms", "degree", "runs"} {
		narrower := slices.Clone(choices[len(choices)-1])
		choices = append(choices, slices.DeleteFunc(narrower, func(c column) bool { return c.title == spare }))
	}
	return choices
}

// indexColumns returns ever narrower choices: it gives up the lesser inputs first, then the interactions.
func indexColumns(subjects []view.Subject) (choices [][]column) {
	const mostInputs, keptInputs, mostSets = 10, 3, 2
	var byInput, bySet []result.Numbers
	format := view.Share
	for _, subject := range subjects {
		f := subject.Finding()
		if byInput, bySet = append(byInput, f.Index), append(bySet, slices.Concat(f.Second, f.Higher)); f.Spec.Scale == result.OutputUnit {
			format = view.Brief
		}
	}
	leading := func(all []result.Numbers, least float64, most int) (columns []column) {
		for _, name := range view.Typical(all, least, most) {
			columns = append(columns, byInstance(view.SetName(name), format, subjects, func(i int) result.Number { return all[i].Of(name) }))
		}
		return columns
	}
	for inputs, sets := leading(byInput, 0, mostInputs), leading(bySet, view.Negligible, mostSets); ; {
		choices = append(choices, slices.Concat(inputs, sets))
		switch {
		case len(sets) > 0 && len(inputs) <= keptInputs:
			sets = sets[:len(sets)-1]
		case len(inputs) > 1:
			inputs = inputs[:len(inputs)-1]
		default:
			return choices
		}
	}
}
