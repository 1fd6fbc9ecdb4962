package hclspec

import (
	"math"
	"math/big"
	"reflect"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

// A reference is a stage or a model as a value in an expression.
type reference struct {
	target  stages.Setting
	address string
	// block, key and index are set for an instance of for_each.
	block, key string
	index      int
}

var (
	// Stages and models share a type, so that one conditional or map can hold both.
	referenceType = cty.CapsuleWithOps("reference", reflect.TypeFor[reference](), &cty.CapsuleOps{
		RawEquals: func(a, b any) bool { return a.(*reference).address == b.(*reference).address },
		HashKey:   func(v any) string { return v.(*reference).address },
	})
	distributionType = cty.CapsuleWithOps("distribution", reflect.TypeFor[stages.Distribution](), &cty.CapsuleOps{
		RawEquals: reflect.DeepEqual,
		HashKey:   func(v any) string { return v.(*stages.Distribution).String() },
	})
)

func referenceVal(r reference) cty.Value { return cty.CapsuleVal(referenceType, &r) }

func asReference(v cty.Value) (reference, bool) {
	if v.IsNull() || !v.Type().Equals(referenceType) {
		return reference{}, false
	}
	return *v.EncapsulatedValue().(*reference), true
}

func asDistribution(v cty.Value) (stages.Distribution, bool) {
	if v.IsNull() || !v.Type().Equals(distributionType) {
		return stages.Distribution{}, false
	}
	return *v.EncapsulatedValue().(*stages.Distribution), true
}

func isList(v cty.Value) bool {
	return !v.IsNull() && (v.Type().IsTupleType() || v.Type().IsListType() || v.Type().IsSetType())
}

func isMap(v cty.Value) bool {
	return !v.IsNull() && (v.Type().IsObjectType() || v.Type().IsMapType())
}

func isNumber(v cty.Value) bool { return !v.IsNull() && v.Type() == cty.Number }

func isString(v cty.Value) bool { return !v.IsNull() && v.Type() == cty.String }

// listOf converts the items of a list, if all are of the sort wanted.
func listOf[T any](v cty.Value, wanted func(cty.Value) bool, convert func(cty.Value) T) ([]T, bool) {
	if !isList(v) {
		return nil, false
	}
	items := []T{}
	for _, item := range v.AsValueSlice() {
		if !wanted(item) {
			return nil, false
		}
		items = append(items, convert(item))
	}
	return items, true
}

func numberList(v cty.Value) ([]float64, bool) { return listOf(v, isNumber, float) }

func float(v cty.Value) float64 {
	x, _ := v.AsBigFloat().Float64()
	return x
}

// describe names a value in a message.
func describe(v cty.Value) string {
	switch {
	case v.IsNull():
		return "null"
	case isList(v):
		return "a list"
	case isMap(v):
		return "a map"
	case v.Type() == cty.Number:
		return "the number " + render(v)
	case v.Type() == cty.String:
		return "the text " + strconv.Quote(abridge(v.AsString()))
	case v.Type().Equals(distributionType):
		return "a distribution"
	}
	return render(v)
}

// render writes a value in HCL syntax, on one line.
func render(v cty.Value) string {
	if r, ok := asReference(v); ok {
		return r.address
	}
	if d, ok := asDistribution(v); ok {
		return d.String()
	}
	var items []string
	switch {
	case isList(v):
		for _, item := range v.AsValueSlice() {
			items = append(items, render(item))
		}
		return "[" + strings.Join(items, ", ") + "]"
	case isMap(v):
		for key, item := range v.Elements() {
			items = append(items, renderKey(key)+" = "+render(item))
		}
		return "{" + strings.Join(items, ", ") + "}"
	case !v.IsNull() && v.Type() == cty.Number:
		return renderNumber(v)
	}
	return string(hclwrite.TokensForValue(v).Bytes())
}

func renderKey(key cty.Value) string {
	if name := key.AsString(); hclsyntax.ValidIdentifier(name) && name != "for" {
		return name
	}
	return render(key)
}

// renderNumber avoids exponents where it can, as HCL does when it turns a number
// into a key: filter.tail[0.00001] must find the instance made from that number.
func renderNumber(v cty.Value) string {
	if n, accuracy := v.AsBigFloat().Int64(); accuracy == big.Exact {
		return strconv.FormatInt(n, 10)
	}
	x := float(v)
	if size := math.Abs(x); size < 1e-20 || size > 1e20 {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
