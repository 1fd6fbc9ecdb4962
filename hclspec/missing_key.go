package hclspec

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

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
