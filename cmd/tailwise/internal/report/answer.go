package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/figure"
	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/numeral"
)

// An answer says in words which inputs drive one output.
type answer struct {
	Output, Description string
	Verdicts            []verdict
}

// A verdict is the answer for one region.
type verdict struct {
	Region, Side string
	// Headline names the leaders, and Detail gives the numbers and how sure they are.
	Headline, Detail, Basis string
	Doubtful                bool
}

func (o *output) answer() answer {
	a := answer{Output: withUnit(o.name, o.unit), Description: o.description}
	for _, g := range o.principal() {
		for _, m := range methods {
			if f, ok := g.lead(m.name); ok && m.ranks {
				a.Verdicts = append(a.Verdicts, o.verdict(g, f))
				break
			}
		}
	}
	return a
}

func (o *output) verdict(g *region, f finding) verdict {
	f.markCited()
	v := verdict{Region: "Overall", Basis: o.basis(f), Doubtful: f.warned,
		Side: map[figure.Tone]string{figure.Bottom: "bottom", figure.Top: "top"}[g.tone]}
	if g.filter != nil {
		v.Region = "In the " + g.name + o.threshold(g)
	}
	ranking := f.ranking()
	if len(ranking) == 0 {
		v.Headline, v.Detail = "No input can be ranked.", "The indices are undefined, as for an output that does not vary. The warnings say why."
		return v
	}
	tied := f.leaders()
	switch {
	case len(tied) > 1:
		v.Headline = series(tied) + " are tied for the lead."
	case f.text("method") == "ks":
		v.Headline = tied[0] + " does most to put a case here."
	default:
		v.Headline = tied[0] + " matters most."
	}
	v.Detail = strings.Join(slices.DeleteFunc([]string{f.sizes(len(tied)), f.sureness(len(tied)), f.runnersUp(len(tied)), f.opposed(), f.idle(), g.agreement(f)},
		func(sentence string) bool { return sentence == "" }), " ")
	return v
}

// threshold says where a tail begins.
func (o *output) threshold(g *region) string {
	key := map[figure.Tone]string{figure.Bottom: "below", figure.Top: "above"}[g.tone]
	if key == "" || g.of != o.name {
		return ""
	}
	return strings.TrimSpace(fmt.Sprintf(", %s %s %s", key, general(finding{g.filter, g.of}.value(key)), o.unit))
}

// leaders returns the first input, and those whose index reads the same or whose bounds overlap its own.
func (f finding) leaders() []string { return f.tiedWithFirst(f.ranking()) }

func (f finding) tiedWithFirst(ranking []string) []string {
	m := methodOf(f).main()
	if len(ranking) == 0 {
		return nil
	}
	top := f.value(m.key, ranking[0])
	floor, _ := f.bounds(m.key, ranking[0])
	return slices.DeleteFunc(slices.Clone(ranking), func(name string) bool {
		_, ceiling := f.bounds(m.key, name)
		tied := ceiling >= floor || m.format(f.value(m.key, name)) == m.format(top)
		return !tied
	})
}

// small is the index under which an input hardly matters.
const small = 0.01

// sizes gives the indices of the leaders, and of the next two that matter.
func (f finding) sizes(leaders int) string {
	m, ranking := methodOf(f).main(), f.ranking()
	var items []string
	for i, name := range ranking[:min(len(ranking), leaders+2, 5)] {
		if v := f.value(m.key, name); i < leaders || v >= small*f.value(m.key, ranking[0]) {
			items = append(items, m.format(v)+" for "+name)
		}
	}
	return "The " + m.title + " is " + series(items) + "."
}

// runnersUp tells of a tie for either of the places that sizes gives after the leaders.
func (f finding) runnersUp(leaders int) string {
	key, ranking := methodOf(f).main().key, f.ranking()
	least := small * f.value(key, ranking[0])
	ranking = slices.DeleteFunc(ranking, func(name string) bool { return f.value(key, name) < least })
	for place := leaders; place < min(len(ranking), leaders+2); place++ {
		if tied := f.tiedWithFirst(ranking[place:]); len(tied) > 1 {
			return "Further down, " + series(tied) + " are too close to put in order."
		}
	}
	return ""
}

// opposed names the inputs whose total is well below zero, which a ranking would hide.
func (f finding) opposed() string {
	const notable = -0.05
	var items []string
	for _, name := range slices.Backward(f.ranking()) {
		if v := f.value("total", name); v < notable && f.has("structural") {
			items = append(items, name+" ("+share(v)+")")
		}
	}
	if items == nil {
		return ""
	}
	return "Also at work, but against the output's variation here: " + series(items) + "."
}

// idle names the inputs whose total, its bounds and its structural part are all small.
func (f finding) idle() string {
	var names []string
	for _, name := range f.get("total").Keys() {
		low, high := f.bounds("total", name)
		sizes := []float64{f.value("total", name), low, high, f.value("structural", "total", name)}
		if isNumber(sizes[0]) && !slices.ContainsFunc(sizes, func(v float64) bool { return math.Abs(v) >= small }) {
			names = append(names, name)
		}
	}
	switch len(names) {
	case 0:
		return ""
	case 1:
		return names[0] + " hardly matters."
	}
	return series(names) + " hardly matter: each is under " + general(small) + "."
}

func (f finding) sureness(leaders int) string {
	const narrow = 0.05 // of the leader's index
	m, first := methodOf(f).main(), f.ranking()[0]
	low, high := f.bounds(m.key, first)
	span := first + " lies between " + m.format(low) + " and " + m.format(high)
	if m.format(low) == m.format(high) {
		span = "the error in " + first + " is too small to show"
	}
	switch {
	case f.warned:
		return "This rests on a stage with a warning, so read that before relying on it."
	case math.IsNaN(low):
		return "There is no interval to say how sure this is; --replicates 5 would give a spread."
	case leaders > 1 && f.width() > narrow*math.Abs(f.value(m.key, first)):
		return "The leaders' intervals overlap, so these runs do not settle their order: " + span + "."
	case leaders > 1:
		return "The leaders are equal to within narrow intervals: " + span + "."
	}
	return "The lead is clear: " + span + ", and no other input's interval reaches it."
}

// agreement says whether the study's other estimates have the same leader.
func (g *region) agreement(lead finding) string {
	findings, leaders := g.by(lead.text("method")), lead.leaders()
	var differing []string
	for _, f := range findings {
		if ranking := f.ranking(); len(ranking) > 0 && !slices.Contains(leaders, ranking[0]) {
			differing = append(differing, f.label())
		}
	}
	switch others := numeral.Count(len(findings)-1, "other estimate"); {
	case len(findings) == 1:
		return ""
	case differing == nil:
		return "The study has " + others + ", and none puts another input first."
	default:
		return "Of " + others + ", another input comes first in " + series(differing) + "."
	}
}

// basis says where a finding comes from.
func (o *output) basis(f finding) string {
	text := "From " + f.Address
	if runs := int(math.Round(f.runs())); runs > 0 {
		text += ", on " + numeral.Count(runs, "run")
	}
	if q2 := f.q2(); isNumber(q2) {
		text += ", by a fit with Q² " + score(q2)
	}
	if f.text("law") == "copula" && f.has("inside_tail") {
		text += fmt.Sprintf(". The tail is approximated by a copula with %.0f%% of its points inside, and the exact tail may rank otherwise", 100*f.value("inside_tail"))
	}
	if o.Study.Replicates > 1 {
		text += ". Means of " + numeral.Count(o.Study.Replicates, "replicate")
	}
	return text + "."
}
