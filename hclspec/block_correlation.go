package hclspec

import (
	"maps"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/tailwise-uq/tailwise/stages"
)

func (l *loader) declareCorrelation(b *hclsyntax.Block) {
	for _, first := range l.correlations {
		if len(b.Labels) > 0 && slices.Equal(b.Labels, first.Labels) {
			l.duplicate(b.DefRange(), "The correlation "+b.Labels[0], first.DefRange())
		}
	}
	l.correlations = append(l.correlations, b)
}

// correlate adds the correlation blocks to a scope, and checks them together.
func (l *loader) correlate(scope *stages.Scope) {
	for _, b := range l.correlations {
		c, ok := l.correlation(b)
		scope.Correlations, scope.Invalid = append(scope.Correlations, c), scope.Invalid || !ok
	}
	if scope.Invalid {
		return
	}
	problems := scope.CheckCorrelations()
	for _, i := range slices.Sorted(maps.Keys(problems)) {
		l.errorf(rangeOf(l.correlations[i], problems[i].Attribute), problems[i].Summary, "%s", problems[i].Detail)
		scope.Invalid = true
	}
}

func (l *loader) correlation(b *hclsyntax.Block) (c stages.Correlation, ok bool) {
	reports := l.reports
	l.checkBody(b, []string{"inputs", "rank", "matrix"})
	if b.Body.Attributes["inputs"] == nil && l.reports == reports {
		l.errorf(b.DefRange(), "Missing attribute", `A correlation needs its inputs, as in inputs = ["a", "b"].`)
	}
	c.Inputs, c.Matrix = l.texts(b, "inputs"), l.matrix(b)
	if v, given := l.optional(b, "rank"); given && isNumber(v) {
		c.Rank = new(float(v))
	} else if given {
		l.errorf(rangeOf(b, "rank"), "Wrong type of value", "rank takes a number between -1 and 1, but this is %s.", describe(v))
	}
	return c, l.reports == reports && l.evaluates(b)
}

func (l *loader) matrix(b *hclsyntax.Block) [][]float64 {
	v, ok := l.optional(b, "matrix")
	if !ok {
		return nil
	}
	rows := [][]float64{}
	if ok = isList(v); ok {
		for _, item := range v.AsValueSlice() {
			row, sound := numberList(item)
			rows, ok = append(rows, row), ok && sound
		}
	}
	if !ok {
		l.errorf(rangeOf(b, "matrix"), "Matrix of the wrong shape", "matrix takes a list of rows of numbers, such as [[1, 0.6], [0.6, 1]].")
	}
	return rows
}
