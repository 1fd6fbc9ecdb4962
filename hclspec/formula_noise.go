package hclspec

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/tailwise-uq/tailwise/stages"
)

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
