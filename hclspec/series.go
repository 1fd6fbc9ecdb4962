package hclspec

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/tailwise-uq/tailwise/stages"
)

const seriesExample = `series = { name = "day", values = range(0, 120) }`

// isSeries reports whether an output block declares a series, or has a list for its value.
func isSeries(b *hclsyntax.Block) bool {
	if value := b.Body.Attributes["value"]; value != nil {
		switch unwrapped(value.Expr).(type) {
		case *hclsyntax.ForExpr, *hclsyntax.TupleConsExpr:
			return true
		}
	}
	return b.Body.Attributes["series"] != nil
}

// axis reads an output's series attribute. It is nil if there is none, or after an error.
// Where the length is known, the values may be left out, and the steps are then numbered from 0.
func (l *loader) axis(b *hclsyntax.Block, length int) *stages.Axis {
	axis, at := &stages.Axis{Output: b.Labels[0], Name: "step"}, rangeOf(b, "series")
	v, given := l.optional(b, "series")
	if !given && (length == 0 || b.Body.Attributes["series"] != nil) {
		return nil
	}
	sound := !given || isMap(v)
	if given && sound {
		for key, item := range v.Elements() {
			switch {
			case key.AsString() == "name" && isString(item) && item.AsString() != "":
				axis.Name = item.AsString()
			case key.AsString() == "values" && isList(item):
				var numbers bool
				axis.Values, numbers = numberList(item)
				sound = sound && numbers
			default:
				sound = false
			}
		}
	}
	if !sound || axis.Values == nil && length == 0 {
		l.errorf(at, "Invalid series", "series takes a name and a list of numbers, as in %s.", seriesExample)
		return nil
	}
	if axis.Values == nil {
		for step := range length {
			axis.Values = append(axis.Values, float64(step))
		}
	}
	if err := axis.Check(); err != nil {
		l.errorf(at, "Invalid series", "%v", err)
		return nil
	}
	return axis
}

// seriesOutput translates an output whose value is a list.
func (f *formulas) seriesOutput(b *hclsyntax.Block, value hclsyntax.Expression) {
	if f.holdsSlip(value.Range()) {
		f.formula(value)
		return
	}
	reports := f.reports
	steps := translator{formulas: f}.items(value)
	if f.reports > reports || !f.sound {
		return
	}
	switch axis := f.axis(b, max(1, len(steps))); {
	case axis == nil:
		f.sound = false
	case len(axis.Values) != len(steps):
		f.errorf(value.Range(), "Wrong length", "The series has %d values, but value gives %d. Give a number for each, as in [for t in range(0, 120) : exp(-k * t)].", len(axis.Values), len(steps))
	default:
		f.found.Steps[axis.Output], f.found.Axes = steps, append(f.found.Axes, *axis)
	}
}

// reduction translates a call such as peak(y), which takes the argument after the series, if any.
func (t translator) reduction(e *hclsyntax.FunctionCallExpr, argument string) *stages.Expr {
	usage, count := e.Name+"(SERIES)", 1
	if argument != "" {
		usage, count = e.Name+"(SERIES, "+strings.ToUpper(argument)+")", 2
	}
	var output string
	if len(e.Args) == count {
		output = hcl.ExprAsKeyword(unwrapped(e.Args[0]))
	}
	if b := t.outputs[output]; b == nil || !isSeries(b) {
		t.errorf(e.Range(), "Not a series", "Write %s, where SERIES is the name of an output of this model that is a series.", usage)
		return t.failed()
	}
	result := t.apply(e.Name, e.Args[1:]...)
	result.Args = slices.Insert(result.Args, 0, stages.OutputExpr(output))
	return result
}

// output translates a reference to another output of the model.
func (t translator) output(name string, r hcl.Traversal) *stages.Expr {
	switch {
	case isSeries(t.outputs[name]):
		t.errorf(r.SourceRange(), "A series, not a number", "%s is a series. Make a number of it with peak(%[1]s), trough(%[1]s), time_of_peak(%[1]s), "+
			"final(%[1]s), mean(%[1]s), first_crossing(%[1]s, LEVEL) or value_at(%[1]s, TIME).", name)
	case len(r) > 1:
		t.errorf(r.SourceRange(), "Not a list or object", "%s is a single number, so it has no parts.", name)
	default:
		return stages.OutputExpr(name)
	}
	return t.failed()
}
