package hclspec

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/tailwise-uq/tailwise/stages"
)

var functionNames = slices.Sorted(maps.Keys(functions))

// foreignFunctionNames holds what other languages call our functions.
var foreignFunctionNames = map[string]string{
	"arcsin": "asin", "arccos": "acos", "arctan": "atan", "arctan2": "atan2", "power": "pow", "fabs": "abs", "len": "length",
	"signum": "sign", "minimum": "min", "maximum": "max", "clip": "clamp", "product": "prod", "gaussian": "normal", "gauss": "normal",
}

// checkCalls reports the unknown functions in an expression.
func (l *loader) checkCalls(e hclsyntax.Expression) bool {
	reports := l.reports
	_ = hclsyntax.VisitAll(e, func(n hclsyntax.Node) hcl.Diagnostics {
		l.meter.spend(1)
		if call, ok := n.(*hclsyntax.FunctionCallExpr); ok {
			l.checkCall(call)
		}
		return nil
	})
	return l.reports == reports
}

func callsIn(e hclsyntax.Expression) (calls []*hclsyntax.FunctionCallExpr) {
	_ = hclsyntax.VisitAll(e, func(n hclsyntax.Node) hcl.Diagnostics {
		if call, ok := n.(*hclsyntax.FunctionCallExpr); ok {
			calls = append(calls, call)
		}
		return nil
	})
	return calls
}

func (l *loader) checkCall(call *hclsyntax.FunctionCallExpr) {
	if call.Name == noiseFunction {
		l.errorf(call.NameRange, "Noise outside a formula",
			"noise draws a new number at each point, but a constant is needed here. Call it in a model's let or output, under operators and formula functions only.")
		return
	}
	if _, ok := functions[call.Name]; ok {
		return
	}
	switch name := abridge(call.Name); {
	case strings.Contains(name, "-"):
		l.errorf(call.NameRange, "Minus sign inside a name", "%s", minusHint(name))
	case foreignFunctionNames[name] != "":
		l.errorf(call.NameRange, "Unknown function", "There is no function %q. Did you mean %q?", name, foreignFunctionNames[name])
	case l.nodes["input."+name] != nil:
		l.errorf(call.NameRange, "Missing operator", "%s is an input, not a function. To multiply, write %[1]s * (...).", name)
	case l.takesDistribution(call.NameRange):
		l.errorf(call.NameRange, "Unknown function", "There is no distribution %q.%s", name, adviseDistribution(name))
	default:
		l.errorf(call.NameRange, "Unknown function", "There is no function %q.%s", name, l.advise(name, functionNames))
	}
}

func (l *loader) checkArity(call *hclsyntax.FunctionCallExpr, arity stages.Arity, n int) bool {
	err := arityError(call.Name, arity, n)
	if err != nil {
		l.errorf(call.Range(), "Wrong number of arguments", "%s.", err)
	}
	return err == nil
}

func arityError(name string, arity stages.Arity, n int) error {
	wanted := fmt.Sprintf("%d arguments", arity.Min)
	switch {
	case arity.Min <= n && n <= arity.Max:
		return nil
	case arity.Max == math.MaxInt:
		wanted = "at least one number"
	case arity.Max > arity.Min:
		wanted = fmt.Sprintf("%d or %d arguments", arity.Min, arity.Max)
	case arity.Min == 1:
		wanted = "1 argument"
	}
	return fmt.Errorf("%s takes %s, not %d", name, wanted, n)
}
