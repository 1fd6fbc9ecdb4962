package hclspec

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

// roots are the words that a reference to a node can start with.
var roots = slices.Concat([]string{"var", "local", "model"}, stages.Kinds(), stages.Shorthands())

func isRoot(name string) bool { return slices.Contains(roots, name) }

// context checks the names in an expression, builds the nodes that they refer
// to, and returns a context that holds just those.
func (l *loader) context(e hclsyntax.Expression, bound bindings) (*hcl.EvalContext, bool) {
	if l.holdsSlip(e.Range()) {
		return nil, false
	}
	openInfiniteBounds(e, bound)
	ok := l.checkCalls(e)
	variables := map[string]cty.Value{}
	under := map[string]map[string]cty.Value{}
	for _, r := range e.Variables() {
		root := r.RootName()
		if v, isBound := bound[root]; isBound {
			variables[root] = v
		} else if root == "pi" {
			variables[root] = cty.NumberFloatVal(math.Pi)
		} else if n := l.lookup(r); n == nil || !l.resolve(n, r.SourceRange()) {
			ok = false
		} else if under[root] == nil {
			under[root] = map[string]cty.Value{n.name: n.value}
		} else {
			under[root][n.name] = n.value
		}
	}
	for root, values := range under {
		variables[root] = cty.ObjectVal(values)
	}
	return &hcl.EvalContext{Variables: variables, Functions: functions}, ok
}

// lookup returns the node that a reference starts with, or reports why not.
func (l *loader) lookup(r hcl.Traversal) *node {
	root, at := r.RootName(), r.SourceRange()
	if !isRoot(root) {
		l.unknownRoot(r)
		return nil
	}
	name, ok := "", false
	if len(r) > 1 {
		name, ok = stepName(r[1])
	}
	n := l.nodes[root+"."+name]
	switch {
	case !ok:
		l.errorf(at, "Incomplete reference", "Write %s.NAME, with the name spelt out.", root)
		return nil
	case l.shorthands[name] != nil && (isShorthand(root) || n == nil && l.shorthands[name].mayReferToStages(root)):
		return l.shorthands[name].lookup(root, at)
	case n != nil:
	case l.isBrokenShorthand(name):
	case l.isSubtraction(root, name):
		l.errorf(at, "Minus sign inside a name", "%s", minusHint(l.source.quote(at)))
	default:
		l.errorf(at, "Unknown name", "There is no %s.%s.%s", root, abridge(name), l.adviseAddress(root, name))
	}
	return n
}

func (l *loader) isSubtraction(root, name string) bool {
	first, _, found := strings.Cut(name, "-")
	return found && (root == "var" || root == "local") && l.nodes[root+"."+first] != nil
}

func (l *loader) adviseAddress(root, name string) string {
	if l.tooManyFaults() {
		return ""
	}
	names := namesOf(l.declared[root])
	if near := stages.Suggest(name, names); near != "" {
		return " Did you mean " + root + "." + near + "?"
	}
	if other := l.addressOf(name); other != "" {
		return " Did you mean " + other + "?"
	}
	if len(names) == 0 {
		return " Declare it, or remove the reference."
	}
	return advise(name, names)
}

// addressOf returns the address of some node with this name, or "".
func (l *loader) addressOf(name string) string {
	for _, root := range roots {
		if n := l.nodes[root+"."+name]; n != nil {
			return n.address
		}
	}
	return ""
}

func (l *loader) unknownRoot(r hcl.Traversal) {
	name, at := r.RootName(), r.SourceRange()
	_, isDistribution := distributions[name]
	switch {
	case name == "each":
		l.errorf(at, "No for_each here", "each.key and each.value exist only in the other attributes of a stage block that has for_each.")
	case l.isInput(name) && len(l.building) > 0 && strings.HasPrefix(l.building[len(l.building)-1].address, "input."):
		l.errorf(at, "Input in another's distribution", "One input cannot set the parameters of another. Give this one its whole range, and cut the distribution to where they are in order:\n"+
			"constraint { condition = %s < %s }\n"+
			"That changes the distribution of %[1]s too. To keep it, declare u = uniform(0, 1), and in the model let %[2]s = %[1]s + u * (TOP - %[1]s).", name, l.building[len(l.building)-1].name)
	case name == "input" || l.nodes["input."+name] != nil:
		l.errorf(at, "Input outside a formula", "An input has a value only in a model's formulas, command and env. Work with it in a let block, or put its name in quotes.")
	case strings.EqualFold(name, "inf") && len(r) == 1 && l.addressOf(name) == "":
		l.errorf(at, "Unknown name", "No value can be infinite. For a side with no bound, write null, as in truncated(normal(0, 1), 0, null).")
	case name == "variable":
		l.errorf(at, "Unknown name", "A variable is written var.NAME.")
	case len(r) > 1:
		l.errorf(at, "Unknown name", "A reference cannot start with %q.%s", abridge(name), l.advise(name, append(slices.Clone(roots), "each")))
	case isDistribution:
		l.errorf(at, "Unknown name", "A distribution needs its parameters: %s.", signature(name))
	case l.addressOf(name) != "":
		l.errorf(at, "Unknown name", "There is nothing called %s. Did you mean %s, or the text %[1]q?", name, l.addressOf(name))
	default:
		l.errorf(at, "Unknown name", "There is nothing called %s. If it is text, put it in quotes: %[1]q.", abridge(name))
	}
}

// stepName returns the b of a.b or a["b"].
func stepName(step hcl.Traverser) (string, bool) {
	switch step := step.(type) {
	case hcl.TraverseAttr:
		return step.Name, true
	case hcl.TraverseIndex:
		return keyName(step.Key)
	}
	return "", false
}

func keyName(key cty.Value) (string, bool) {
	switch {
	case key.IsNull() || !key.IsKnown():
	case key.Type() == cty.String:
		return key.AsString(), true
	case key.Type() == cty.Number:
		return render(key), true
	}
	return "", false
}

// explainKey returns a better error than HCL's for an expression that failed on
// a key that is not there, or nil.
func (l *loader) explainKey(e hclsyntax.Expression, ctx *hcl.EvalContext) *hcl.Diagnostic {
	switch e := e.(type) {
	case *hclsyntax.ScopeTraversalExpr:
		for i := 1; i < len(e.Traversal); i++ {
			parent, diags := e.Traversal[:i].TraverseAbs(ctx)
			if key, ok := stepName(e.Traversal[i]); ok && !diags.HasErrors() {
				if d := l.missingKey(parent, e.Traversal[:i].SourceRange(), key); d != nil {
					return d
				}
			}
		}
	case *hclsyntax.IndexExpr:
		parent, parentDiags := e.Collection.Value(ctx)
		index, indexDiags := e.Key.Value(ctx)
		if key, ok := keyName(index); ok && !parentDiags.HasErrors() && !indexDiags.HasErrors() {
			return l.missingKey(parent, e.Collection.Range(), key)
		}
	}
	return nil
}

func (l *loader) missingKey(parent cty.Value, at hcl.Range, key string) *hcl.Diagnostic {
	if !parent.IsKnown() {
		return nil
	}
	if r, ok := asReference(parent); ok {
		return failure(at, "Unknown key", "%s is a single stage or model, so it has no key %q. Refer to it as a whole.", r.address, abridge(key))
	}
	if !isMap(parent) || !l.meter.spend(parent.LengthInt()) {
		return nil
	}
	items := parent.AsValueMap()
	if _, ok := items[key]; ok {
		return nil
	}
	return failure(at, "Unknown key", "%s has no key %q.%s", l.source.quote(at), abridge(key), l.advise(key, slices.Sorted(maps.Keys(items))))
}

func failure(at hcl.Range, summary, format string, args ...any) *hcl.Diagnostic {
	return &hcl.Diagnostic{Severity: hcl.DiagError, Summary: summary, Detail: fmt.Sprintf(format, args...), Subject: &at}
}
