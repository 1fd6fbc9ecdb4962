package view

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/result"
)

// A Change is one change to an input, and the figures that follow from it.
type Change struct {
	// Action reads as in "halve the spread of load". Label is shorter, for a figure.
	Action, Label string
	result.Figures
	// Extrapolated is set if the change takes the input beyond the model runs.
	Extrapolated bool
}

// ExtrapolationNote explains the mark that [Change.Mark] gives.
const ExtrapolationNote = "* An extrapolation: the change takes the input beyond the runs."

// Mark follows a figure of the change.
func (c Change) Mark() string {
	if c.Extrapolated {
		return "*"
	}
	return ""
}

// AnyExtrapolated reports whether a list of changes needs the [ExtrapolationNote].
func AnyExtrapolated(changes []Change) bool {
	return slices.ContainsFunc(changes, func(c Change) bool { return c.Extrapolated })
}

// Unchanged is what the changes are compared with.
func (s *Statistics) Unchanged() Change { return Change{"no change", "no change", s.Figures, false} }

// Changes returns every change that was tried, input by input.
func (s *Statistics) Changes() (all []Change) {
	const mostBeyond = 0.01
	add := func(action, label string, v result.Variant) {
		if v.Probability != nil || v.Quantiles != nil {
			all = append(all, Change{action, label, v.Figures, v.BeyondRuns.Value > mostBeyond})
		}
	}
	for _, w := range s.WhatIf {
		step := quantity(General(Significant(w.Step.Value, 3)), s.Unit(w.Input))
		add("halve the spread of "+w.Input, w.Input+", half spread", w.Tighter)
		add("lower "+w.Input+" by "+step, w.Input+" −"+step, w.Lower)
		add("raise "+w.Input+" by "+step, w.Input+" +"+step, w.Higher)
		for _, v := range w.Fixed {
			add("fix "+w.Input+" at "+v.Name, w.Input+" = "+v.Name, v)
		}
	}
	return all
}

// A Goal is a figure that a change may improve.
type Goal struct {
	// Title is such as "P(stress > 130 MPa)" or "99th percentile".
	Title string
	// Unit is the output's for a quantile, and "" for a probability.
	Unit          string
	IsProbability bool
	Of            func(result.Figures) float64
	Format        Format
	// gain is the improvement from one value to another, as a share of a large one.
	gain func(from, to float64) float64
}

// Text writes the goal's figure with its unit.
func (g Goal) Text(f result.Figures) string { return quantity(g.Format(g.Of(f)), g.Unit) }

// Goals returns the probability of passing the limits, and then the quantiles, the
// furthest from the median first. Two limits count together, since moving away from
// one is moving towards the other. A figure that no change has is left out.
func (s *Statistics) Goals() (all []Goal) {
	var events []string
	for _, p := range s.asked(s.Figures) {
		events = append(events, s.condition(p.Name))
	}
	if events != nil {
		sum := func(f result.Figures) (sum float64) {
			for _, p := range s.asked(s.Figures) {
				if sum += f.Probability.Of(p.Name).Value; sum > 1 {
					sum = 1
				}
			}
			return sum
		}
		format := func(p float64) string {
			if p == 0 && !s.Points.Defined() {
				return "<1e-9"
			}
			return Chance(p)
		}
		all = append(all, Goal{"P(" + strings.Join(events, " or ") + ")", "", true, sum, format, func(from, to float64) float64 { return 1 - to/from }})
	}
	offCentre := func(q result.Number) float64 { return denoised(Level(q.Name) - 0.5) }
	for _, q := range slices.SortedStableFunc(slices.Values(s.Quantiles), func(a, b result.Number) int {
		return cmp.Compare(math.Abs(offCentre(b)), math.Abs(offCentre(a)))
	}) {
		all = append(all, Goal{quantileName(q), s.Unit(s.Output), false, func(f result.Figures) float64 { return f.Quantiles.Of(q.Name).Value },
			s.digits(OrZero(q.High - q.Low)), func(from, to float64) float64 {
				return (from - to) * float64(cmp.Compare(offCentre(q), 0)) / s.SD.Value
			}})
	}
	changes := s.Changes()
	return slices.DeleteFunc(all, func(g Goal) bool {
		return !slices.ContainsFunc(changes, func(c Change) bool { return !math.IsNaN(g.Of(c.Figures)) })
	})
}

// Remedies returns the first goal that any change improves, and at most so many such
// changes, the best first. A probability improves by falling, and a quantile by
// moving towards the median.
func (s *Statistics) Remedies(most int) (Goal, []Change) {
	const leastGain = 0.05
	for _, g := range s.Goals() {
		gain := func(c Change) float64 { return OrZero(g.gain(g.Of(s.Figures), g.Of(c.Figures))) }
		changes := slices.DeleteFunc(s.Changes(), func(c Change) bool { return gain(c) < leastGain })
		slices.SortStableFunc(changes, func(a, b Change) int { return cmp.Compare(gain(b), gain(a)) })
		if len(changes) > 0 {
			return g, changes[:min(len(changes), most)]
		}
	}
	return Goal{}, nil
}

// FewRemedies is the number of changes that a summary names.
const FewRemedies = 4
