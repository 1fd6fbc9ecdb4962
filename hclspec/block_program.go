package hclspec

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/tailwise-uq/tailwise/stages"
)

var (
	programAttributes = []string{"command", "python", "interpreter", "umbridge", "templates", "files", "env", "version", "protocol", "batch", "timeout", "retries", "keep"}
	readerAttributes  = []string{"pattern", "file", "column", "match"}
)

// isProgram reports whether a model block has a command or, with no formula in
// it, looks as if it was meant to have one.
func isProgram(b *hclsyntax.Block) bool {
	if b.Body.Attributes["command"] != nil || b.Body.Attributes["python"] != nil || b.Body.Attributes["umbridge"] != nil {
		return true
	}
	hinted := false
	for name := range b.Body.Attributes {
		hinted = hinted || stages.Suggest(name, programAttributes) != ""
	}
	for _, inner := range b.Body.Blocks {
		if inner.Type == "let" || inner.Body.Attributes["value"] != nil {
			return false
		}
		hinted = hinted || inner.Body.Attributes["pattern"] != nil
	}
	return hinted
}

// refuseAttributes reports those that belong to the other sort of model, and
// returns the block without them.
func (l *loader) refuseAttributes(b *hclsyntax.Block, names []string, format string) *hclsyntax.Block {
	rest, body := *b, *b.Body
	rest.Body, body.Attributes = &body, hclsyntax.Attributes{}
	for _, a := range inFileOrder(b.Body.Attributes) {
		if slices.Contains(names, a.Name) {
			l.errorf(a.NameRange, "Formula and program mixed", format, a.Name)
		} else {
			body.Attributes[a.Name] = a
		}
	}
	return &rest
}

func (l *loader) programModel(b *hclsyntax.Block) (*stages.Model, bool) {
	reports := l.reports
	meant := l.checkBody(b, programAttributes, "output", "let")
	spec := stages.ProgramSpec{
		Dir: filepath.Dir(l.source.path), Exclude: []string{l.source.path}, Inputs: namesOf(l.declared["input"]),
		Files: l.texts(b, "files"), Templates: l.templates(b), Version: l.text(b, "version"), Protocol: l.text(b, "protocol"),
		Batch: l.count(b, "batch", 1), Retries: l.count(b, "retries", 0), Timeout: l.duration(b, "timeout"), Keep: l.size(b, "keep"),
		Env: l.env(b), Labels: map[string][]string{}, FailureValues: map[string][]float64{},
	}
	spec.Executable = l.options.Executable
	spec.Resolve = l.placeholderResolver(rangeOf(b, "templates"))
	if l.options.Store != "" { // A glob takes in neither the study file nor the store.
		spec.Exclude = append(spec.Exclude, l.options.Store)
	}
	for _, name := range spec.Inputs {
		if labels := l.labelsOf(name); labels != nil {
			spec.Labels[name] = labels
		}
	}
	runnable := true
	if b.Body.Attributes["umbridge"] != nil {
		if spec.UMBridge = l.umbridge(b); spec.UMBridge == nil {
			l.programOutputs(b, &spec, meant)
			return nil, false
		}
	} else {
		runnable = l.whatToRun(b, &spec, meant)
	}
	derived := l.programOutputs(b, &spec, meant)
	if len(spec.Outputs) == 0 && l.reports == reports {
		l.errorf(b.DefRange(), "Model has no output", `Add a block such as output "y" {}, for the key y of the JSON that the program prints.`)
	}
	// A value can also be missing for an error in a local, reported earlier.
	sound := l.reports == reports && l.evaluates(b) && derived.sound
	model, problems := stages.NewProgram(b.Labels[0], spec)
	if model != nil {
		model.Fix(l.study.Fixed) // Their formats are checked too.
		problems = model.CheckFormats(spec, l.study.Inputs, func(attribute string) string {
			return fmt.Sprintf("%s line %d", filepath.Base(l.source.path), rangeOf(b, attribute).Start.Line)
		})
	}
	if model != nil && sound {
		if err := derived.found.Derive(model); err != nil {
			l.errorf(b.DefRange(), "Invalid formula", "%s", sentence(err.Error()))
			sound = false
		}
	}
	for _, p := range problems {
		if p.Attribute != "command" || runnable {
			l.errorf(programRange(b, derived.outputs, p.Attribute), p.Summary, "%s", p.Detail)
		}
	}
	return model, sound && runnable && len(problems) == 0
}

// evaluates reports whether all that a block's attributes refer to is sound.
func (l *loader) evaluates(b *hclsyntax.Block) bool {
	for _, a := range b.Body.Attributes {
		for _, r := range a.Expr.Variables() {
			if name, ok := stepName(r[min(1, len(r)-1)]); ok {
				if n := l.nodes[r.RootName()+"."+name]; n != nil && !n.ok {
					return false
				}
			}
		}
	}
	return !slices.ContainsFunc(b.Body.Blocks, func(inner *hclsyntax.Block) bool { return !l.evaluates(inner) })
}

// programOutputs adds to spec those that the program gives, and returns those that formulas derive from them.
func (l *loader) programOutputs(model *hclsyntax.Block, spec *stages.ProgramSpec, meant []string) *formulas {
	f := l.newFormulas(meant)
	outputs := f.declareParts(model)
	l.resolveAll(f.letOrder)
	for _, b := range outputs {
		if b.Body.Attributes["value"] != nil {
			f.output(l.refuseAttributes(b, append([]string{"failure_values"}, readerAttributes...),
				"%s is for an output that the program gives, but this one has a value. Read the number in an output of its own, and use that one's name here."))
			continue
		}
		o := l.programOutput(b)
		if spec.Outputs = append(spec.Outputs, o); o.Series != nil {
			f.found.Axes = append(f.found.Axes, *o.Series)
		}
		l.addFailureValues(spec.FailureValues, b)
	}
	return f
}

func (l *loader) programOutput(b *hclsyntax.Block) stages.ProgramOutput {
	l.checkBody(b, append([]string{"unit", "description", "failure_values", "series", "value"}, readerAttributes...))
	l.recordOutput(Output{Name: b.Labels[0], Unit: l.text(b, "unit"), Description: l.text(b, "description")})
	match := cmp.Or(l.text(b, "match"), "last")
	o := stages.ProgramOutput{Name: b.Labels[0], Pattern: l.text(b, "pattern"), File: l.text(b, "file"), Column: l.text(b, "column"), First: match == "first"}
	if o.Series = l.axis(b, 0); isSeries(b) != (match == "all") && b.Body.Attributes["match"] != nil {
		l.errorf(rangeOf(b, "match"), "Match and series differ", `match = "all" gives a series, and no other match does. It goes with %s.`, seriesExample)
	} else if slices.Contains(stages.MatchSummaries(), match) {
		o.Match = match
	} else if match != "first" && match != "last" && match != "all" {
		l.errorf(rangeOf(b, "match"), "Invalid match", `match takes "first", "last", "%s" or, for a series, "all", but not %q.`, strings.Join(stages.MatchSummaries(), `", "`), abridge(match))
	}
	return o
}

// programRange finds an attribute such as "files" or "output.gain.pattern".
func programRange(model *hclsyntax.Block, outputs map[string]*hclsyntax.Block, attribute string) hcl.Range {
	if steps := strings.Split(attribute, "."); len(steps) == 3 && outputs[steps[1]] != nil {
		return rangeOf(outputs[steps[1]], steps[2])
	}
	return rangeOf(model, attribute)
}

func (l *loader) templates(b *hclsyntax.Block) map[string]string {
	v, ok := l.optional(b, "templates")
	if !ok {
		return nil
	}
	return l.textMap(b.Body.Attributes["templates"], v, `{ "deck.in" = "deck.in.tpl" }`)
}
