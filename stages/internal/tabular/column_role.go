package tabular

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

var (
	indexName   = regexp.MustCompile(`^(unnamed:\d+(\.\d+)?|level_0|%?eval_id|interface)$`)
	dateName    = regexp.MustCompile(`^(run_?)?(date|datum|date_?time|time_?stamp)$`)
	counterName = regexp.MustCompile(`^(run|case|sample|trial|test|row|iter|iteration|eval|experiment|exp|sim|simulation|design|point|obs|job)?` +
		`[-_.]?(id|no|nr|num|number|index|idx|#)?\.?$`)
)

// NotAnInput says why a column is no input unless the user names it, or returns "".
func (c *Column) NotAnInput() string {
	switch {
	case c.numbers+c.words.count+c.formulas.count == 0:
		return "empty"
	case indexName.MatchString(foldName(c.Header)), c.Header == "" && !c.table.Headerless && c.isFirst():
		return "an index"
	case dateName.MatchString(c.spellings[2]):
		return "a date"
	case c.isTime() && !c.IsText():
		return "a date or a time"
	case c.IsText():
		return "text"
	case c.words.count > 0 || c.numbers == 0:
		return "" // Numbers will report the bad cell
	case c.IsConstant():
		return "constant"
	case c.isCounter():
		return "a run counter"
	}
	return ""
}

// isFirst reports whether no named column stands to the left of this one.
func (c *Column) isFirst() bool {
	return !slices.ContainsFunc(c.table.Columns[:c.position], func(left *Column) bool { return left.Header != "" })
}

// Values returns the numbers, with NaN for every other cell. The caller must not change them.
func (c *Column) Values() []float64 { return c.values }

// IsConstant reports whether all the column's numbers are equal.
func (c *Column) IsConstant() bool {
	first := slices.IndexFunc(c.values, func(v float64) bool { return !math.IsNaN(v) })
	return !slices.ContainsFunc(c.values, func(v float64) bool { return !math.IsNaN(v) && v != c.values[first] })
}

func (c *Column) isWhole() bool {
	return !slices.ContainsFunc(c.values, func(v float64) bool { return !math.IsNaN(v) && v != math.Trunc(v) })
}

// isCounter recognises whole numbers that have a name such as "run" and seldom
// repeat, or that number many rows in order from 0 or 1.
func (c *Column) isCounter() bool {
	const manyRows = 20
	if !c.isWhole() {
		return false
	}
	if c.Header != "" && counterName.MatchString(foldName(c.Header)) {
		return 3*len(slices.Compact(slices.Sorted(slices.Values(c.values)))) > len(c.values)
	}
	for i, v := range c.values {
		if v != c.values[0]+float64(i) {
			return false
		}
	}
	return len(c.values) >= manyRows && (c.values[0] == 0 || c.values[0] == 1)
}

// IsGradientOf recognises headers such as dLift_dx, dLift/dx and, beside x01, dlift01.
func (c *Column) IsGradientOf(output string) bool {
	rest, ok := strings.CutPrefix(foldName(c.Header), "d"+foldName(WithoutUnit(output)))
	if !ok || rest == "" {
		return false
	}
	return slices.ContainsFunc(c.table.Columns, func(input *Column) bool {
		name := input.spellings[2]
		return strings.TrimLeft(rest, "_/") == "d"+name || rest == Suffix(name) && name[0] != 'd'
	})
}

// Suffix returns the digits that end a name.
func Suffix(name string) string { return name[len(strings.TrimRight(name, "0123456789")):] }
