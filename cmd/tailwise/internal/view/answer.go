package view

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// BriefScore writes a Q² to four decimals at most, and never as 1.
func BriefScore(v float64) string {
	if v > 0.9999 {
		return "over 0.9999"
	} else if v >= 0.999 {
		return Fixed(v, 4)
	}
	return Score(v)
}

// Described names an input by its description, as in "Load at the tip (load)".
func (s *Stage) Described(name string) string {
	for _, input := range s.Study.Inputs {
		if input.Name == name && input.Description != "" {
			return input.Description + " (" + name + ")"
		}
	}
	return name
}

// HasLimit reports whether the study gave the output one.
func (s *Statistics) HasLimit() bool { return s.Probability != nil }

// AskedQuantiles returns those that the study listed. The usual three stand in for none.
func (s *Statistics) AskedQuantiles() result.Numbers {
	if slices.EqualFunc(s.Quantiles, []string{"0.05", "0.5", "0.95"}, func(q result.Number, level string) bool { return q.Name == level }) {
		return nil
	}
	return s.Quantiles
}

// Headlines answer what the study asked of the output: its chances of passing a limit and its percentiles, or else where it usually lies.
func (s *Statistics) Headlines() []string {
	if s.Series.Name != "" {
		return s.seriesHeadlines()
	}
	sentences, unit := s.Chances(false), s.Unit(s.Output)
	for i, sentence := range sentences {
		sentences[i] = strings.TrimSuffix(sentence, ".") + "."
	}
	for _, q := range s.AskedQuantiles() {
		sentences = append(sentences, "The "+quantileName(q)+" is "+s.inWords(q)+".")
	}
	if sentences == nil && len(s.Quantiles) == 3 {
		low, high := s.Quantiles[0].Value, s.Quantiles[2].Value
		sentences = []string{"The mean is " + quantity(toNearest((high-low)/30)(s.Mean.Value), unit) + ", and 90% of cases lie from " + quantity(Range(low, high), unit) + "."}
	}
	return sentences
}

func (s *Statistics) seriesHeadlines() []string {
	mean, unit := s.Steps.Mean.Floats(), s.Unit(s.Output)
	step := Highest(mean)
	if step < 0 {
		return nil
	}
	brief := func(v float64) string { return quantity(General(Significant(v, 3)), unit) }
	return []string{"The mean peaks at " + brief(mean[step]) + " (" + s.Series.Name + " " + General(s.Series.Values[step].Value) + "), and ends at " + brief(mean[len(mean)-1]) + "."}
}

// Drivers returns the few inputs that matter most: those with at least a tenth of the leader's index.
func (f *Finding) Drivers() result.Numbers {
	const most, least = 4, 0.1
	ranking := f.Ranking()
	return slices.DeleteFunc(slices.Clone(ranking[:min(len(ranking), most)]), func(n result.Number) bool { return n.Value < least*ranking[0].Value })
}

// Cause says which values of an input put a case in the tail, as in "high" or "steel". It is "" if that has no direction.
func (f *Finding) Cause(input string) string {
	return cmp.Or(f.mostLikely(input).Label, f.Way(input))
}

// Range writes "95.5 to 104.5", to about a hundredth of its width.
func Range(low, high float64) string {
	step := (high - low) / 30
	format := toNearest(step)
	if unit := math.Pow(10, math.Floor(math.Log10(step))); unit > 1 {
		low, high = unit*math.Round(low/unit), unit*math.Round(high/unit)
	}
	return format(low) + " to " + format(high)
}
