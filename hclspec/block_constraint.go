package hclspec

import (
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/tailwise-uq/tailwise/stages"
)

func (l *loader) declareConstraint(b *hclsyntax.Block) { l.constraints = append(l.constraints, b) }

// constrain adds the constraint blocks to a scope, and checks them against its law.
func (l *loader) constrain(scope *stages.Scope) {
	for _, b := range l.constraints {
		f, reports := &formulas{loader: l, sound: true}, l.reports
		a := l.require(b, "condition", "h < K", l.checkBody(b, []string{"condition"}))
		if a != nil {
			scope.Constraints = append(scope.Constraints, f.formula(a.Expr))
			l.study.Dependence = append(l.study.Dependence, "The distributions are cut to where "+l.study.source.oneLine(a.Expr.Range())+".")
		}
		scope.Invalid = scope.Invalid || a == nil || !f.sound || l.reports > reports
	}
	if scope.Invalid {
		return
	}
	l.study.Constrained = len(scope.Constraints) > 0
	if i, p := scope.CheckConstraints(); p != nil {
		l.errorf(rangeOf(l.constraints[i], p.Attribute), p.Summary, "%s", p.Detail)
		scope.Invalid = true
	}
}
