package hclspec

import (
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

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
