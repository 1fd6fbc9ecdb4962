package hclspec

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
)

// A meter counts the work of evaluating a file. Loops in loops, or locals that
// each double the last, can make a few lines cost any amount of time or memory.
type meter struct {
	spent    int
	reported bool
}

func (m *meter) spend(units int) bool {
	m.spent += units
	return m.spent <= maxWork
}

// spend reports the first place at which the file's work is used up.
func (l *loader) spend(units int, at hcl.Range) bool {
	if l.meter.spend(units) {
		return true
	}
	if !l.meter.reported {
		l.meter.reported = true
		l.errorf(at, "Too much to evaluate",
			"The study's expressions take more than %d steps to work out. Use shorter lists and fewer loops inside loops.", maxWork)
	}
	return false
}

const (
	bytesPerUnit = 16
	// fractionUnits reflects that cty compares fractions through their digits.
	fractionUnits = 10
	// setUnits multiplies the weight of the items of a set, which cty sorts whenever it is read.
	setUnits = 100
	// distributionUnits pays for checking a distribution, which may integrate it.
	distributionUnits = 200
)

// hugeNumberText is text that cty would take minutes to use as a number.
var hugeNumberText = regexp.MustCompile(`^[+-]?[0-9.]+[eEpP][+-]?0*[1-9][0-9]{3,}$`)

// weigh spends about one unit for each part of a value, and stops when the work
// is used up. It returns false if the value holds a number that float64 cannot.
// In an operand, text may be taken for a number and counts as one.
func (m *meter) weigh(v cty.Value, operand bool) bool {
	switch {
	case !m.spend(1) || !v.IsKnown() || v.IsNull():
	case v.Type() == cty.String:
		m.spend(len(v.AsString()) / bytesPerUnit)
		return !operand || !hugeNumberText.MatchString(v.AsString())
	case v.Type() == cty.Number:
		exact := v.AsBigFloat()
		if !exact.IsInt() {
			m.spend(fractionUnits)
		}
		x, _ := exact.Float64()
		return !math.IsInf(x, 0) && (x != 0 || exact.Sign() == 0)
	case v.CanIterateElements():
		return m.weighItems(v, operand)
	}
	return true
}

func (m *meter) weighItems(v cty.Value, operand bool) bool {
	// To find the common type of n items, cty compares every pair.
	if n := v.LengthInt(); !m.spend(n * n / 256) {
		return true
	}
	before := m.spent
	for key, item := range v.Elements() {
		if isMap(v) {
			m.spend(len(key.AsString()) / bytesPerUnit)
		}
		if !m.weigh(item, operand) {
			return false
		}
	}
	if v.Type().IsSetType() && m.spend(0) {
		m.spend((setUnits - 1) * (m.spent - before))
	}
	return true
}

// weight returns what weigh would spend on values.
func weight(values ...cty.Value) int {
	var m meter
	for _, v := range values {
		m.weigh(v, false)
	}
	return m.spent
}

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

// Limits that turn a runaway file into a quick refusal. docs/reference/language.md lists them.
const (
	maxFileBytes  = 1 << 20
	maxNesting    = 100    // brackets, quotes and template parts inside each other
	maxChain      = 20_000 // operators in one expression
	maxNumberText = 100    // characters of a number
	maxNameBytes  = 100
	maxStages     = 10_000 // instances of for_each included
	maxReplicates = 1000
	maxTasks      = 500_000 // stages times replicates
	maxErrors     = 200
	maxRange      = 4096 // numbers from one call of range

	// maxWork bounds the evaluation of a whole file, and maxResult what one
	// function call may build, in the units of weigh.
	maxWork   = 3_000_000
	maxResult = 100_000
)
