package hclspec

import (
	"math"
	"regexp"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"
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
