package report

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
)

// longNumber has more digits than a person would write, as has a parameter that was worked out from a mean.
var longNumber = regexp.MustCompile(`\d+\.\d{9,}(e[-+]\d+)?`)

func shortened(distribution string) string {
	const most = 100
	text := []rune(longNumber.ReplaceAllStringFunc(distribution, func(number string) string {
		v, _ := strconv.ParseFloat(number, 64)
		return strconv.FormatFloat(v, 'g', 6, 64)
	}))
	if len(text) > most {
		return string(text[:most]) + "…"
	}
	return string(text)
}

// usualRange gives the middle 90% of an input's values in the first sample that has them, or "".
func usualRange(input string, outputs []*output) string {
	for _, o := range outputs {
		if o.sample != nil && len(o.sample.column(input)) >= 1000 && o.sample.labels(input) == nil {
			x := slices.Sorted(slices.Values(o.sample.column(input)))
			low, high := x[len(x)/20], x[len(x)-1-len(x)/20]
			if !slices.ContainsFunc(x, func(v float64) bool { return v != math.Round(v) }) {
				return view.Exact(low) + " to " + view.Exact(high)
			}
			return view.Range(low, high)
		}
	}
	return ""
}

func (r *run) inputs(outputs []*output) *exhibit {
	t := table{Head: []string{"input", "distribution", "90% lie in", "group"}, Wordy: true}
	for _, recorded := range r.Record.Start.Inputs {
		description := recorded.Description
		for _, input := range r.Study.Inputs {
			if input.Name == recorded.Name {
				description = input.Description
			}
		}
		t.add(view.WithUnit(recorded.Name, view.Unit(r.Study, recorded.Name)), texts(cmp.Or(shortened(cmp.Or(recorded.Written, recorded.Distribution)), "as in the data"), usualRange(recorded.Name, outputs), recorded.Group)...)
		t.Rows[len(t.Rows)-1][0].Note = description
	}
	for _, fixed := range r.Record.Start.Fixed {
		t.add(view.WithUnit(fixed.Name, fixed.Unit), texts("fixed at "+fixed.Distribution, "", "")...)
		t.Rows[len(t.Rows)-1][0].Note = fixed.Description
	}
	t.dropEmptyColumns()
	const mostSentences = 12
	dependence := r.Record.Start.Dependence
	sentences := slices.Concat([]string{"Every figure depends on these distributions, and no interval covers a wrong one."}, dependence[:min(len(dependence), mostSentences)])
	if more := len(dependence) - mostSentences; more > 0 {
		sentences = append(sentences, "The study file in the appendix has "+view.Thousands(more)+" more.")
	}
	return &exhibit{Title: "Inputs", Table: t, Reading: strings.Join(sentences, " ")}
}
