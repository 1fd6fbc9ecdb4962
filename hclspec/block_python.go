package hclspec

import (
	"math"
	"slices"
	"strconv"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/tailwise-uq/tailwise/stages"
)

// whatToRun reads a model's command or its Python function, and reports whether it found one.
func (l *loader) whatToRun(b *hclsyntax.Block, spec *stages.ProgramSpec, meant []string) bool {
	reports := l.reports
	spec.Python, spec.Interpreter = l.text(b, "python"), l.text(b, "interpreter")
	a := b.Body.Attributes["command"]
	switch python := b.Body.Attributes["python"]; {
	case a != nil:
		spec.Command = l.command(a)
	case python == nil && !slices.Contains(meant, "python") && spec.Interpreter != "":
		l.require(b, "python", `"model.py:simulate"`, meant)
	case python == nil && !slices.Contains(meant, "python"):
		l.require(b, "command", `["python3", "sim.py"]`, meant)
	case python != nil && spec.Python == "" && l.reports == reports && l.evaluates(b):
		l.errorf(python.SrcRange, "Invalid python", `python takes a file and a function, as in "model.py:simulate".`)
	}
	if spec.Command == nil && spec.Python == "" {
		spec.Interpreter = "" // It would only draw a second error.
		return false
	}
	for _, name := range spec.Inputs {
		if spec.Python != "" && l.isInteger(name) {
			spec.Integers = append(spec.Integers, name)
		}
	}
	return true
}

// isInteger reports whether an input, which must have been built, is a count rather than a measure.
func (l *loader) isInteger(name string) bool {
	if input := l.inputs[name]; input.fixed != nil {
		// HCL has one type of number, so only the spelling tells 300 from 300.0.
		at := input.block.Body.Attributes["value"].Expr.Range()
		_, err := strconv.Atoi(l.source.text[at.Start.Byte:at.End.Byte])
		return err == nil
	}
	fractional := func(v float64) bool { return v != math.Trunc(v) }
	d := l.inputs[name].Distribution
	for d.Of != nil && (d.Family != "shifted" || !fractional(d.Params[0])) {
		d = *d.Of
	}
	return d.Family == "integer" || d.Family == "discrete" && d.Labels == nil && !slices.ContainsFunc(d.Values, fractional)
}
