package stage

import (
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// A WhatIf is an attribute that gives some of the declared inputs other distributions.
type WhatIf map[string]dist.Spec

// Decode implements decoder. A number or a label holds an input fixed.
func (w *WhatIf) Decode(c *Checker, a Attribute, s Setting) {
	changes, ok := s.(Map)
	if !ok {
		c.WrongType(a, "a map by input, such as { t = normal(6, 0.05) }", s)
	}
	if c.Scope.Invalid {
		return
	}
	*w = WhatIf{}
	names := InputOrder(c.Scope.Inputs, nil)
	for _, name := range SortedKeys(changes) {
		if at := slices.Index(names, name); isFixed(c.Scope.Fixed, name) {
			c.Refuse(a.Name, "Input is fixed", "%s has a value, so it does not vary and no fit has it. Give it a distribution, or set its value from a variable.", name)
		} else if at < 0 {
			c.Refuse(a.Name, "Unknown input", "There is no input %q. A what-if changes inputs that the study declares.%s", name, phrase.DidYouMean(name, names))
		} else {
			(*w)[name] = c.replacement(a, c.Scope.Inputs[at], changes[name])
		}
	}
}

// replacement reads what is to stand for an input's declared distribution.
func (c *Checker) replacement(a Attribute, input Input, s Setting) dist.Spec {
	labels := input.Distribution.Labels
	switch s := s.(type) {
	case Marginal:
		if slices.Equal(s.Distribution.Labels, labels) {
			return s.Distribution
		}
	case Number:
		if labels == nil {
			return dist.Spec{Family: "discrete", Values: []float64{c.number(a, s)}}
		}
	case Text:
		if at := slices.Index(labels, string(s)); at >= 0 {
			fixed := input.Distribution
			fixed.Weights = make([]float64, len(fixed.Values))
			fixed.Weights[slices.Index(fixed.Values, float64(at))] = 1
			return fixed
		}
	}
	if labels == nil {
		c.Refuse(a.Name, "Wrong type of value", "%s takes a distribution of numbers, or a number to hold it fixed, but this is %s.", input.Name, s.describe())
	} else {
		c.Refuse(a.Name, "Different labels", "%s has the labels %s, but this is %s.\nGive one of them to hold it fixed, or all of them with other weights, which may be 0.",
			input.Name, phrase.Series(phrase.Quoted(labels), "and"), s.describe())
	}
	return input.Distribution
}

// String lists the changes as a study file would.
func (w WhatIf) String() string {
	var changes []string
	for _, name := range SortedKeys(w) {
		text := w[name].String()
		if v, fixed := w.fixedAt(name); fixed && w[name].Labels != nil {
			text = phrase.Quoted(w[name].Labels)[int(v)]
		} else if fixed {
			text = phrase.Exact(v)
		}
		changes = append(changes, name+" = "+text)
	}
	return strings.Join(changes, ", ")
}

// fixedAt returns the value of an input that is left with only one.
func (w WhatIf) fixedAt(name string) (value float64, fixed bool) {
	if d, err := dist.New(w[name]); err == nil {
		if values, _ := dist.Atoms(d); len(values) == 1 {
			return values[0], true
		}
	}
	return 0, false
}

// WhatIfLaw is InputLaw after some changes. Constraints and declared correlations stay, but for those of a fixed input.
func (c *Checker) WhatIfLaw(attribute string, w WhatIf) (*law.Law, Shape) {
	if l, shape := c.InputLaw(); l == nil || len(w) == 0 {
		return l, shape
	}
	scope := &Scope{Inputs: slices.Clone(c.Scope.Inputs), Constraints: c.Scope.Constraints}
	for i, input := range scope.Inputs {
		if spec, changed := w[input.Name]; changed {
			scope.Inputs[i].Distribution = spec
		}
	}
	for _, b := range c.Scope.Correlations {
		if b = b.without(func(name string) bool { _, fixed := w.fixedAt(name); return fixed }); len(b.Inputs) > 1 {
			scope.Correlations = append(scope.Correlations, b)
		}
	}
	changed := &Checker{Stage: c.Stage, Scope: scope}
	l, shape := changed.InputLaw()
	for _, p := range changed.Problems {
		c.Refuse(attribute, p.Summary, "%s", p.Detail)
	}
	shape.LawFrom, shape.WhatIf = c.Stage, w.String()
	return l, shape
}

// without returns the correlations among the inputs that are not dropped.
func (b Correlation) without(dropped func(name string) bool) Correlation {
	left := Correlation{Rank: b.Rank, Pearson: b.Pearson}
	for i, name := range b.Inputs {
		if dropped(name) {
			continue
		}
		if left.Inputs = append(left.Inputs, name); b.Matrix == nil {
			continue
		}
		var row []float64
		for j, other := range b.Inputs {
			if !dropped(other) {
				row = append(row, b.Matrix[i][j])
			}
		}
		left.Matrix = append(left.Matrix, row)
	}
	return left
}
