package hclspec

import (
	"math"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

var operators = map[*hclsyntax.Operation]string{
	hclsyntax.OpAdd: "+", hclsyntax.OpSubtract: "-", hclsyntax.OpMultiply: "*", hclsyntax.OpDivide: "/", hclsyntax.OpModulo: "%",
	hclsyntax.OpLessThan: "<", hclsyntax.OpLessThanOrEqual: "<=", hclsyntax.OpGreaterThan: ">", hclsyntax.OpGreaterThanOrEqual: ">=",
	hclsyntax.OpEqual: "==", hclsyntax.OpNotEqual: "!=", hclsyntax.OpLogicalAnd: "&&", hclsyntax.OpLogicalOr: "||",
	hclsyntax.OpNegate: "neg", hclsyntax.OpLogicalNot: "!",
}

// A translator turns an HCL expression into a stages.Expr. Operators and the
// formula functions are kept for float64 code, whatever their operands. Anything
// else must be a constant, and is evaluated here.
type translator struct {
	*formulas
	// constants and terms hold the variables of enclosing for expressions.
	constants bindings
	terms     map[string]*term
}

func (f *formulas) formula(e hclsyntax.Expression) *stages.Expr {
	if f.holdsSlip(e.Range()) {
		f.reportHyphens(e)
		return f.failed()
	}
	return translator{formulas: f}.expr(e)
}

// failed stands in for a part whose error is reported, so that the other parts
// are still checked.
func (f *formulas) failed() *stages.Expr {
	f.sound = false
	return &stages.Expr{}
}

func (t translator) expr(e hclsyntax.Expression) *stages.Expr {
	if !t.spend(1, e.Range()) {
		return t.failed()
	}
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return t.expr(e.Expression)
	case *hclsyntax.UnaryOpExpr:
		return t.apply(operators[e.Op], e.Val)
	case *hclsyntax.BinaryOpExpr:
		return t.binary(e)
	case *hclsyntax.ConditionalExpr:
		return t.apply("?:", e.Condition, e.TrueResult, e.FalseResult)
	case *hclsyntax.FunctionCallExpr:
		if arity, ok := formulaFunctions[e.Name]; ok {
			return t.call(e, arity)
		} else if argument, ok := stages.SeriesFunction(e.Name); ok {
			return t.reduction(e, argument)
		}
	case *hclsyntax.IndexExpr, *hclsyntax.RelativeTraversalExpr:
		if found := t.lookup(e); found != nil {
			return found
		}
	case *hclsyntax.ScopeTraversalExpr:
		if !t.isConstantName(e.Traversal.RootName()) {
			return t.name(e.Traversal)
		}
	}
	return t.constantNumber(e)
}

func (t translator) constantNumber(e hclsyntax.Expression) *stages.Expr {
	v, ok := t.constant(e)
	if !ok {
		return t.failed()
	}
	return t.number(v, e.Range())
}

func (t translator) apply(op string, args ...hclsyntax.Expression) *stages.Expr {
	result := &stages.Expr{Op: op}
	for _, arg := range args {
		result.Args = append(result.Args, t.expr(arg))
	}
	return result
}

func (t translator) binary(e *hclsyntax.BinaryOpExpr) *stages.Expr {
	op := operators[e.Op]
	if left, ok := e.LHS.(*hclsyntax.BinaryOpExpr); ok && isOrdering(op) && isOrdering(operators[left.Op]) {
		t.errorf(e.Range(), "Chained comparison", "Compare two values at a time: write a < b && b < c, not a < b < c.")
		return t.failed()
	}
	if op == "==" || op == "!=" {
		if compared := t.compareLabel(op, e.LHS, e.RHS); compared != nil {
			return compared
		}
		if t.isText(e.LHS) || t.isText(e.RHS) {
			return t.constantNumber(e)
		}
	}
	return t.apply(op, e.LHS, e.RHS)
}

func isOrdering(op string) bool { return op[0] == '<' || op[0] == '>' }

// isText reports whether one side of a comparison is a constant that float64
// code cannot hold, as in var.mode == "linear".
func (t translator) isText(e hclsyntax.Expression) bool {
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return t.isText(e.Expression)
	case *hclsyntax.BinaryOpExpr, *hclsyntax.UnaryOpExpr:
		return false
	}
	if t.varies(e) {
		return false
	}
	v, ok := t.eval(e, t.constants)
	return ok && (v.IsNull() || v.Type() != cty.Number && v.Type() != cty.Bool)
}

func (t translator) call(e *hclsyntax.FunctionCallExpr, arity stages.Arity) *stages.Expr {
	result := &stages.Expr{Op: e.Name}
	reports := t.reports
	for i, arg := range e.Args {
		if arity.Max == math.MaxInt || e.ExpandFinal && i == len(e.Args)-1 {
			result.Args = append(result.Args, t.items(arg)...)
		} else {
			result.Args = append(result.Args, t.expr(arg))
		}
	}
	if empty, ok := emptyFolds[e.Name]; ok && len(e.Args) > 0 && len(result.Args) == 0 {
		return &stages.Expr{Value: empty}
	}
	if t.reports == reports && !t.checkArity(e, arity, len(result.Args)) {
		return t.failed()
	}
	return result
}

// isConstantName reports whether a name starts a reference to a constant.
func (t translator) isConstantName(name string) bool {
	_, isConstant := t.constants[name]
	_, isTerm := t.terms[name]
	if isConstant || isTerm {
		return isConstant
	}
	return name == "var" || name == "local" || name == "each" || name == "pi" && t.lets[name] == nil && !t.isInput(name)
}

// varying returns the references in e that are not to constants.
func (t translator) varying(e hclsyntax.Expression) []hcl.Traversal {
	return slices.DeleteFunc(e.Variables(), func(r hcl.Traversal) bool { return t.isConstantName(r.RootName()) })
}

func (t translator) constant(e hclsyntax.Expression) (cty.Value, bool) {
	varying := t.varying(e)
	if len(varying) == 0 {
		return t.eval(e, t.constants)
	}
	reports := t.reports
	t.checkCalls(e)
	for _, r := range varying {
		t.name(r)
	}
	if t.reports == reports {
		t.errorf(e.Range(), "Not possible in a formula",
			"%s changes from point to point, so it can only go into operators, conditionals and the formula functions, but %s is none of these.",
			varying[0].RootName(), t.source.quote(e.Range()))
	}
	return cty.NilVal, false
}

func (t translator) number(v cty.Value, at hcl.Range) *stages.Expr {
	switch {
	case v.IsNull():
	case v.Type() == cty.Number:
		return &stages.Expr{Value: float(v)}
	case v.Type() == cty.Bool && v.True():
		return &stages.Expr{Value: 1}
	case v.Type() == cty.Bool:
		return &stages.Expr{Value: 0}
	case v.Type() == cty.String:
		t.errorf(at, "Formula in quotes", "A formula needs a number here, but this is %s. Leave out the quotes.", describe(v))
		return t.failed()
	}
	t.errorf(at, "Not a number", "A formula needs a number here, but this is %s.", describe(v))
	return t.failed()
}

// name translates a reference to something that varies from point to point.
func (t translator) name(r hcl.Traversal) *stages.Expr {
	name, at := r.RootName(), r.SourceRange()
	bound, isTerm := t.terms[name]
	let := t.lets[name]
	switch {
	case !isTerm && let == nil && !t.isInput(name) && t.outputs[name] != nil:
		return t.output(name, r)
	case !isTerm && let == nil && !t.isInput(name):
		t.unknownName(r)
	case len(r) > 1:
		t.errorf(at, "Not a list or object", "%s is a single number, so it has no parts.", name)
	case isTerm:
		return t.use(bound, name, at)
	case t.labelsOf(name) != nil:
		t.refuseLabel(name, at)
	case let == nil || t.resolve(let, at):
		return t.nameOrValue(name)
	}
	return t.failed()
}

// reportHyphens finds a-b in a formula whose other slips keep it from being translated.
func (f *formulas) reportHyphens(e hclsyntax.Expression) {
	for _, r := range e.Variables() {
		if name := r.RootName(); strings.Contains(name, "-") && f.lets[name] == nil && f.outputs[name] == nil && !f.isInput(name) {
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
