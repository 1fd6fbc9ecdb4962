package hclspec

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"

	"github.com/tailwise-uq/tailwise/stages"
)

// distributions holds the names of each family's parameters.
var distributions = func() map[string][]string {
	families := map[string][]string{}
	for _, family := range stages.Distributions() {
		families[family.Name] = family.Params
	}
	return families
}()

func signature(family string) string {
	return family + "(" + strings.Join(distributions[family], ", ") + ")"
}

// distributionArity lets discrete leave out its weights.
func distributionArity(family string) stages.Arity {
	n := len(distributions[family])
	if family == "discrete" {
		return stages.Arity{Min: n - 1, Max: n}
	}
	return stages.Arity{Min: n, Max: n}
}

func distributionFunction(family string) function.Function {
	return function.New(&function.Spec{
		VarParam: &function.Parameter{Name: "parameter", Type: cty.DynamicPseudoType, AllowNull: true, AllowDynamicType: true},
		Type:     function.StaticReturnType(distributionType),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			d, err := newDistribution(family, args)
			if err == nil {
				err = stages.CheckDistribution(d)
			}
			return cty.CapsuleVal(distributionType, &d), err
		},
	})
}

func newDistribution(family string, args []cty.Value) (d stages.Distribution, err error) {
	d.Family = family
	if len(args) == 1 && isMap(args[0]) && family != "discrete" && family != "empirical" {
		return distributionFromMoments(family, args[0].AsValueMap())
	}
	if arity := distributionArity(family); len(args) < arity.Min || len(args) > arity.Max {
		if family == "truncated" {
			return d, errors.New("Write " + signature(family) + ", with null for a side that has no bound")
		}
		return d, errors.New("Write " + signature(family))
	}
	var labels []string
	for i, arg := range args {
		var ok bool
		name, wanted := distributions[family][i], "a number"
		switch {
		case family == "discrete" && i == 0:
			if d.Values, ok = numberList(arg); !ok {
				labels, ok = listOf(arg, isString, cty.Value.AsString)
			}
			wanted = "a list of numbers or a list of labels in quotes, with no mixing"
		case name == "values" || name == "edges":
			d.Values, ok = numberList(arg)
			wanted = "a list of numbers"
		case name == "weights":
			d.Weights, ok = numberList(arg)
			wanted = "a list of numbers"
		case name == "dist":
			var inner stages.Distribution
			inner, ok = asDistribution(arg)
			d.Of, wanted = &inner, "a distribution"
		case family == "truncated" && arg.IsNull():
			if d.Open != "" {
				return *d.Of, nil
			}
			d.Open, ok = name, true
		default:
			if ok = isNumber(arg); ok {
				d.Params = append(d.Params, float(arg))
			}
		}
		if !ok {
			return d, errors.New("In " + signature(family) + ", " + name + " must be " + wanted + ", but this is " + describe(arg))
		}
	}
	if labels != nil {
		return stages.LabelledDistribution(labels, d.Weights)
	}
	return d, nil
}

// distributionFromMoments reads { mean, sd } or { mean, cov }.
func distributionFromMoments(family string, given map[string]cty.Value) (d stages.Distribution, err error) {
	// Whether the family has this form at all comes before how it is spelt.
	if _, err := stages.DistributionFromMoments(family, 1, 1); err != nil {
		return d, fmt.Errorf("%w Or write %s", err, signature(family))
	}
	forms := fmt.Sprintf("Write %s({ mean = ..., sd = ... }), or give cov, which is sd / mean, in place of sd. Or write %s", family, signature(family))
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if key != "mean" && key != "sd" && key != "cov" {
			return d, fmt.Errorf("%s takes no %q in braces. %s", family, abridge(key), forms)
		}
		if !isNumber(given[key]) {
			return d, fmt.Errorf("In %s({ ... }), %s must be a number, but this is %s", family, key, describe(given[key]))
		}
	}
	mean, hasMean := given["mean"]
	if !hasMean || len(given) != 2 {
		return d, fmt.Errorf("%s needs mean, and one of sd and cov. %s", family, forms)
	}
	sd := given["sd"]
	if cov, ok := given["cov"]; ok {
		if float(cov) <= 0 || float(mean) == 0 {
			return d, fmt.Errorf("cov is sd / |mean|, so it needs a mean other than 0 and a value above 0, but this has mean = %s and cov = %s. "+
				"Change them, or give sd", render(mean), render(cov))
		}
		// In decimals, so that cov = 0.12 of 30000 gives the same key as sd = 3600.
		sd = cov.Multiply(mean.Absolute())
	}
	return stages.DistributionFromMoments(family, float(mean), float(sd))
}

// openInfiniteBounds puts null in place of the inf and -inf of truncated(dist, -inf, inf).
// The word means nothing elsewhere, since no value may be infinite.
func openInfiniteBounds(e hclsyntax.Expression, bound bindings) {
	if _, taken := bound["inf"]; taken {
		return
	}
	for _, call := range callsIn(e) {
		if call.Name != "truncated" || len(call.Args) != 3 {
			continue
		}
		words := map[int]hclsyntax.Expression{2: call.Args[2]}
		if minus, ok := call.Args[1].(*hclsyntax.UnaryOpExpr); ok && minus.Op == hclsyntax.OpNegate {
			words[1] = minus.Val
		}
		for i, word := range words {
			// Variables leaves out an inf that a for expression declares.
			isFree := func(r hcl.Traversal) bool { return r.SourceRange() == word.Range() }
			if hcl.ExprAsKeyword(word) == "inf" && slices.ContainsFunc(e.Variables(), isFree) {
				call.Args[i] = &hclsyntax.LiteralValueExpr{Val: cty.NullVal(cty.DynamicPseudoType), SrcRange: call.Args[i].Range()}
			}
		}
	}
}
