package hclspec

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/tailwise-uq/tailwise/stages"
)

// explainArithmetic returns a better error than HCL's for an operator with a distribution on one side, or nil.
func (l *loader) explainArithmetic(e hclsyntax.Expression, ctx *hcl.EvalContext, d *hcl.Diagnostic) *hcl.Diagnostic {
	if d.Summary != "Invalid operand" || !strings.Contains(d.Detail, "have distribution") {
		return nil
	}
	hint := "To scale, reflect or combine inputs, do so in a model's let block. To add a constant, write " + signature("shifted") + "."
	if op, ok := e.(*hclsyntax.BinaryOpExpr); ok {
		left, _ := op.LHS.Value(ctx)
		right, _ := op.RHS.Value(ctx)
		law, by := op.LHS, right
		if op.Op == hclsyntax.OpAdd && isNumber(left) {
			law, by = op.RHS, left
		}
		if isNumber(by) && by.IsKnown() && (op.Op == hclsyntax.OpAdd || op.Op == hclsyntax.OpSubtract) {
			if op.Op == hclsyntax.OpSubtract {
				by = by.Negate()
			}
			hint = fmt.Sprintf("Write shifted(%s, %s).", l.source.quote(law.Range()), render(by))
		}
	}
	return failure(e.Range(), "Arithmetic on a distribution", "Operators take numbers, not distributions. %s", hint)
}

// distributionSlot matches the text before a place that takes a distribution.
var distributionSlot = regexp.MustCompile(`(\bdistribution\s*=|\b(truncated|shifted)\()\s*$`)

func (l *loader) takesDistribution(at hcl.Range) bool {
	const lookBack = 80
	return distributionSlot.MatchString(l.source.text[max(0, at.Start.Byte-lookBack):at.Start.Byte])
}

// foreignDistributions holds our spelling of what other programs offer.
var foreignDistributions = map[string]string{
	"bernoulli": "discrete([0, 1], [1 - p, p])", "categorical": "discrete(values, weights)", "choice": "discrete(values, weights)",
	"randint": "integer(lo, hi), which includes hi", "discrete_uniform": "integer(lo, hi)",
	"truncnorm": "truncated(normal(mean, sd), lo, hi)", "truncnormal": "truncated(normal(mean, sd), lo, hi)",
	"poisson":  "discrete(range(n), [for k in range(n) : pow(rate, k) / prod(range(1, k + 1))]), with an n well above the rate",
	"rayleigh": "weibull(2, sqrt(2) * sigma)", "chi2": "gamma(k / 2, 2)",
}

// adviseDistribution is for an unknown function in a place that takes a distribution.
func adviseDistribution(name string) string {
	var names, signatures []string
	for _, family := range stages.Distributions() {
		names, signatures = append(names, family.Name), append(signatures, signature(family.Name))
	}
	advice := ""
	if spelling := foreignDistributions[strings.ToLower(name)]; spelling != "" {
		advice = " Write " + spelling + "."
	} else if near := stages.Suggest(name, names); near != "" {
		advice = fmt.Sprintf(" Did you mean %q?", near)
	}
	return advice + "\nThe distributions are " + strings.Join(signatures, ", ") + "."
}
