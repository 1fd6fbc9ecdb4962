package view

import (
	"cmp"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// Target is the method whose indices are those of the event that a case lies in a tail.
const Target = "target"

// Question says what target indices answer: "what puts a case in the top 5%".
func (f *Finding) Question() string {
	if f.Limit() != "" {
		return "what leads to " + f.RegionName()
	}
	return "what puts a case in the " + f.RegionName()
}

// Trivial says that no case or every case is in a target's event, and is otherwise "".
func (f *Finding) Trivial() string {
	switch {
	case f.Method != Target || len(f.Ranking()) > 0:
		return ""
	case f.Probability.Value == 0:
		return "No case was found there, so no input can be ranked."
	case f.Probability.Value == 1:
		return "Every case is there, so no input can be ranked."
	}
	return ""
}

// Unreached reports whether the indices are over a limit that no case passes.
func (f *Finding) Unreached() bool {
	return f.Limit() != "" && !f.Mean.Defined() && !(f.Probability.Value > 0) && !(f.TailPoints.Value > 0) && len(f.Ranking()) == 0
}

// Way says which values of an input put a case in the tail: "high", "low", or "" for
// neither, and for labels, which have no order.
func (f *Finding) Way(input string) string {
	if f.mostLikely(input).Label != "" {
		return ""
	}
	return map[float64]string{1: "high", -1: "low"}[f.Direction.Of(input).Value]
}

func (f *Finding) mostLikely(input string) result.Coordinate {
	if i := slices.IndexFunc(f.MostLikely, func(c result.Coordinate) bool { return c.Name == input }); i >= 0 {
		return f.MostLikely[i]
	}
	return result.Coordinate{}
}

// MostLikelyValue writes an input's value at the tail's most likely point, with its unit.
func (f *Finding) MostLikelyValue(input string) string {
	c := f.mostLikely(input)
	if !c.Defined() {
		return cmp.Or(c.Label, Undefined)
	}
	// An input whose spread is tiny beside its mean needs more digits, as its bound in the rule has.
	digits := 4
	for _, bound := range []result.Number{f.Rule.Above.Of(input), f.Rule.Below.Of(input)} {
		for bound.Defined() && digits < 12 && Significant(bound.Value, digits) != Significant(bound.Value, 12) {
			digits++
		}
	}
	if digits > 4 {
		return quantity(Exact(Significant(c.Value, digits)), f.Unit(input))
	}
	return quantity(General(Significant(c.Value, digits)), f.Unit(input))
}

// Causes names the inputs that do most to put a case in the tail, as in "high load
// and low thickness". It is "" if none can be ranked.
func (f *Finding) Causes() string {
	var items []string
	for _, n := range f.Drivers() {
		switch label := f.mostLikely(n.Name).Label; {
		case label != "":
			items = append(items, n.Name+" = "+label)
		case f.Way(n.Name) != "":
			items = append(items, f.Way(n.Name)+" "+n.Name)
		default:
			// A bare name after "high a" would read as high too.
			items = append(items, "the value of "+n.Name)
		}
	}
	return InWords(items)
}

// RuleInWords gives a target's rule and how well it does, or "" if it has none.
func (f *Finding) RuleInWords() string {
	if f.Rule.Text == "" {
		return ""
	}
	whole, verb := "failures", "fail"
	if f.Side != Top && f.Side != Bottom {
		whole, verb = "the window", "are in it"
	} else if f.Limit() == "" {
		whole, verb = "the "+f.RegionName(), "are in it"
	}
	return f.Rule.Text + ": " + Chance(f.Rule.Coverage.Value) + " of " + whole + "; " + Chance(f.Rule.Precision.Value) + " of such cases " + verb
}
