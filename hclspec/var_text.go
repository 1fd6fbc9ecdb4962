package hclspec

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/zclconf/go-cty/cty"
)

// readVar reads the text of a --var as a value of the same type as like. If
// like is null, the text is a value if it reads as one, and a string otherwise.
func readVar(text string, like cty.Value) (cty.Value, bool) {
	if len(text) > maxFileBytes || !utf8.ValidString(text) {
		return cty.NilVal, false
	}
	v, ok := readLiteral(text)
	switch {
	case ok && like.IsNull():
		return v, true
	case like.IsNull():
		return cty.StringVal(text), true
	case like.Type() == cty.String && (!ok || v.Type() != cty.String):
		return cty.StringVal(text), true
	case isList(like) && !strings.HasPrefix(strings.TrimSpace(text), "[") && (!ok || !isList(v)):
		return readCommaList(text, like)
	}
	return v, ok && sameType(v, like)
}

// readCommaList reads "bottom,top", which needs no quoting in a shell.
func readCommaList(text string, like cty.Value) (cty.Value, bool) {
	item := cty.NullVal(cty.DynamicPseudoType)
	if like.LengthInt() > 0 && ofOneType(like) {
		item = like.AsValueSlice()[0]
	}
	var items []cty.Value
	for part := range strings.SplitSeq(text, ",") {
		part = strings.TrimSpace(part)
		if part == "" {
			return cty.NilVal, false
		}
		v, ok := readVar(part, item)
		if !ok {
			return cty.NilVal, false
		}
		items = append(items, v)
	}
	return cty.TupleVal(items), true
}

// readLiteral evaluates text as an expression in a file of its own, so that
// the limits of a file apply to it.
func readLiteral(text string) (cty.Value, bool) {
	text = strings.TrimSpace(text)
	if x, err := strconv.ParseFloat(text, 64); err == nil && !outOfRange(text) && !math.IsNaN(x) && !math.IsInf(x, 0) {
		if v, err := cty.ParseNumberVal(text); err == nil {
			return v, true // a shell user may write .5 or +1
		}
	}
	l := newLoader(&source{text: "value = " + text + "\n"}, Options{})
	body := l.parse()
	if body == nil || len(body.Attributes) != 1 || len(body.Blocks) > 0 {
		return cty.NilVal, false
	}
	return l.eval(body.Attributes["value"].Expr, nil)
}

func sameType(v, like cty.Value) bool {
	switch {
	case like.IsNull():
		return true
	case v.IsNull():
		return false
	case isList(like) && isList(v):
		if like.LengthInt() == 0 || !ofOneType(like) {
			return true
		}
		item := like.AsValueSlice()[0]
		return !slices.ContainsFunc(v.AsValueSlice(), func(v cty.Value) bool { return !sameType(v, item) })
	}
	return isMap(like) && isMap(v) || v.Type().Equals(like.Type())
}

// ofOneType reports whether all items of a list have one type.
func ofOneType(list cty.Value) bool {
	items := list.AsValueSlice()
	return !slices.ContainsFunc(items, func(v cty.Value) bool { return !v.Type().Equals(items[0].Type()) })
}
