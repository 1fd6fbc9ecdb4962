package hclspec

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/tailwise-uq/tailwise/stages"
)

// name translates a reference to something that varies from point to point.
func (t translator) name(r hcl.Traversal) *stages.Expr {
	name, at := r.RootName(), r.SourceRange()
	bound, isTerm := t.terms[name]
	let := t.lets[name]
	switch {
	case !isTerm && let == nil && !t.isInput(name):
		t.unknownName(r)
	case len(r) > 1:
		t.errorf(at, "Not a list or object", "%s is a single number, so it has no parts.", name)
	case isTerm:
		return t.use(bound, name, at)
	case t.labelsOf(name) != nil:
		t.refuseLabel(name, at)
	case let == nil || t.resolve(let, at):
		return &stages.Expr{Name: name}
	}
	return t.failed()
}

// reportHyphens finds a-b in a formula whose other slips keep it from being translated.
func (f *formulas) reportHyphens(e hclsyntax.Expression) {
	for _, r := range e.Variables() {
		if name := r.RootName(); strings.Contains(name, "-") && f.lets[name] == nil && !f.isInput(name) {
			translator{formulas: f}.unknownName(r)
		}
	}
	for _, call := range callsIn(e) {
		if strings.Contains(call.Name, "-") {
			f.checkCall(call)
		}
	}
}

func (t translator) unknownName(r hcl.Traversal) {
	name, at := r.RootName(), r.SourceRange()
	_, isFunction := formulaFunctions[name]
	switch {
	case t.outputs[name] != nil:
		t.errorf(at, "Output used in a formula",
			"%s is an output, and formulas cannot read outputs. Put its formula in a let block, and use that name in both places.", name)
	case strings.Contains(name, "-"):
		t.errorf(at, "Minus sign inside a name", "%s", minusHint(t.source.quote(at)))
	case t.excused:
	case len(r) > 1 && (name == "input" || name == "let" || name == "output"):
		t.errorf(at, "Unknown name", "In a formula, an input or a let goes by its bare name. Leave out %q.", name+".")
	case len(r) > 1 && isRoot(name):
		t.errorf(at, "Not possible in a formula", "A formula can read inputs, lets, var.NAME and local.NAME, but no stage or model.")
	case len(r) > 1:
		t.errorf(at, "Unknown name", "There is nothing called %q.%s", abridge(name), t.advise(name, []string{"var", "local"}))
	case t.nodes["var."+name] != nil || t.nodes["local."+name] != nil:
		t.errorf(at, "Unknown name", "There is no input or let %q. Did you mean %s?", name, t.addressOf(name))
	case name == "e":
		t.errorf(at, "Unknown name", "There is no input or let \"e\". For a power of Euler's number, write exp(x).")
	case isFunction:
		t.errorf(at, "Unknown name", "There is no input or let %q. To call the function, write %[1]s(...).", name)
	case t.tooManyFaults():
		t.errorf(at, "Unknown name", "There is no input or let %q.", abridge(name))
	default:
		known := slices.Concat(namesOf(t.declared["input"]), namesOf(t.letOrder), []string{"pi"})
		t.errorf(at, "Unknown name", "There is no input or let %q.%s", abridge(name), t.advise(name, known))
	}
}
