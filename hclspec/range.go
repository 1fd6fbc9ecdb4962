package hclspec

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
)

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
