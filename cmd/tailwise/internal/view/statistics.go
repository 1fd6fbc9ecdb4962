package view

import (
	"cmp"
	"math"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// leastProbability is the smallest that a fit or a formula resolves. Less is stored as 0.
const leastProbability = 1e-9

// Statistics is what a statistics stage says of one output.
type Statistics struct {
	Subject
	*result.Statistics
}

// Statistics decodes the result of a statistics stage.
func (s Subject) Statistics() *Statistics {
	return &Statistics{s, result.Decode[result.Statistics](s.Raw())}
}

// Basis says where the figures come from, as in "from the fit, with t = normal(6, 0.05)".
func (s *Statistics) Basis() string {
	basis := "from the " + s.From
	if s.Points.Defined() {
		basis = "over " + s.counted() + map[string]string{"fit": " of the fit", "formula": " of the formula"}[s.From]
	}
	if s.Under != "" {
		basis += ", with " + s.Under
	}
	return basis
}

func (s *Statistics) counted() string {
	noun := "point"
	if s.From == "runs" {
		noun = "run"
	}
	return Count(int(math.Round(s.Points.Value)), noun)
}

// condition writes the event that a probability is named for.
func (s *Statistics) condition(name string) string {
	above, below := s.Limit.Above, s.Limit.Below
	switch name {
	case "above":
		below = result.Number{}
	case "below":
		above = result.Number{}
	}
	return s.Stage.condition(s.Output, above, below)
}

// asked returns the probabilities that the limits ask for: a window's, or else each tail's.
func (s *Statistics) asked(f result.Figures) result.Numbers {
	if window := f.Probability.Of("window"); window.Present() {
		return result.Numbers{window}
	}
	return f.Probability
}

// Chances has a sentence for each limit. With full, a window's two bounds get theirs too.
func (s *Statistics) Chances(full bool) (sentences []string) {
	all := s.Probability
	if !full {
		all = s.asked(s.Figures)
	}
	for _, p := range all {
		sentences = append(sentences, s.chance(p))
	}
	return sentences
}

func (s *Statistics) chance(p result.Number) string {
	event, counted := s.condition(p.Name), s.Points.Defined()
	switch {
	case !p.Defined():
		return "P(" + event + ") is undefined."
	case p.Value == 0 && counted:
		return "None of the " + s.counted() + " has " + event + " (at most " + Chance(p.High) + " of all cases)."
	case p.Value == 1 && counted:
		return "Each of the " + s.counted() + " has " + event + " (at least " + Chance(p.Low) + " of all cases)."
	case p.Value == 1 && p.Low < 1-2*leastProbability:
		return "By the fit every case has " + event + ", but its error allows as few as " + Chance(p.Low) + "."
	case p.Value == 1:
		return "Every case has " + event + "."
	case p.Value == 0 && p.High > 0.01:
		return "P(" + event + ") is unknown: the fit finds no such case, but its error allows up to " + Chance(p.High) + "."
	case p.Value == 0 && p.High > 2*leastProbability:
		return "P(" + event + ") is below 1e-9" + s.extrapolation(p.Name) + ", but the fit's error allows up to " + Chance(p.High) + "."
	case p.Value == 0:
		return "P(" + event + ") is below 1e-9" + s.extrapolation(p.Name) + "."
	}
	format := chancesLike(p.Value, 2)
	if p.High-p.Low < 0.05*min(p.Value, 1-p.Value) {
		format = chancesLike(p.Value, 3)
	}
	text := "P(" + event + ") = " + withInterval(p, "", format)
	if odds := 1 / p.Value; odds >= 4 {
		text += ", about 1 in " + Thousands(int(math.Round(Significant(odds, 3))))
	}
	return text + s.extrapolation(p.Name)
}

// extrapolation is a clause for an event that no model run is near, or else "".
func (s *Statistics) extrapolation(name string) string {
	reach := s.RunsRange.Max.Value
	switch {
	case name != "below" && s.Limit.Above.Value > reach:
	case name != "above" && s.Limit.Below.Value < s.RunsRange.Min.Value:
		reach = s.RunsRange.Min.Value
	default:
		return ""
	}
	return ", by extrapolation from runs that reach " + quantity(s.digits(0)(reach), s.Unit(s.Output))
}

// A Figure is a named number in words, such as "mean" and "95.1 MPa (94.9 to 95.3)".
type Figure struct{ Name, Text string }

// Spread gives the mean, the deviation and the quantiles.
func (s *Statistics) Spread() []Figure {
	all := []Figure{{"mean", s.inWords(s.Mean)}, {"sd", s.inWords(s.SD)}}
	for _, q := range s.Quantiles {
		all = append(all, Figure{quantileName(q), s.inWords(q)})
	}
	return all
}

// inWords writes a value of the output with its interval.
func (s *Statistics) inWords(n result.Number) string {
	// A quantile beyond the runs has only one end to its interval.
	if ends := s.Tree.Get(append([]string{"interval"}, n.Path...)...).Items(); len(ends) == 2 {
		for i, end := range []*float64{&n.Low, &n.High} {
			if v, ok := ends[i].Float(); ok {
				*end = v
			}
		}
	}
	return withInterval(n, s.Unit(s.Output), s.Digits(n))
}

// Digits is the format that suits a value of the output, given its interval.
func (s *Statistics) Digits(n result.Number) Format { return s.digits(OrZero(n.High - n.Low)) }

// digits writes values of the output to a third of an interval's width, and at
// the finest to a thousandth of the output's deviation.
func (s *Statistics) digits(width float64) Format {
	return toNearest(max(width/3, OrZero(s.SD.Value)/1000))
}

// withInterval writes "95.1 MPa (94.9 to 95.3)", with any deviation over replicates.
func withInterval(n result.Number, unit string, format Format) string {
	if !n.Defined() {
		return Undefined
	}
	text := format(n.Value)
	if n.SD > 0 && format(n.Value+n.SD) != text && format(n.SD) != format(0) {
		text += " ± " + format(n.SD)
	}
	text = quantity(text, unit)
	switch low, high := format(n.Low), format(n.High); {
	case low == high:
		return text
	case math.IsNaN(n.High):
		return text + " (at least " + low + ")"
	case math.IsNaN(n.Low):
		return text + " (at most " + high + ")"
	default:
		return text + " (" + low + " to " + high + ")"
	}
}

func quantity(number, unit string) string {
	if number == Undefined || unit == "" {
		return number
	}
	return number + " " + unit
}

// Level is the probability that a quantile is named for.
func Level(quantile string) float64 {
	v, _ := strconv.ParseFloat(quantile, 64)
	return v
}

func quantileName(q result.Number) string { return result.Percentile(Level(q.Name)) }

// condition writes bounds on an output, as in "stress > 130 MPa". They are the
// user's own numbers, so they keep their digits.
func (s *Stage) condition(output string, above, below result.Number) string {
	unit := s.Unit(output)
	switch {
	case above.Defined() && below.Defined():
		return quantity(Exact(above.Value)+" < "+output+" < "+Exact(below.Value), unit)
	case above.Defined():
		return quantity(output+" > "+Exact(above.Value), unit)
	}
	return quantity(output+" < "+Exact(below.Value), unit)
}

// Limit writes the bounds of a tail that was given by value, and is "" for any other region.
func (f *Finding) Limit() string {
	if f.Fraction.Defined() || !f.Above.Defined() && !f.Below.Defined() {
		return ""
	}
	return f.condition(cmp.Or(f.TailOf, f.Output), f.Above, f.Below)
}
