package hclspec

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

// In float64 code a label is its place among the input's sorted labels. This file
// has the only two uses that may see that number: comparisons and lookups.

// labelsOf returns the labels of an input, or nil.
func (l *loader) labelsOf(name string) []string {
	if n := l.nodes["input."+name]; n != nil && !n.started {
		l.resolve(n, n.at)
	}
	return l.inputs[name].Distribution.Labels
}

func unwrapped(e hclsyntax.Expression) hclsyntax.Expression {
	for {
		inner, ok := e.(*hclsyntax.ParenthesesExpr)
		if !ok {
			return e
		}
		e = inner.Expression
	}
}

// inputIn returns the name of the input that e is, or "".
func (t translator) inputIn(e hclsyntax.Expression) string {
	if r, ok := unwrapped(e).(*hclsyntax.ScopeTraversalExpr); ok && len(r.Traversal) == 1 {
		if name := r.Traversal.RootName(); !t.isConstantName(name) && t.terms[name] == nil && t.isInput(name) {
			return name
		}
	}
	return ""
}

// isBroken reports whether an input has an error of its own, and so may have been
// meant to have labels.
func (t translator) isBroken(input string) bool {
	return input != "" && t.labelsOf(input) == nil && t.nodes["input."+input].finished && !t.nodes["input."+input].ok
}

func (t translator) hasCode(op, input string, code int) *stages.Expr {
	return &stages.Expr{Op: op, Args: []*stages.Expr{t.nameOrValue(input), {Value: float64(code)}}}
}

// compareLabel translates == or != with labels on a side. Otherwise it returns nil.
func (t translator) compareLabel(op string, left, right hclsyntax.Expression) *stages.Expr {
	if t.isBroken(t.inputIn(left)) && t.isText(right) || t.isBroken(t.inputIn(right)) && t.isText(left) {
		return t.failed()
	}
	if t.labelsOf(t.inputIn(left)) == nil {
		left, right = right, left
	}
	input := t.inputIn(left)
	labels := t.labelsOf(input)
	if labels == nil {
		return nil
	}
	if other := t.inputIn(right); t.labelsOf(other) != nil {
		return t.byLabel(input, func(label string) *stages.Expr { return t.hasCode(op, other, slices.Index(t.labelsOf(other), label)) })
	}
	if t.varies(right) {
		t.errorf(right.Range(), "Not a label", "%s has labels, so compare it with one in quotes, as in %[1]s == %q.", input, labels[0])
		return t.failed()
	}
	v, ok := t.eval(right, t.constants)
	switch {
	case !ok:
	case !isString(v):
		t.errorf(right.Range(), "Not a label", "%s has labels, but this is %s. Write a label in quotes, as in %[1]s == %[3]q.", input, describe(v), labels[0])
	case !slices.Contains(labels, v.AsString()) && t.inputs[input].fixed == nil:
		t.errorf(right.Range(), "Unknown label", "%s has no label %q.%s", input, abridge(v.AsString()), t.advise(v.AsString(), labels))
	default:
		return t.hasCode(op, input, slices.Index(labels, v.AsString()))
	}
	return t.failed()
}

// byLabel chooses among a formula for each label. It stops at the first error.
func (t translator) byLabel(input string, formula func(label string) *stages.Expr) *stages.Expr {
	var choices []*stages.Expr
	reports := t.reports
	for _, label := range t.labelsOf(input) {
		if choices = append(choices, formula(label)); t.reports > reports {
			return t.failed()
		}
	}
	result := choices[len(choices)-1]
	for code := len(choices) - 2; code >= 0; code-- {
		result = &stages.Expr{Op: "?:", Args: []*stages.Expr{t.hasCode("==", input, code), choices[code], result}}
	}
	return result
}

// lookup translates a chain such as local.table[material].modulus, once for each
// label of its innermost key. It returns nil if no key has labels.
func (t translator) lookup(e hclsyntax.Expression) *stages.Expr {
	index := t.labelledIndex(e)
	if index == nil {
		return t.writtenItem(e)
	}
	input := t.inputIn(index.Key)
	if t.isBroken(input) || !t.checkKeys(index, input) {
		return t.failed()
	}
	return t.byLabel(input, func(label string) *stages.Expr {
		inner := translator{formulas: t.formulas, constants: bindings{input: cty.StringVal(label)}, terms: t.terms}
		maps.Copy(inner.constants, t.constants)
		return inner.expr(e)
	})
}

func (t translator) labelledIndex(e hclsyntax.Expression) *hclsyntax.IndexExpr {
	switch e := unwrapped(e).(type) {
	case *hclsyntax.RelativeTraversalExpr:
		return t.labelledIndex(e.Source)
	case *hclsyntax.IndexExpr:
		if inner := t.labelledIndex(e.Collection); inner != nil {
			return inner
		}
		if input := t.inputIn(e.Key); t.labelsOf(input) != nil || t.isBroken(input) {
			return e
		}
	}
	return nil
}

// checkKeys reports a map that lacks a label. It may have other keys too.
func (t translator) checkKeys(index *hclsyntax.IndexExpr, input string) bool {
	keys, ok := t.keysOf(index.Collection, input)
	labels := t.labelsOf(input)
	for _, label := range labels {
		if ok && !slices.Contains(keys, label) {
			spare := slices.DeleteFunc(keys, func(key string) bool { return slices.Contains(labels, key) })
			hint := " Add it."
			if near := stages.Suggest(label, spare); near != "" {
				hint = " Is " + render(cty.StringVal(near)) + " a misspelling of it?"
			}
			t.errorf(index.Range(), "Missing key", "%s can be %q, but the map has no such key.%s", input, abridge(label), hint)
			return false
		}
	}
	return ok
}

func (t translator) keysOf(e hclsyntax.Expression, input string) (keys []string, ok bool) {
	if written, isWritten := unwrapped(e).(*hclsyntax.ObjectConsExpr); isWritten {
		for _, item := range written.Items {
			v, ok := t.constant(item.KeyExpr)
			if !ok {
				return nil, false
			}
			key, _ := asText(v)
			keys = append(keys, key)
		}
		return keys, true
	}
	v, ok := t.constant(e)
	if ok && !isMap(v) {
		t.errorf(e.Range(), "Not a map", "%s has labels, so it can only pick from a map with a key for each, but this is %s.", input, describe(v))
		return nil, false
	}
	if ok {
		keys = slices.Sorted(maps.Keys(v.AsValueMap()))
	}
	return keys, ok
}

// writtenItem translates the item that a constant key picks from a map written in
// place, whose values may be formulas. For anything else it returns nil.
func (t translator) writtenItem(e hclsyntax.Expression) *stages.Expr {
	index, ok := e.(*hclsyntax.IndexExpr)
	if !ok || t.varies(index.Key) {
		return nil
	}
	written, ok := unwrapped(index.Collection).(*hclsyntax.ObjectConsExpr)
	if !ok {
		return nil
	}
	v, ok := t.constant(index.Key)
	keys, sound := t.keysOf(written, "")
	if !ok || !sound {
		return t.failed()
	}
	wanted, _ := asText(v)
	for i, key := range slices.Backward(keys) { // as in HCL, the last of equal keys counts
		if key == wanted {
			return t.expr(written.Items[i].ValueExpr)
		}
	}
	return nil
}

func (t translator) refuseLabel(input string, at hcl.Range) {
	label := t.labelsOf(input)[0]
	t.errorf(at, "Label used as a number", "%s has labels, which are not numbers. Compare it, as in %[1]s == %[2]q, "+
		"or look a number up, as in { %[2]q = 1, ... }[%[1]s].", input, label)
}
