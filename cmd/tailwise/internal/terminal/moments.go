package terminal

import (
	"cmp"
	"math"
	"slices"
)

// momentHints say how to read a contribution, by method.
var momentHints = map[string]string{
	"skewness": "A positive contribution points to the top tail, a negative one to the bottom.",
	"kurtosis": "A positive contribution adds weight to the tails.",
}

// leastFullBar keeps the rounding errors of a symmetric output from filling the bars.
const leastFullBar = 0.1

// moment lays out skewness or kurtosis indices. The bars show the contributions,
// which keep their sign and stay defined when the moment is 0.
func (s *Screen) moment(f finding, method string) []string {
	phrases, done := facts(f, fact{"mean", "mean %s", general}, fact{"variance", "variance %s", general}, fact{method, method + " %s", share})
	s.indented(2, series(phrases))

	unit := momentUnit(f, method)
	var rows []ranked
	for _, input := range f.result.Get("contributions", "total").Keys() {
		total, _ := f.result.Get("contributions", "total", input).Float()
		first, _ := f.result.Get("contributions", "first", input).Float()
		rows = append(rows, ranked{input, rounded(max(math.Abs(total), math.Abs(first)) / unit), rounded(total / unit)})
	}
	contribution := func(v float64) string {
		if rounded(v/unit) == 0 {
			return "0"
		}
		return brief(v)
	}
	shown, folded := fold(rank(rows), negligibleIndex, f.full)
	fullBar := leastFullBar
	for _, row := range shown {
		fullBar = max(fullBar, math.Abs(row.value))
	}
	t := &table{header: []string{"input", "first", "total", "contribution"}}
	t.signed = slices.ContainsFunc(shown, func(row ranked) bool { return row.value < 0 }) || method == "skewness"
	for _, row := range shown {
		t.add(row.name, estimate(f.result, share, "first", row.name), estimate(f.result, share, "total", row.name),
			estimate(f.result, contribution, "contributions", "total", row.name))
		t.bars = append(t.bars, row.value/fullBar)
	}
	if len(shown) > 0 {
		s.table(2, t)
	}
	s.folded(folded, "with negligible contributions")
	s.interactions(f)
	s.groups(f)
	s.line(span{faint, "  " + momentHints[method]})
	return append(done, "method", "first", "total", "second", "higher", "groups", "contributions")
}

// momentUnit is the power of the standard deviation that makes a contribution a pure number.
func momentUnit(f finding, method string) float64 {
	variance, _ := f.result.Get("variance").Float()
	unit := variance * variance
	if method == "skewness" {
		unit = variance * math.Sqrt(variance)
	}
	return cmp.Or(unit, 1)
}
