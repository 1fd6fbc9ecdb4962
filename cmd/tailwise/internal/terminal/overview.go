package terminal

import (
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/engine"
	"github.com/tailwise-uq/tailwise/hclspec"
	"github.com/tailwise-uq/tailwise/stages"
)

// regions are the columns of an overview.
var regions = [3]string{"global", "bottom", "top"}

// An overview is the Sobol' indices of one output in each of the regions.
type overview [3]finding

// overviews finds one overview for each shorthand and output, and one for each
// output of the other stages. Of several stages for a region, it takes the first.
func overviews(study *hclspec.Study, results []engine.StageResult) (complete []overview) {
	type subject struct{ shorthand, output string }
	var subjects []subject
	found := map[subject]*overview{}
	for _, r := range results {
		for _, output := range r.Result.Keys() {
			f := finding{address: r.Address, output: output, result: r.Result.Get(output)}
			region := regionOf(f.result)
			if r.Kind != "indices" || region < 0 || inProfile(r) {
				continue
			}
			id := subject{r.Shorthand, output}
			if found[id] == nil {
				found[id], subjects = &overview{}, append(subjects, id)
			}
			if found[id][region].address == "" {
				f.unit = outputUnit(study, output)
				found[id][region] = f
			}
		}
	}
	for _, id := range subjects {
		if found[id].complete() {
			complete = append(complete, *found[id])
		}
	}
	return complete
}

// regionOf returns the place in regions of Sobol' indices, and -1 for any other result.
func regionOf(result stages.Result) int {
	if method, _ := result.Get("method").Text(); method != "sobol" || !has(result, "total") {
		return -1
	}
	if side, ok := result.Get("side").Text(); ok {
		return slices.Index(regions[:], side)
	}
	return 0
}

// complete reports whether every region has indices, and of the same inputs.
func (o overview) complete() bool {
	inputs := o[0].result.Get("total").Keys()
	return !slices.ContainsFunc(o[:], func(f finding) bool {
		return f.address == "" || !slices.Equal(f.result.Get("total").Keys(), inputs)
	})
}

func (o overview) holds(address, output string) bool {
	return slices.ContainsFunc(o[:], func(f finding) bool { return f.address == address && f.output == output })
}

// overview writes what each column stands for, and then the totals side by side.
func (s *Screen) overview(o overview) {
	s.gap()
	title := o[0].output
	if o[0].unit != "" {
		title += " (" + o[0].unit + ")"
	}
	s.flow(span{bold, title + ": "}, "total Sobol' indices", 2)
	for _, f := range o {
		s.flow(span{faint, "  " + f.address + ": "}, series(grounds(f)), 4)
	}
	s.gap()
	s.sideBySide(o, "input")
	if !slices.ContainsFunc(o[:], func(f finding) bool { return !has(f.result, "groups") }) {
		s.sideBySide(o, "group", "groups")
	}
	s.gap()
	s.indented(2, o.legend())
}

// grounds says which law the indices are taken over, and how well it is known.
func grounds(f finding) []string {
	known, _ := facts(f, fact{"mean", "mean %s", general})
	phrases := append([]string{lawInWords(f.result)}, known...)
	if inside, ok := f.result.Get("inside_tail").Float(); ok && !isExact(f.result) {
		phrases = append(phrases, fixed(100*inside, 1)+"% of its points inside the tail")
	}
	return phrases
}

func (o overview) legend() string {
	text := "± covers the 95% interval."
	if has(o[0].result, "sd") {
		text = "± is the standard deviation over replicates."
	}
	negative := func(total stages.Result) bool { v, _ := total.Float(); return printed(v) < 0 }
	if slices.ContainsFunc(o[:], func(f finding) bool { return slices.ContainsFunc(f.result.Get("total").Items(), negative) }) {
		text += " Where inputs depend on each other, as in a tail, an index can be negative."
	}
	return text + " For first-order indices and interactions: " + glued("tailwise show "+o[2].address)
}

// sideBySide ranks the totals found under a path by the global one. A row is
// negligible only if it is so in every region.
func (s *Screen) sideBySide(o overview, noun string, under ...string) {
	rows, _ := byTotal(o[0].result.Get(under...))
	for i, row := range rows {
		for _, f := range o {
			total, _ := f.result.Get(under...).Get("total", row.name).Float()
			rows[i].size = max(rows[i].size, math.Abs(total))
		}
	}
	shown, folded := fold(rows, negligibleIndex, false)
	t := &table{header: []string{noun}}
	for i, f := range o {
		title := regions[i]
		if fraction, ok := f.result.Get("fraction").Float(); ok {
			title += " " + brief(100*fraction) + "%"
		}
		t.header = append(t.header, title)
	}
	var lengths [][]float64
	for _, row := range shown {
		path := slices.Concat(under, []string{"total", row.name})
		texts, totals := []string{row.name}, []float64{}
		for _, f := range o {
			total, _ := f.result.Get(path...).Float()
			texts, totals = append(texts, withMargin(f.result, path)), append(totals, total)
		}
		t.add(texts...)
		lengths = append(lengths, totals)
	}
	s.barredTable(t, lengths)
	s.folded(folded, "below "+general(negligibleIndex))
}

// withMargin writes an index with its deviation over replicates, or else with
// the distance to the far end of its interval, rounded up.
func withMargin(result stages.Result, path []string) string {
	text := estimate(result, share, path...)
	v, defined := result.Get(path...).Float()
	ends := result.Get("interval").Get(path...).Items()
	if !defined || strings.Contains(text, "±") {
		return text
	}
	if len(ends) != 2 || ends[0].IsNull() || ends[1].IsNull() {
		return text + " ±   " + undefined
	}
	low, _ := ends[0].Float()
	high, _ := ends[1].Float()
	return text + " ± " + share(math.Ceil(1000*rounded(max(v-low, high-v)))/1000)
}
