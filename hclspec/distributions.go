package hclspec

import (
	"errors"
	"strings"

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
	if arity := distributionArity(family); len(args) < arity.Min || len(args) > arity.Max {
		return d, errors.New("Write " + signature(family))
	}
	var labels []string
	for i, arg := range args {
		var ok bool
		wanted := "a number"
		switch {
		case family == "discrete" && i == 0:
			if d.Values, ok = numberList(arg); !ok {
				labels, ok = listOf(arg, isString, cty.Value.AsString)
			}
			wanted = "a list of numbers or a list of labels in quotes, with no mixing"
		case family == "discrete":
			d.Weights, ok = numberList(arg)
			wanted = "a list of numbers"
		case family == "truncated" && i == 0:
			var inner stages.Distribution
			inner, ok = asDistribution(arg)
			d.Of, wanted = &inner, "a distribution"
		default:
			if ok = isNumber(arg); ok {
				d.Params = append(d.Params, float(arg))
			}
		}
		if !ok {
			return d, errors.New("In " + signature(family) + ", " + distributions[family][i] + " must be " + wanted + ", but this is " + describe(arg))
		}
	}
	if labels != nil {
		return stages.LabelledDistribution(labels, d.Weights)
	}
	return d, nil
}
