package hclspec

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

// programTerm translates one value that a program is handed: a number, or a choice among texts.
func (l *loader) programTerm(e hclsyntax.Expression, format string) (stages.ProgramTerm, bool) {
	reports := l.reports
	t := translator{formulas: &formulas{loader: l, sound: true}}
	term := stages.ProgramTerm{Source: l.source.text[e.Range().Start.Byte:e.Range().End.Byte], Format: format}
	switch {
	case l.holdsSlip(e.Range()):
		return term, false
	case t.inputIn(e) != "":
		term.Value = &stages.Expr{Name: t.inputIn(e)}
	case t.givesText(e):
		term.Value = t.textChoice(e, &term.Choices)
	default:
		term.Value = t.expr(e)
	}
	return term, t.sound && l.reports == reports
}

// withLabel returns a translator for which an input is one of its labels.
func (t translator) withLabel(input, label string) translator {
	constants := bindings{input: cty.StringVal(label)}
	maps.Copy(constants, t.constants)
	t.constants = constants
	return t
}

// givesText reports whether an expression is no number, going by its first result.
func (t translator) givesText(e hclsyntax.Expression) bool {
	if choice, ok := unwrapped(e).(*hclsyntax.ConditionalExpr); ok {
		return t.givesText(choice.TrueResult)
	}
	if index := t.labelledIndex(e); index != nil {
		input := t.inputIn(index.Key)
		return !t.isBroken(input) && t.checkKeys(index, input) && t.withLabel(input, t.labelsOf(input)[0]).givesText(e)
	}
	if call, ok := unwrapped(e).(*hclsyntax.FunctionCallExpr); ok && formulaFunctions[call.Name].Max > 0 {
		return false
	}
	return t.labelsOf(t.inputIn(e)) != nil || t.isText(e)
}

// textChoice translates conditionals and lookups that end in texts. It adds those
// to choices, and returns a formula for the place of the right one.
func (t translator) textChoice(e hclsyntax.Expression, choices *[]string) *stages.Expr {
	if !t.spend(1, e.Range()) {
		return t.failed()
	}
	if choice, ok := unwrapped(e).(*hclsyntax.ConditionalExpr); ok && t.varies(e) {
		return &stages.Expr{Op: "?:", Args: []*stages.Expr{
			t.expr(choice.Condition), t.textChoice(choice.TrueResult, choices), t.textChoice(choice.FalseResult, choices),
		}}
	}
	input := t.inputIn(e)
	if index := t.labelledIndex(e); index != nil {
		if input = t.inputIn(index.Key); t.isBroken(input) || !t.checkKeys(index, input) {
			return t.failed()
		}
	}
	if t.labelsOf(input) != nil {
		return t.byLabel(input, func(label string) *stages.Expr { return t.withLabel(input, label).textChoice(e, choices) })
	}
	v, ok := t.constant(e)
	if !ok {
		return t.failed()
	}
	text, ok := asText(v)
	if !ok {
		t.errorf(e.Range(), "Not a number or text", "A program can be handed a number or text here, but this is %s.", describe(v))
		return t.failed()
	}
	if !slices.Contains(*choices, text) {
		*choices = append(*choices, text)
	}
	return &stages.Expr{Value: float64(slices.Index(*choices, text))}
}
