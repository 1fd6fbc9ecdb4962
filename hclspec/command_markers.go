package hclspec

import (
	"crypto/rand"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

// A program's command and env are evaluated once, with a marker in place of each
// input or formula of inputs: a key of loader.markedTerms, between zero bytes. Keys
// start with a random word, so no text of the user's is taken for one. Markers go
// only into expressions that pass text on unchanged.
var (
	markerWord = "#" + rand.Text()
	marker     = regexp.MustCompile("\x00(" + markerWord + "[0-9]+)\x00")
	formatVerb = regexp.MustCompile(`%[^a-zA-Z%]*[a-zA-Z%]`)
	// passThroughFunctions lists the functions that move text without looking into it.
	passThroughFunctions = []string{"concat", "flatten", "join", "merge"}
)

// markersToTemplate turns marked text into a template of stages.ProgramSpec.
func markersToTemplate(text string) string {
	return marker.ReplaceAllString(strings.ReplaceAll(text, "$", "${$}"), "$${$1}")
}

func (l *loader) command(a *hclsyntax.Attribute) []string {
	v, ok := l.evalMarked(a.Expr)
	if !ok {
		return nil
	}
	if isString(v) {
		l.errorf(a.SrcRange, "Command is not a list", "No shell reads the command, so it is a list of the program and its arguments: %s.", l.suggestCommand(v.AsString()))
		return nil
	}
	words := l.textList(a, v, `["python3", "sim.py"]`)
	for i, word := range words {
		words[i] = markersToTemplate(word)
	}
	return words
}

func (l *loader) suggestCommand(line string) string {
	words := strings.Fields(line)
	if strings.ContainsAny(line, `|&;<>*"'`) {
		words = []string{"sh", "-c", line}
	}
	const most = 12
	if len(words) > most {
		words = append(words[:most], "...")
	}
	for i, word := range words {
		words[i] = strconv.Quote(abridge(marker.ReplaceAllStringFunc(word, func(m string) string {
			return "${" + l.markedTerms[strings.Trim(m, "\x00")].Source + "}"
		})))
	}
	return "[" + strings.Join(words, ", ") + "]"
}

func (l *loader) env(b *hclsyntax.Block) map[string]string {
	a := b.Body.Attributes["env"]
	if a == nil {
		return nil
	}
	v, ok := l.evalMarked(a.Expr)
	if !ok || v.IsNull() {
		return nil
	}
	env := l.textMap(a, v, `{ OMP_NUM_THREADS = "1" }`)
	for name, value := range env {
		env[name] = markersToTemplate(value)
	}
	return env
}

func (l *loader) evalMarked(e hclsyntax.Expression) (cty.Value, bool) {
	reports := l.reports
	e = l.mark(e)
	ok := l.reports == reports
	for _, r := range e.Variables() {
		name := r.RootName()
		switch {
		case l.refersToInput(r):
			l.errorf(r.SourceRange(), "Input in a format",
				`format can take an input only after a constant format whose verbs are in order, as in format("%%.3f", %s).`, name)
			ok = false
		case len(r) == 1 && name != "pi" && strings.HasPrefix(l.source.text[max(0, r.SourceRange().Start.Byte-2):], "${"):
			l.errorf(r.SourceRange(), "Unknown name", "There is no input %q.%s For a shell's ${%[1]s}, write $${%[1]s}.", abridge(name), l.advise(name, namesOf(l.declared["input"])))
			ok = false
		}
	}
	if !ok {
		return cty.NilVal, false
	}
	return l.eval(e, nil)
}

// markTerm returns a marker in place of an input, or of a formula of inputs.
func (l *loader) markTerm(e hclsyntax.Expression, format string) hclsyntax.Expression {
	term, ok := l.programTerm(e, format)
	if !ok {
		return literalText("?", e)
	}
	if l.markedTerms == nil {
		l.markedTerms = map[string]stages.ProgramTerm{}
	}
	key := markerWord + strconv.Itoa(len(l.markedTerms))
	l.markedTerms[key] = term
	return literalText("\x00"+key+"\x00", e)
}

func (l *loader) readsInput(e hclsyntax.Expression) bool {
	return slices.ContainsFunc(e.Variables(), l.refersToInput)
}

func literalText(text string, in hclsyntax.Expression) hclsyntax.Expression {
	return &hclsyntax.LiteralValueExpr{Val: cty.StringVal(text), SrcRange: in.Range()}
}

// mark returns a copy of an expression with markers for its inputs and formulas of inputs.
func (l *loader) mark(e hclsyntax.Expression) hclsyntax.Expression {
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return l.mark(e.Expression)
	case *hclsyntax.TemplateWrapExpr:
		return l.mark(e.Wrapped)
	case *hclsyntax.TemplateExpr:
		c := *e
		c.Parts = wrapEach(e.Parts, l.mark)
		return &c
	case *hclsyntax.TupleConsExpr:
		c := *e
		c.Exprs = wrapEach(e.Exprs, l.mark)
		return &c
	case *hclsyntax.ObjectConsExpr:
		c := *e
		c.Items = slices.Clone(e.Items)
		for i, item := range c.Items {
			c.Items[i].ValueExpr = l.mark(item.ValueExpr)
		}
		return &c
	case *hclsyntax.ConditionalExpr:
		if l.readsInput(e.Condition) {
			break
		}
		c := *e
		c.TrueResult, c.FalseResult = l.mark(e.TrueResult), l.mark(e.FalseResult)
		return &c
	case *hclsyntax.FunctionCallExpr:
		if e.Name == "format" && len(e.Args) > 1 && !e.ExpandFinal {
			return l.markFormat(e)
		}
		if slices.Contains(passThroughFunctions, e.Name) {
			c := *e
			c.Args = wrapEach(e.Args, l.mark)
			return &c
		}
	}
	if l.readsInput(e) {
		return l.markTerm(e, "")
	}
	return e
}

// markFormat moves the verb of each input into its marker.
func (l *loader) markFormat(e *hclsyntax.FunctionCallExpr) hclsyntax.Expression {
	if l.readsInput(e.Args[0]) {
		return e
	}
	format, ok := l.eval(e.Args[0], nil)
	if !ok || !isString(format) || strings.Contains(strings.Join(formatVerb.FindAllString(format.AsString(), -1), ""), "[") {
		return e
	}
	c, next := *e, 0
	c.Args = slices.Clone(e.Args)
	c.Args[0] = literalText(formatVerb.ReplaceAllStringFunc(format.AsString(), func(verb string) string {
		if verb == "%%" {
			return verb
		}
		if next++; next >= len(c.Args) {
			return verb
		}
		if verb == "%s" || verb == "%v" {
			c.Args[next] = l.mark(c.Args[next])
		} else if l.readsInput(c.Args[next]) {
			c.Args[next] = l.markTerm(c.Args[next], verb)
			return "%s"
		}
		return verb
	}), e.Args[0])
	return &c
}

func (l *loader) refersToInput(r hcl.Traversal) bool { return len(r) == 1 && l.isInput(r.RootName()) }
