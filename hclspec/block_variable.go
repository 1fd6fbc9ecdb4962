package hclspec

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

func (l *loader) declareVariable(b *hclsyntax.Block) {
	l.declare("var", b.Labels[0], b.DefRange(), func() (cty.Value, bool) {
		v, ok := l.variable(b)
		if ok {
			l.study.Variables[b.Labels[0]] = render(v)
		}
		return v, ok
	})
}

func (l *loader) variable(b *hclsyntax.Block) (cty.Value, bool) {
	name := b.Labels[0]
	meant := l.checkBody(b, []string{"default", "description"})
	l.text(b, "description")
	fallback := cty.NullVal(cty.DynamicPseudoType)
	a, hasDefault := b.Body.Attributes["default"]
	if hasDefault {
		var ok bool
		if fallback, ok = l.defaultValue(a); !ok {
			return cty.NilVal, false
		}
	}
	if text, given := l.options.Vars[name]; given {
		v, ok := readVar(text, fallback)
		if !ok {
			l.errorf(b.DefRange(), "Invalid --var", "--var %s=%s does not fit the variable, whose default is %s. Give a value of the same type.",
				name, abridge(text), abridge(render(fallback)))
			return v, false
		}
		l.noteOverride("var."+name, render(fallback), render(v))
		return v, true
	}
	// If the default prints as the recorded text, keep it: the text may have lost digits.
	if text, recorded := l.options.Recorded[name]; recorded && (!hasDefault || text != render(fallback)) {
		if v, ok := readLiteral(text); ok && sameType(v, fallback) {
			l.noteOverride("var."+name, render(fallback), render(v))
			return v, true
		}
	}
	if !hasDefault && !slices.Contains(meant, "default") && !l.misspeltVarOption(name) {
		l.errorf(b.DefRange(), "Variable has no value", "Pass --var %s=VALUE, or give the variable a default.", name)
	}
	return fallback, hasDefault
}

func (l *loader) defaultValue(a *hclsyntax.Attribute) (cty.Value, bool) {
	for _, t := range a.Expr.Variables() {
		if isRoot(t.RootName()) {
			l.errorf(t.SourceRange(), "Reference in a default", "A default cannot refer to other blocks. Work the value out in locals.")
			return cty.NilVal, false
		}
	}
	return l.eval(a.Expr, nil)
}

func (l *loader) checkVarOptions() {
	names := namesOf(l.declared["var"])
	for _, name := range slices.Sorted(maps.Keys(l.options.Vars)) {
		if l.nodes["var."+name] == nil {
			l.errorf(hcl.Range{}, "Unknown variable", "--var sets %q, but %s has no such variable.%s", abridge(name), l.source.path, l.advise(name, names))
		}
	}
}

func (l *loader) misspeltVarOption(name string) bool {
	for given := range l.options.Vars {
		if l.nodes["var."+given] == nil && stages.Suggest(given, []string{name}) != "" {
			return true
		}
	}
	return false
}

func (l *loader) declareLocals(b *hclsyntax.Block) {
	for _, a := range l.namedValues(b) {
		l.declare("local", a.Name, a.NameRange, func() (cty.Value, bool) { return l.eval(a.Expr, nil) })
	}
}

// namedValues returns the attributes of a block whose names the user chooses.
func (l *loader) namedValues(b *hclsyntax.Block) []*hclsyntax.Attribute {
	for _, inner := range b.Body.Blocks {
		l.errorf(inner.TypeRange, "Unknown type of block", "%s holds only lines of the form NAME = VALUE. Is a closing brace or an equals sign missing?", b.Type)
	}
	return inFileOrder(b.Body.Attributes)
}
