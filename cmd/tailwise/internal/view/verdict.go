package view

import (
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// A Verdict says in words which inputs drive an output in one region.
type Verdict struct {
	// Finding is the one that the verdict rests on.
	Finding *Finding
	// Headline names the leaders, Detail gives the numbers and how sure they are,
	// and Basis says where they come from.
	Headline, Detail, Basis string
	// Causes and Rule say what puts a case in the region, if it has target indices.
	Causes, Rule string
}

// Verdict goes by the first method that ranks the inputs, and is nil if the region has none.
func (g *Region) Verdict(replicates int) *Verdict {
	for _, m := range result.Methods() {
		if f := Best(g.Findings, m.Name); f != nil && m.Scale != result.Signed {
			v := f.verdict(By(g.Findings, m.Name), replicates)
			if target := Best(g.Findings, Target); target != nil {
				v.Causes, v.Rule = target.Causes(), target.RuleInWords()
			}
			return v
		}
	}
	return nil
}

func (f *Finding) verdict(estimates []*Finding, replicates int) *Verdict {
	v, ranking := &Verdict{Finding: f, Basis: f.basis(replicates)}, f.Ranking()
	leaders := f.tiedWithFirst(ranking)
	switch {
	case f.Unreached():
		v.Headline, v.Detail = "No case was found here.", "So there is nothing to rank."
		return v
	case f.Trivial() != "":
		v.Headline = f.Trivial()
		return v
	case len(ranking) == 0:
		v.Headline, v.Detail = "No input can be ranked.", "The indices are undefined. The warnings say why."
		return v
	case len(leaders) > 1 && f.Index.Of(leaders[len(leaders)-1]).Value < ranking[0].Value/1.5:
		v.Headline = "These runs cannot tell which of " + InWords(leaders) + " matters most."
	case len(leaders) > 1:
		v.Headline = InWords(leaders) + " are tied for the lead."
	case f.Method == "ks" || f.Method == Target || f.Target != nil:
		v.Headline = leaders[0] + " does most to put a case here."
	default:
		v.Headline = leaders[0] + " matters most."
	}
	n := len(leaders)
	sentences := []string{f.sizes(ranking, n), f.certainty(ranking[0], n), f.runnersUp(ranking, n), f.opposed(ranking), f.idle(), agreement(estimates, leaders)}
	v.Detail = strings.Join(slices.DeleteFunc(sentences, func(sentence string) bool { return sentence == "" }), " ")
	return v
}

// small is the index under which an input hardly matters.
const small = 0.01

// sizes gives the indices of the leaders, and of the next two that matter.
func (f *Finding) sizes(ranking result.Numbers, leaders int) string {
	var items []string
	for i, n := range ranking[:min(len(ranking), leaders+2, 5)] {
		if i < leaders || n.Value >= small*ranking[0].Value {
			items = append(items, f.Format(n.Value)+" for "+n.Name)
		}
	}
	return "The " + f.IndexTitle + " is " + InWords(items) + "."
}

// runnersUp tells of a tie for either of the two places after the leaders.
func (f *Finding) runnersUp(ranking result.Numbers, leaders int) string {
	notable := slices.DeleteFunc(slices.Clone(ranking), func(n result.Number) bool { return n.Value < small*ranking[0].Value })
	for place := leaders; place < min(len(notable), leaders+2); place++ {
		if tied := f.tiedWithFirst(notable[place:]); len(tied) > 1 {
			return "Further down, " + InWords(tied) + " are too close to put in order."
		}
	}
	return ""
}

// opposed names the inputs whose total is well below zero, which a ranking would hide.
func (f *Finding) opposed(ranking result.Numbers) string {
	const notable = -0.05
	var items []string
	for _, n := range slices.Backward(ranking) {
		if n.Value < notable && f.Dependent() {
			items = append(items, n.Name+" ("+Share(n.Value)+")")
		}
	}
	if items == nil {
		return ""
	}
	return "Also at work, but against the output's variation here: " + InWords(items) + "."
}

// idle names the inputs whose total, its bounds and its structural part are all small.
func (f *Finding) idle() string {
	var names []string
	for _, n := range f.Total {
		low, high := Bounds(n)
		sizes := []float64{n.Value, low, high, f.Structural.Total.Of(n.Name).Value}
		if n.Defined() && !slices.ContainsFunc(sizes, func(v float64) bool { return math.Abs(v) >= small }) {
			names = append(names, n.Name)
		}
	}
	switch len(names) {
	case 0:
		return ""
	case 1:
		return names[0] + " hardly matters."
	}
	return InWords(names) + " hardly matter: each is under " + General(small) + "."
}

// certainty says how sure the lead is.
func (f *Finding) certainty(first result.Number, leaders int) string {
	const narrow = 0.05 // of the leader's index
	low, high := Bounds(first)
	span := "the index of " + first.Name + " is between " + f.Format(low) + " and " + f.Format(high)
	if f.Format(low) == f.Format(high) {
		span = "the error in the index of " + first.Name + " is too small to show"
	}
	switch {
	case f.Warned():
		return "This rests on a stage with a warning, so read that before relying on it."
	case math.IsNaN(low):
		return "There is no interval to say how sure this is; replicates would give a spread."
	case leaders > 1 && f.width() > narrow*math.Abs(first.Value):
		return "The leaders' intervals overlap, so these runs do not settle their order: " + span + "."
	case leaders > 1:
		return "The leaders are equal to within narrow intervals: " + span + "."
	}
	return "The lead is clear: " + span + ", and no other input's interval reaches it."
}

// agreement says whether the study's other estimates have the same leader.
func agreement(estimates []*Finding, leaders []string) string {
	var differing []string
	for _, f := range estimates {
		if ranking := f.Ranking(); len(ranking) > 0 && !slices.Contains(leaders, ranking[0].Name) {
			differing = append(differing, f.Label())
		}
	}
	switch others := Count(len(estimates)-1, "other estimate"); {
	case len(estimates) == 1:
		return ""
	case differing == nil:
		return "The study has " + others + ", and none puts another input first."
	default:
		return "Of " + others + ", another input comes first in " + InWords(differing) + "."
	}
}

func (f *Finding) basis(replicates int) string {
	text := "From " + f.Address
	if runs := int(math.Round(f.ModelRuns)); runs > 0 {
		text += ", on " + Count(runs, "run")
	}
	if !math.IsNaN(f.Q2) {
		text += ", by a surrogate with Q² " + BriefScore(f.Q2)
	}
	if inside := f.PercentInside(); inside != "" {
		text += ". The tail is approximated by a copula with " + inside + " of its points inside, and the exact tail may rank otherwise"
	}
	if replicates > 1 {
		text += ". Means of " + Count(replicates, "replicate")
	}
	return text + "."
}

// InWords writes "a, b and c", and counts the end of a long list.
func InWords(items []string) string {
	const most = 6
	if len(items) > most {
		items = append(items[:most-1:most-1], Count(len(items)-most+1, "other"))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}
