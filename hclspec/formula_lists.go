package hclspec

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

// emptyFolds gives the value of a function of an empty list.
var emptyFolds = map[string]float64{"sum": 0, "prod": 1}

// A term is a translated item of a list. Each use of it costs its size, since
// each use is compiled again.
type term struct {
	expr *stages.Expr
	size int
	used bool
}

// items translates an argument that may be a list, as in sum([a, b]).
func (t translator) items(e hclsyntax.Expression) []*stages.Expr {
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return t.items(e.Expression)
	case *hclsyntax.TupleConsExpr:
		return t.apply("", e.Exprs...).Args
	case *hclsyntax.ForExpr:
		if e.KeyExpr == nil {
			return t.unroll(e)
		}
	case *hclsyntax.UnaryOpExpr, *hclsyntax.BinaryOpExpr, *hclsyntax.ConditionalExpr:
		return []*stages.Expr{t.expr(e)}
	case *hclsyntax.FunctionCallExpr:
		if _, ok := formulaFunctions[e.Name]; ok {
			return []*stages.Expr{t.expr(e)}
		}
	}
	if len(t.varying(e)) > 0 {
		return []*stages.Expr{t.expr(e)}
	}
	return t.constantItems(e)
}

func (t translator) constantItems(e hclsyntax.Expression) []*stages.Expr {
	v, ok := t.eval(e, t.constants)
	if !ok {
		return []*stages.Expr{t.failed()}
	}
	if !isList(v) {
		return []*stages.Expr{t.number(v, e.Range())}
	}
	var items []*stages.Expr
	for _, item := range v.AsValueSlice() {
		items = append(items, t.number(item, e.Range()))
	}
	return items
}

// unroll translates the body of a for expression once for each item.
func (t translator) unroll(e *hclsyntax.ForExpr) (items []*stages.Expr) {
	turn := func(inner translator) {
		if t.spend(1, e.Range()) && inner.keeps(e.CondExpr) {
			items = append(items, inner.expr(e.ValExpr))
		}
	}
	if list, ok := e.CollExpr.(*hclsyntax.TupleConsExpr); ok && t.varies(list) {
		for i, item := range list.Exprs {
			inner, before := t.enter(e, cty.NumberIntVal(int64(i))), t.meter.spent
			expr := t.expr(item)
			inner.terms[e.ValVar] = &term{expr: expr, size: t.meter.spent - before}
			turn(inner)
		}
		return items
	}
	collection, ok := t.constant(e.CollExpr)
	if ok && !isList(collection) && !isMap(collection) {
		t.errorf(e.CollExpr.Range(), "Wrong type of value", "for needs a list or a map, but this is %s.", describe(collection))
		ok = false
	}
	if !ok {
		return []*stages.Expr{t.failed()}
	}
	for key, value := range collection.Elements() {
		inner := t.enter(e, key)
		inner.constants[e.ValVar] = value
		turn(inner)
	}
	return items
}

// enter returns a translator for one turn of e, with the value yet to be bound.
func (t translator) enter(e *hclsyntax.ForExpr, key cty.Value) translator {
	inner := translator{formulas: t.formulas, constants: bindings{}, terms: map[string]*term{}}
	maps.Copy(inner.constants, t.constants)
	maps.Copy(inner.terms, t.terms)
	delete(inner.constants, e.ValVar)
	delete(inner.terms, e.ValVar)
	if e.KeyVar != "" {
		delete(inner.terms, e.KeyVar)
		inner.constants[e.KeyVar] = key
	}
	return inner
}

// keeps evaluates the if clause of a for expression, which may be nil.
func (t translator) keeps(condition hclsyntax.Expression) bool {
	if condition == nil {
		return true
	}
	v, ok := t.constant(condition)
	if ok && (v.IsNull() || v.Type() != cty.Bool) {
		t.errorf(condition.Range(), "Wrong type of value", "if needs true or false, but this is %s.", describe(v))
		ok = false
	}
	t.sound = t.sound && ok
	return ok && v.True()
}

// noiseFunction is the one formula function that is never a constant.
const noiseFunction = "noise"

// varies reports whether e may change from point to point.
func (t translator) varies(e hclsyntax.Expression) bool {
	return len(t.varying(e)) > 0 ||
		slices.ContainsFunc(callsIn(e), func(call *hclsyntax.FunctionCallExpr) bool { return call.Name == noiseFunction })
}

func drawsNoise(e *stages.Expr) bool {
	return e.Op == noiseFunction || slices.ContainsFunc(e.Args, drawsNoise)
}

// use returns a copy of a list's item. A second copy of noise is refused: it
// would be a new draw under the same name.
func (t translator) use(item *term, name string, at hcl.Range) *stages.Expr {
	if !t.spend(item.size, at) {
		return t.failed()
	}
	if item.used && drawsNoise(item.expr) {
		t.errorf(at, "Noise used twice", "%s holds noise, which would be drawn anew at each use. Give the item a name in a let block, and list that name.", name)
		return t.failed()
	}
	item.used = true
	return item.expr
}
