package hclspec

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

type builtInput struct {
	stages.Input
	block *hclsyntax.Block
	// fixed is nil unless the input has a value. A label is then the only one of its Distribution.
	fixed *stages.FixedInput
}

func (l *loader) declareInput(b *hclsyntax.Block) {
	switch n := len(l.declared["input"]); {
	case n == stages.MaxInputs:
		l.errorf(b.DefRange(), "Too many inputs", "A study may have at most %d inputs. Put those that matter least in locals.", stages.MaxInputs)
		fallthrough
	case n > stages.MaxInputs:
		l.declareBroken("input", b.Labels[0])
	default:
		l.declare("input", b.Labels[0], b.DefRange(), func() (cty.Value, bool) { return cty.NilVal, l.input(b) })
	}
}

func (l *loader) input(b *hclsyntax.Block) bool {
	named := l.checkFormulaName(b.Labels[0], b.LabelRanges[0])
	meant := l.checkBody(b, []string{"distribution", "value", "unit", "description", "group", "drawn_as"})
	input := stages.Input{Name: b.Labels[0], Unit: l.text(b, "unit"), Description: l.text(b, "description"), Group: l.group(b), DrawnAs: l.text(b, "drawn_as")}
	reports := l.reports
	if v, given := l.optional(b, "value"); given {
		return l.fixedInput(b, input, v) && named
	} else if l.reports > reports || b.Body.Attributes["value"] != nil && !l.evaluates(b) {
		return false
	}
	a := l.require(b, "distribution", "uniform(0, 1)", meant)
	if a == nil {
		return false
	}
	v, ok := l.eval(a.Expr, nil)
	if !ok {
		return false
	}
	if input.Distribution, ok = asDistribution(v); !ok {
		l.errorf(a.Expr.Range(), "Not a distribution",
			"distribution takes a call such as uniform(0, 1), without quotes, but this is %s. To hold the input fixed, write value in place of distribution.", describe(v))
		return false
	}
	if len(a.Expr.Variables()) == 0 {
		l.study.Written[input.Name] = l.study.source.oneLine(a.Expr.Range())
	}
	l.study.Inputs = append(l.study.Inputs, input)
	l.inputs[input.Name] = builtInput{Input: input, block: b}
	return named
}

func (l *loader) fixedInput(b *hclsyntax.Block, input stages.Input, v cty.Value) bool {
	fixed, at := stages.FixedInput{Unit: input.Unit, Description: input.Description}, rangeOf(b, "value")
	fixed.Name = input.Name
	_, isDistribution := asDistribution(v)
	switch _, both := l.optional(b, "distribution"); {
	case both:
		l.errorf(at, "Both value and distribution", "Give value to hold the input fixed or distribution to let it vary, and remove the other or set it to null.")
		return false
	case isDistribution:
		l.errorf(at, "Distribution as a value", "value holds an input fixed. To let it vary, write distribution in place of value.")
		return false
	case isNumber(v) && !math.IsInf(float(v), 0):
		fixed.Value = float(v)
	case isString(v):
		var err error
		fixed.Label = v.AsString()
		if input.Distribution, err = stages.LabelledDistribution([]string{fixed.Label}, nil); err == nil {
			err = stages.CheckDistribution(input.Distribution)
		}
		if err != nil {
			l.errorf(at, "Invalid label", "%s", sentence(err.Error()))
			return false
		}
	default:
		l.errorf(at, "Wrong type of value", "value takes a finite number or a label in quotes, but this is %s.", describe(v))
		return false
	}
	l.study.Fixed = append(l.study.Fixed, fixed)
	l.inputs[input.Name] = builtInput{input, b, &fixed}
	return true
}

// nameOrValue returns what a name stands for in a formula: itself, or the number of a fixed input.
func (l *loader) nameOrValue(name string) *stages.Expr {
	if fixed := l.inputs[name].fixed; fixed != nil {
		return &stages.Expr{Value: fixed.Value}
	}
	return &stages.Expr{Name: name}
}

// scope builds the inputs, which every stage depends on. It returns nil if an
// input depends on the stage that asks.
func (l *loader) scope() *stages.Scope {
	if l.inputScope != nil {
		return l.inputScope
	}
	inputs := l.declared["input"]
	if i := slices.IndexFunc(inputs, func(n *node) bool { return n.started && !n.finished }); i >= 0 {
		l.reportCycle(inputs[i], inputs[i].at)
		return nil
	}
	ok := l.resolveAll(inputs)
	l.checkGroups()
	scope := &stages.Scope{Inputs: l.study.Inputs, Fixed: l.study.Fixed, Dir: filepath.Dir(l.source.path), Memo: l.options.Memo, Invalid: !ok}
	// A node of its own finds a correlation that refers to a stage.
	if l.copula == nil {
		l.copula = &node{address: "correlation", build: func() (cty.Value, bool) {
			l.correlate(scope)
			l.constrain(scope)
			return cty.NilVal, true
		}}
		if blocks := slices.Concat(l.correlations, l.constraints); len(blocks) > 0 {
			l.copula.at = blocks[0].DefRange()
		}
	}
	if l.resolve(l.copula, l.copula.at) {
		l.inputScope = scope
	}
	return l.inputScope
}

// group returns an input's group, or "" if it has none or a wrong one.
func (l *loader) group(b *hclsyntax.Block) string {
	name := l.text(b, "group")
	if name != "" && (len(name) > maxNameBytes || !hclsyntax.ValidIdentifier(name)) {
		l.errorf(rangeOf(b, "group"), "Invalid group",
			"%q cannot be a group's name. Start with a letter, go on with letters, digits or underscores, and use at most %d bytes.", abridge(name), maxNameBytes)
		return ""
	}
	return name
}

// checkGroups refuses a group with the name of an input outside it, since results
// list an input of no group under its own name.
func (l *loader) checkGroups() {
	reported := map[string]bool{}
	for _, input := range l.study.Inputs {
		if namesake, ok := l.inputs[input.Group]; ok && namesake.Group != input.Group && !reported[input.Group] {
			reported[input.Group] = true
			l.errorf(rangeOf(l.inputs[input.Name].block, "group"), "Group has an input's name",
				"%s is an input outside this group, so results could not tell the two apart. Rename the group, or put %[1]s in it.", input.Group)
		}
	}
}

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
	for i := 0; i < len(scope.Correlations) && !scope.Invalid; i++ {
		l.study.Dependence = append(l.study.Dependence, correlatedPairs(scope.Correlations[i])...)
	}
}

// correlatedPairs has a sentence for each correlation that is not 0.
func correlatedPairs(c stages.Correlation) (sentences []string) {
	measure := "rank"
	if c.Pearson {
		measure = "Pearson"
	}
	for j, second := range c.Inputs {
		for i, first := range c.Inputs[:j] {
			value := c.Rank
			if value == nil {
				value = &c.Matrix[i][j]
			}
			if *value != 0 {
				sentences = append(sentences, fmt.Sprintf("%s and %s have a %s correlation of %.6g.", first, second, measure, *value))
			}
		}
	}
	return sentences
}

func (l *loader) correlation(b *hclsyntax.Block) (c stages.Correlation, ok bool) {
	reports := l.reports
	l.checkBody(b, []string{"inputs", "rank", "matrix", "pearson"})
	if b.Body.Attributes["inputs"] == nil && l.reports == reports {
		l.errorf(b.DefRange(), "Missing attribute", `A correlation needs its inputs, as in inputs = ["a", "b"].`)
	}
	c.Inputs, c.Matrix = l.texts(b, "inputs"), l.matrix(b, "matrix")
	if v, given := l.optional(b, "rank"); given && isNumber(v) {
		c.Rank = new(float(v))
	} else if given {
		l.errorf(rangeOf(b, "rank"), "Wrong type of value", "rank takes a number between -1 and 1, but this is %s.", describe(v))
	}
	switch v, given := l.optional(b, "pearson"); {
	case !given:
	case c.Rank != nil || c.Matrix != nil:
		l.errorf(rangeOf(b, "pearson"), "Two kinds of correlation", "rank and matrix give rank correlations, and pearson product-moment ones. Give only one of them.")
	case isNumber(v):
		c.Pearson, c.Rank = true, new(float(v))
	case isList(v):
		c.Pearson, c.Matrix = true, l.matrix(b, "pearson")
	default:
		l.errorf(rangeOf(b, "pearson"), "Wrong type of value", "pearson takes a number between -1 and 1, or a matrix of them, but this is %s.", describe(v))
	}
	return c, l.reports == reports && l.evaluates(b)
}

func (l *loader) matrix(b *hclsyntax.Block, attribute string) [][]float64 {
	v, ok := l.optional(b, attribute)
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
		l.errorf(rangeOf(b, attribute), "Matrix of the wrong shape", "%s takes a list of rows of numbers, such as [[1, 0.6], [0.6, 1]].", attribute)
	}
	return rows
}
