package hclspec

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
)

// bounded guards a function whose result or work can far exceed its arguments.
// The meter would only notice afterwards. size estimates it in the meter's units.
func bounded(f function.Function, size func(args []cty.Value) float64) function.Function {
	return function.New(&function.Spec{
		Params:   f.Params(),
		VarParam: f.VarParam(),
		Type:     function.StaticReturnType(cty.DynamicPseudoType),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			if size(args) > maxResult {
				return cty.NilVal, fmt.Errorf("it would take more than %d items or steps; give it less to work on", maxResult)
			}
			return f.Call(args)
		},
	})
}

func productSize(args []cty.Value) float64 {
	size := float64(len(args))
	if slices.ContainsFunc(args, func(v cty.Value) bool { return v.Type().IsSetType() }) {
		size = setUnits // the product is a set too
	}
	for _, arg := range args {
		if isList(arg) {
			size *= float64(max(1, arg.LengthInt()))
		}
	}
	return size
}

func setSize(args []cty.Value) (size float64) {
	for _, arg := range args {
		if isList(arg) {
			size += float64(setUnits * arg.LengthInt())
		}
	}
	return size
}

func distinctSize(args []cty.Value) float64 {
	return float64(args[0].LengthInt()) * float64(weight(args[0])) / 20
}

// wideVerb has a width or a precision of 1000 or more.
var wideVerb = regexp.MustCompile(`%[^a-zA-Z%]*[0-9]{4}`)

func formatSize(args []cty.Value) float64 {
	format := strings.ReplaceAll(args[0].AsString(), "%%", "")
	if wideVerb.MatchString(format) {
		return math.Inf(1)
	}
	return float64(strings.Count(format, "%")) * float64(weight(args[1:]...)+1000/bytesPerUnit)
}

func joinSize(args []cty.Value) float64 {
	return float64(weight(args[0])) * float64(weight(args[1:]...))
}

func replaceSize(args []cty.Value) float64 {
	return float64(strings.Count(args[0].AsString(), args[1].AsString())) * float64(weight(args[2]))
}

func splitSize(args []cty.Value) float64 {
	return float64(strings.Count(args[1].AsString(), args[0].AsString()))
}
