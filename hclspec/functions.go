package hclspec

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"unicode/utf8"

	"github.com/hashicorp/hcl/v2/ext/tryfunc"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/tailwise-uq/tailwise/stages"
)

var formulaFunctions = stages.FormulaFunctions()

// functions are those of constant expressions. None reads the clock, the
// environment or a file, since keys must follow from the study's text.
var functions = func() map[string]function.Function {
	table := map[string]function.Function{
		"can":             tryfunc.CanFunc,
		"chunklist":       stdlib.ChunklistFunc,
		"coalesce":        stdlib.CoalesceFunc,
		"compact":         stdlib.CompactFunc,
		"concat":          stdlib.ConcatFunc,
		"contains":        stdlib.ContainsFunc,
		"distinct":        bounded(stdlib.DistinctFunc, distinctSize),
		"element":         stdlib.ElementFunc,
		"flatten":         stdlib.FlattenFunc,
		"format":          bounded(stdlib.FormatFunc, formatSize),
		"join":            bounded(stdlib.JoinFunc, joinSize),
		"keys":            stdlib.KeysFunc,
		"length":          lengthFunction,
		"lookup":          stdlib.LookupFunc,
		"lower":           stdlib.LowerFunc,
		"merge":           stdlib.MergeFunc,
		"range":           rangeFunction,
		"replace":         bounded(stdlib.ReplaceFunc, replaceSize),
		"reverse":         stdlib.ReverseListFunc,
		"setintersection": bounded(stdlib.SetIntersectionFunc, setSize),
		"setproduct":      bounded(stdlib.SetProductFunc, productSize),
		"setsubtract":     bounded(stdlib.SetSubtractFunc, setSize),
		"setunion":        bounded(stdlib.SetUnionFunc, setSize),
		"slice":           stdlib.SliceFunc,
		"sort":            stdlib.SortFunc,
		"split":           bounded(stdlib.SplitFunc, splitSize),
		"substr":          stdlib.SubstrFunc,
		"tobool":          stdlib.MakeToFunc(cty.Bool),
		"tolist":          stdlib.MakeToFunc(cty.List(cty.DynamicPseudoType)),
		"tomap":           stdlib.MakeToFunc(cty.Map(cty.DynamicPseudoType)),
		"tonumber":        stdlib.MakeToFunc(cty.Number),
		"toset":           bounded(stdlib.MakeToFunc(cty.Set(cty.DynamicPseudoType)), setSize),
		"tostring":        stdlib.MakeToFunc(cty.String),
		"trimspace":       stdlib.TrimSpaceFunc,
		"try":             tryfunc.TryFunc,
		"upper":           stdlib.UpperFunc,
		"values":          stdlib.ValuesFunc,
		"zipmap":          stdlib.ZipmapFunc,
	}
	for name, arity := range formulaFunctions {
		table[name] = mathFunction(name, arity)
	}
	// Outside formulas, gamma is the distribution.
	for family := range distributions {
		table[family] = distributionFunction(family)
	}
	return table
}()

// lengthFunction also takes objects and strings, which cty's does not.
var lengthFunction = function.New(&function.Spec{
	Params: []function.Parameter{{Name: "value", Type: cty.DynamicPseudoType}},
	Type:   function.StaticReturnType(cty.Number),
	Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
		switch v := args[0]; {
		case isList(v) || isMap(v):
			return cty.NumberIntVal(int64(v.LengthInt())), nil
		case v.Type() == cty.String:
			return cty.NumberIntVal(int64(utf8.RuneCountInString(v.AsString()))), nil
		}
		return cty.NilVal, fmt.Errorf("it takes a list, a map or text, not %s", describe(args[0]))
	},
})

// mathFunction gives a constant expression the same value that a formula would get.
func mathFunction(name string, arity stages.Arity) function.Function {
	return function.New(&function.Spec{
		VarParam: &function.Parameter{Name: "number", Type: cty.DynamicPseudoType},
		Type:     function.StaticReturnType(cty.Number),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			call, err := mathCall(name, arity, args)
			if err != nil {
				return cty.NilVal, err
			}
			x, err := stages.Constant(call)
			if err != nil {
				return cty.NilVal, err
			}
			if math.IsNaN(x) || math.IsInf(x, 0) {
				return cty.NilVal, fmt.Errorf("%s is %v, not a finite number", abridge(call.String()), x)
			}
			// Through its shortest digits, so that max(0.1, 0) equals 0.1 and makes the same key.
			return cty.ParseNumberVal(strconv.FormatFloat(x, 'g', -1, 64))
		},
	})
}

func mathCall(name string, arity stages.Arity, args []cty.Value) (*stages.Expr, error) {
	call := &stages.Expr{Op: name}
	for _, arg := range args {
		items := []cty.Value{arg}
		if arity.Max == math.MaxInt && isList(arg) {
			items = arg.AsValueSlice()
		}
		for _, item := range items {
			if !isNumber(item) {
				return nil, fmt.Errorf("it takes numbers, not %s", describe(item))
			}
			call.Args = append(call.Args, &stages.Expr{Value: float(item)})
		}
	}
	if empty, ok := emptyFolds[name]; ok && len(args) > 0 && len(call.Args) == 0 {
		return &stages.Expr{Value: empty}, nil
	}
	return call, arityError(name, arity, len(call.Args))
}

// rangeFunction counts in exact decimals. cty's adds up a rounded step, so that
// range(0, 1, 0.1) can take in its limit.
var rangeFunction = function.New(&function.Spec{
	VarParam: &function.Parameter{Name: "number", Type: cty.Number},
	Type:     function.StaticReturnType(cty.List(cty.Number)),
	Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
		start, limit, step, err := rangeBounds(args)
		if err != nil {
			return cty.NilVal, err
		}
		var items []cty.Value
		for x := start; limit.Cmp(x) == step.Sign(); x.Add(x, step) {
			if len(items) == maxRange {
				return cty.NilVal, fmt.Errorf("it can give at most %d numbers", maxRange)
			}
			items = append(items, cty.NumberVal(new(big.Float).SetPrec(literalBits).SetRat(x)))
		}
		if len(items) == 0 {
			return cty.ListValEmpty(cty.Number), nil
		}
		return cty.ListVal(items), nil
	},
})

// literalBits is the precision that cty gives to a number in a file.
const literalBits = 512

func rangeBounds(args []cty.Value) (start, limit, step *big.Rat, err error) {
	var numbers []*big.Rat
	for _, arg := range args {
		number, ok := new(big.Rat).SetString(render(arg))
		if !ok {
			return nil, nil, nil, errors.New("it takes finite numbers")
		}
		numbers = append(numbers, number)
	}
	if len(numbers) == 1 {
		numbers = []*big.Rat{new(big.Rat), numbers[0]}
	}
	if len(numbers) == 2 {
		direction := int64(1)
		if numbers[1].Cmp(numbers[0]) < 0 {
			direction = -1
		}
		numbers = append(numbers, big.NewRat(direction, 1))
	}
	if len(numbers) != 3 || numbers[2].Sign() == 0 {
		return nil, nil, nil, errors.New("write range(limit), range(start, limit) or range(start, limit, step), with a step other than 0")
	}
	return numbers[0], numbers[1], numbers[2], nil
}
