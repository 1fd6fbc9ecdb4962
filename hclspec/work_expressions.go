package hclspec

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// A meteredExpr pays for its value on the loader's meter, and checks it.
type meteredExpr struct {
	hclsyntax.Expression
	loader *loader
	// indexed is set where only one item of the value will be used.
	indexed bool
	// operand is set where the value goes into an operator or a function.
	operand bool
}

// outOfWork only ends an evaluation: loader.spend words the error.
var outOfWork = hcl.Diagnostics{{Severity: hcl.DiagError, Summary: "Too much to evaluate"}}

func (e *meteredExpr) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	m := &e.loader.meter
	if call, ok := e.Expression.(*hclsyntax.FunctionCallExpr); ok && distributions[call.Name] != nil {
		m.spend(distributionUnits)
	}
	if !m.spend(1) {
		return cty.DynamicVal, outOfWork
	}
	v, diags := e.Expression.Value(ctx)
	switch {
	case diags.HasErrors():
		m.spend(fractionUnits * len(diags))
		if diags[0].Summary == "Unsupported attribute" || diags[0].Summary == "Invalid index" {
			if d := e.loader.explainKey(e.Expression, ctx); d != nil {
				diags = hcl.Diagnostics{d}
			}
		}
		if d := e.loader.explainArithmetic(e.Expression, ctx, diags[0]); d != nil {
			diags = hcl.Diagnostics{d}
		}
		return cty.DynamicVal, diags
	case !e.indexed && !m.weigh(v, e.operand):
		at := e.Range()
		return cty.DynamicVal, hcl.Diagnostics{failure(at, "Number out of range", "%s divides by zero or %s", e.loader.source.quote(at), rangeHint)}
	case !m.spend(0):
		return cty.DynamicVal, outOfWork
	}
	return v, diags
}

// metered returns a copy of an expression with every part metered.
func (l *loader) metered(e hclsyntax.Expression) hclsyntax.Expression {
	if e == nil {
		return nil
	}
	l.meter.spend(1)
	return &meteredExpr{Expression: l.meterParts(e), loader: l}
}

func (l *loader) operand(e hclsyntax.Expression) hclsyntax.Expression {
	l.meter.spend(1)
	return &meteredExpr{Expression: l.meterParts(e), loader: l, operand: true}
}

func (l *loader) meterParts(e hclsyntax.Expression) hclsyntax.Expression {
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return l.meterParts(e.Expression)
	case *hclsyntax.UnaryOpExpr:
		c := *e
		c.Val = l.operand(e.Val)
		return &c
	case *hclsyntax.BinaryOpExpr:
		c := *e
		c.LHS, c.RHS = l.operand(e.LHS), l.operand(e.RHS)
		return &c
	case *hclsyntax.ConditionalExpr:
		c := *e
		c.Condition, c.TrueResult, c.FalseResult = l.metered(e.Condition), l.metered(e.TrueResult), l.metered(e.FalseResult)
		return &c
	case *hclsyntax.FunctionCallExpr:
		c := *e
		c.Args = wrapEach(e.Args, l.operand)
		return &c
	case *hclsyntax.IndexExpr:
		c := *e
		c.Collection, c.Key = &meteredExpr{Expression: l.meterParts(e.Collection), loader: l, indexed: true}, l.operand(e.Key)
		return &c
	case *hclsyntax.RelativeTraversalExpr:
		c := *e
		c.Source = l.metered(e.Source)
		return &c
	case *hclsyntax.SplatExpr:
		c := *e
		c.Source, c.Each = l.metered(e.Source), l.metered(e.Each)
		return &c
	case *hclsyntax.ForExpr:
		c := *e
		c.CollExpr, c.CondExpr = l.metered(e.CollExpr), l.metered(e.CondExpr)
		c.KeyExpr, c.ValExpr = l.metered(e.KeyExpr), l.metered(e.ValExpr)
		return &c
	case *hclsyntax.TupleConsExpr:
		c := *e
		c.Exprs = wrapEach(e.Exprs, l.metered)
		return &c
	case *hclsyntax.ObjectConsExpr:
		return l.meterObject(e)
	case *hclsyntax.ObjectConsKeyExpr:
		if _, isName := e.Wrapped.(*hclsyntax.ScopeTraversalExpr); !isName && hcl.ExprAsKeyword(e.Wrapped) == "" {
			return &hclsyntax.ObjectConsKeyExpr{Wrapped: l.metered(e.Wrapped), ForceNonLiteral: true}
		}
	case *hclsyntax.TemplateExpr:
		c := *e
		c.Parts = wrapEach(e.Parts, l.metered)
		return &c
	case *hclsyntax.TemplateWrapExpr:
		c := *e
		c.Wrapped = l.metered(e.Wrapped)
		return &c
	case *hclsyntax.TemplateJoinExpr:
		return &hclsyntax.TemplateJoinExpr{Tuple: l.metered(e.Tuple)}
	}
	return e
}

func wrapEach(parts []hclsyntax.Expression, wrap func(hclsyntax.Expression) hclsyntax.Expression) []hclsyntax.Expression {
	wrapped := make([]hclsyntax.Expression, len(parts))
	for i, part := range parts {
		wrapped[i] = wrap(part)
	}
	return wrapped
}

func (l *loader) meterObject(e *hclsyntax.ObjectConsExpr) hclsyntax.Expression {
	c := *e
	c.Items = make([]hclsyntax.ObjectConsItem, len(e.Items))
	for i, item := range e.Items {
		c.Items[i] = hclsyntax.ObjectConsItem{KeyExpr: l.metered(item.KeyExpr), ValueExpr: l.metered(item.ValueExpr)}
	}
	return uniqueKeysExpr{&c}
}

// A uniqueKeysExpr refuses a repeated key, of which HCL would keep the last.
type uniqueKeysExpr struct{ *hclsyntax.ObjectConsExpr }

func (e uniqueKeysExpr) Value(ctx *hcl.EvalContext) (cty.Value, hcl.Diagnostics) {
	v, diags := e.ObjectConsExpr.Value(ctx)
	if !diags.HasErrors() && v.IsKnown() && v.LengthInt() < len(e.Items) {
		return cty.DynamicVal, hcl.Diagnostics{failure(e.Range(), "Duplicate key", "This map has the same key twice. Rename or remove one.")}
	}
	return v, diags
}
