package hclspec

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

// implyDesign gives a table the design that a later block cannot do without, if the study has
// one such sample. A table that is only fitted stays plain rows, of which none need be dropped.
func (s *stageBlock) implyDesign(settings map[string]stages.Setting) {
	if s.block.Type != "table" || s.key != "" || s.block.Body.Attributes["design"] != nil {
		return
	}
	var methods []string
	for _, b := range s.plainStages {
		if readsTable(b, s.block.Labels[0]) {
			methods = append(methods, designsNeeded(b)...)
		}
	}
	samples := slices.DeleteFunc(slices.Clone(s.plainStages), func(b *hclsyntax.Block) bool {
		return b.Type != "sample" || b.Body.Attributes["for_each"] != nil || !slices.Contains(methods, constantText(b, "method", ""))
	})
	if len(samples) != 1 {
		return
	}
	if n := s.nodes["sample."+samples[0].Labels[0]]; !s.resolve(n, s.block.DefRange()) {
		settings["design"] = stages.Invalid{}
	} else if sample, ok := asReference(n.value); ok {
		settings["design"] = sample.target
	}
}

// designsNeeded returns the methods of sample that a block needs, to work straight from runs.
func designsNeeded(b *hclsyntax.Block) []string {
	switch method := constantText(b, "method", "sobol"); {
	case b.Type == "indices" && method == "sobol":
		return []string{"saltelli"}
	case b.Type == "indices" && method == "morris":
		return []string{"morris"}
	case b.Type == "fit" && constantText(b, "solver", "") == "quadrature":
		return []string{"gauss", "smolyak"}
	}
	return nil
}

// readsTable reports whether a block has from = table.name, perhaps in brackets.
func readsTable(b *hclsyntax.Block, name string) bool {
	from := b.Body.Attributes["from"]
	if from == nil {
		return false
	}
	expr := from.Expr
	if list, ok := expr.(*hclsyntax.TupleConsExpr); ok && len(list.Exprs) == 1 {
		expr = list.Exprs[0]
	}
	path, diags := hcl.AbsTraversalForExpr(expr)
	if diags.HasErrors() || len(path) != 2 || path.RootName() != "table" {
		return false
	}
	step, ok := path[1].(hcl.TraverseAttr)
	return ok && step.Name == name
}

// constantText returns an attribute that is plain text, "" for any other, and absent if there is none.
func constantText(b *hclsyntax.Block, name, absent string) string {
	a := b.Body.Attributes[name]
	if a == nil {
		return absent
	}
	if text, ok := a.Expr.(*hclsyntax.TemplateExpr); ok && text.IsStringLiteral() {
		if v, _ := text.Value(nil); v.Type() == cty.String {
			return v.AsString()
		}
	}
	return ""
}
