package hclspec

import (
	"cmp"
	"math"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

func (l *loader) declareModel(b *hclsyntax.Block) {
	l.declare("model", b.Labels[0], b.DefRange(), func() (cty.Value, bool) {
		build := l.formulaModel
		if isProgram(b) {
			build = l.programModel
		}
		model, ok := build(b)
		model.Fix(l.study.Fixed)
		return referenceVal(reference{target: model, address: "model." + b.Labels[0]}), ok
	})
}

const notForFormulas = "%s is for a model that has a command, but this one has formulas. Remove it, or give a command in their place."

// formulas holds one model block while its formulas are translated.
type formulas struct {
	*loader
	lets     map[string]*node
	letOrder []*node
	outputs  map[string]*hclsyntax.Block
	found    stages.Formulas // what is translated
	// excused is set where a misspelt block may hold the names that are missing.
	excused bool
	// sound is cleared by any error in the block.
	sound bool
}

// newFormulas takes the names of the block's misspelt parts.
func (l *loader) newFormulas(meant []string) *formulas {
	return &formulas{
		loader: l, lets: map[string]*node{}, outputs: map[string]*hclsyntax.Block{}, excused: slices.Contains(meant, "let"), sound: true,
		found: stages.Formulas{Lets: map[string]*stages.Expr{}, Outputs: map[string]*stages.Expr{}, Steps: map[string][]*stages.Expr{}},
	}
}

func (l *loader) formulaModel(b *hclsyntax.Block) (*stages.Model, bool) {
	reports := l.reports
	b = l.refuseAttributes(b, programAttributes, notForFormulas)
	meant := l.checkBody(b, nil, "let", "output")
	f := l.newFormulas(meant)
	outputs := f.declareParts(b)
	if len(outputs) == 0 && l.reports == reports {
		l.errorf(b.DefRange(), "Model has no output", "Add a block such as output \"y\" { value = ... }.")
	}
	l.resolveAll(f.letOrder)
	failureValues := map[string][]float64{}
	for _, output := range outputs {
		f.output(f.refuseAttributes(output, readerAttributes, notForFormulas))
		l.addFailureValues(failureValues, output)
	}
	if !f.sound || l.reports > reports || !l.spend(0, b.DefRange()) {
		return nil, false
	}
	model, err := f.found.Model(b.Labels[0])
	if err != nil {
		l.errorf(b.DefRange(), "Invalid formula", "%s", sentence(err.Error()))
		return nil, false
	}
	model.FailAt(failureValues)
	return model, true
}

// addFailureValues adds those of an output block, if it has any.
func (l *loader) addFailureValues(byOutput map[string][]float64, b *hclsyntax.Block) {
	v, given := l.optional(b, "failure_values")
	if !given {
		return
	}
	values, ok := numberList(v)
	if !ok || slices.ContainsFunc(values, func(x float64) bool { return math.IsInf(x, 0) }) {
		l.errorf(rangeOf(b, "failure_values"), "Wrong type of value", "failure_values takes a list of finite numbers, such as [-999]. NaN and Inf are failures already.")
	} else if len(values) > 0 {
		byOutput[b.Labels[0]] = values
	}
}

// declareParts declares the lets, and returns the output blocks.
func (f *formulas) declareParts(model *hclsyntax.Block) (outputs []*hclsyntax.Block) {
	for _, b := range model.Body.Blocks {
		switch {
		case b.Type == "let":
			f.checkLabels(b, false)
			for _, a := range f.namedValues(b) {
				f.declareLet(a)
			}
		case b.Type == "output" && f.declareOutput(f.outputs, b):
			outputs = append(outputs, b)
		}
	}
	return outputs
}

// declareOutput adds an output block to those of its model, if it has a name of its own.
func (l *loader) declareOutput(outputs map[string]*hclsyntax.Block, b *hclsyntax.Block) bool {
	if !l.checkLabels(b, true) {
		return false
	}
	name := b.Labels[0]
	if first, ok := outputs[name]; ok {
		l.duplicate(b.DefRange(), "The output "+name, first.DefRange())
		return false
	}
	l.checkOwnName("output", name, b.LabelRanges[0])
	outputs[name] = b
	return true
}

func (f *formulas) declareLet(a *hclsyntax.Attribute) {
	if first, ok := f.lets[a.Name]; ok {
		f.duplicate(a.NameRange, "The let "+a.Name, first.at)
		return
	}
	if !f.checkOwnName("let", a.Name, a.NameRange) && f.isInput(a.Name) {
		return
	}
	n := &node{name: a.Name, address: a.Name, at: a.NameRange, build: func() (cty.Value, bool) {
		f.found.Lets[a.Name] = f.formula(a.Expr)
		return cty.NilVal, true
	}}
	f.lets[a.Name], f.letOrder = n, append(f.letOrder, n)
}

func (l *loader) isInput(name string) bool { return l.nodes["input."+name] != nil }

func (l *loader) checkOwnName(what, name string, at hcl.Range) bool {
	if l.isInput(name) {
		l.errorf(at, "Name of an input", "%s is an input, so this %s needs another name.", name, what)
		return false
	}
	return l.checkFormulaName(name, at)
}

func (f *formulas) output(b *hclsyntax.Block) {
	meant := f.checkBody(b, []string{"value", "unit", "description", "failure_values", "series"})
	f.recordOutput(Output{Name: b.Labels[0], Unit: f.text(b, "unit"), Description: f.text(b, "description")})
	switch a := f.require(b, "value", "2 * x", meant); {
	case a == nil:
		f.sound = false
	case isSeries(b):
		f.seriesOutput(b, a.Expr)
	default:
		f.found.Outputs[b.Labels[0]] = f.formula(a.Expr)
	}
}

func (l *loader) recordOutput(o Output) {
	i, ok := l.outputIndex[o.Name]
	if !ok {
		l.outputIndex[o.Name] = len(l.study.Outputs)
		l.study.Outputs = append(l.study.Outputs, o)
		return
	}
	first := &l.study.Outputs[i]
	first.Unit, first.Description = cmp.Or(first.Unit, o.Unit), cmp.Or(first.Description, o.Description)
}
