package dist

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Spec describes a law, in the form that artifacts store.
//
// Params holds the numbers in the order that Families gives. These families differ:
//   - truncated has the inner law in Of, and its finite bounds in Params. Open
//     is "lo" or "hi" if that bound is left out.
//   - shifted has the inner law in Of, and the shift in Params.
//   - histogram has its edges in Values, and the weights of its bins in Weights.
//     Kernel is set if it stands for a kernel density.
//   - empirical has its observations in Values.
//   - discrete has Values, in any order, and Weights, which are equal if nil.
//     With Labels, which are sorted, the value i stands for Labels[i]. Order,
//     if set, has the values in the order that Quantile goes through them.
//   - tabulated, which users cannot write, is the piecewise-linear density through
//     (Values[i], Weights[i]), unnormalised. With Log, it is the density of ln X
//     and Values is a grid of ln X. With Whole, X is rounded to a whole number.
type Spec struct {
	Family  string    `json:"family,omitempty"`
	Params  []float64 `json:"params,omitempty"`
	Of      *Spec     `json:"of,omitempty"`
	Values  []float64 `json:"values,omitempty"`
	Weights []float64 `json:"weights,omitempty"`
	Log     bool      `json:"log,omitempty"`
	Labels  []string  `json:"labels,omitempty"`
	Order   []float64 `json:"order,omitempty"`
	Open    string    `json:"open,omitempty"`
	Whole   bool      `json:"whole,omitempty"`
	Kernel  bool      `json:"kernel,omitempty"`
}

// Estimated reports whether the law is a kernel density, whose lists are too long to show.
func (s Spec) Estimated() bool {
	return s.Family == "tabulated" || s.Kernel || s.Of != nil && s.Of.Estimated()
}

// String writes the law as a study file would. Equal strings mean equal laws,
// bit for bit, so it can go into a cache key. A discrete law is sorted, without
// its values of weight zero, and scaled to a largest weight of 1.
func (s Spec) String() string {
	var args []string
	switch {
	case s.Family == "discrete":
		values, weights := canonicalAtoms(s.Values, s.Weights)
		args = []string{list(values), list(weights)}
		if s.Labels != nil {
			args[0] = s.labelList(values)
		}
		if s.Order != nil {
			args = append(args, list(s.Order))
		}
	case s.Family == "empirical":
		args = []string{list(slices.Sorted(slices.Values(s.Values)))}
	case s.Family == "tabulated" || s.Family == "histogram":
		args = []string{list(s.Values), list(s.Weights)}
		if s.Log {
			args = append(args, "log")
		}
		if s.Whole {
			args = append(args, "whole")
		}
	case s.Of != nil:
		args = []string{s.Of.String()}
	}
	return s.Family + "(" + strings.Join(append(args, s.paramTexts()...), ", ") + ")"
}

// paramTexts writes Params, with null for an open bound.
func (s Spec) paramTexts() []string {
	texts := numbers(s.Params)
	switch s.Open {
	case "lo":
		return slices.Insert(texts, 0, "null")
	case "hi":
		return append(texts, "null")
	}
	return texts
}

// label names the law in an error, leaving out lists that may be long.
func (s Spec) label() string {
	if slices.Contains([]string{"discrete", "tabulated", "histogram", "empirical"}, s.Family) {
		return s.Family + "(...)"
	}
	args := s.paramTexts()
	if s.Of != nil {
		args = slices.Insert(args, 0, s.Of.label())
	}
	return s.Family + "(" + strings.Join(args, ", ") + ")"
}

func (s Spec) clone() Spec {
	s.Params, s.Values, s.Weights = slices.Clone(s.Params), slices.Clone(s.Values), slices.Clone(s.Weights)
	s.Labels, s.Order = slices.Clone(s.Labels), slices.Clone(s.Order)
	if s.Of != nil {
		of := s.Of.clone()
		s.Of = &of
	}
	return s
}

func list(x []float64) string { return "[" + strings.Join(numbers(x), ", ") + "]" }

func numbers(x []float64) []string {
	text := make([]string, len(x))
	for i, v := range x {
		text[i] = number(v)
	}
	return text
}

// number is the shortest text that reads back as x; -0 is written as 0.
func number(x float64) string {
	switch size := math.Abs(x); {
	case size == 0:
		return "0"
	case size >= 1e-4 && size < 1e9:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	text := strconv.FormatFloat(x, 'e', -1, 64)
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(text)
}
