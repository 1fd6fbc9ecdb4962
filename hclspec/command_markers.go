package hclspec

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// A program's command and env are evaluated once, with a marker in place of each
// input: its name, and perhaps a format, between zero bytes. No real argument can
// hold a zero byte. Markers go only into expressions that pass text on unchanged.
var (
	marker     = regexp.MustCompile("\x00([^\x00]+)\x00")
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
		l.errorf(a.SrcRange, "Command is not a list", "No shell reads the command, so it is a list of the program and its arguments: %s.", suggestCommand(v.AsString()))
		return nil
	}
	words := l.textList(a, v, `["python3", "sim.py"]`)
	for i, word := range words {
		words[i] = markersToTemplate(word)
	}
	return words
}

func suggestCommand(line string) string {
	line = abridge(marker.ReplaceAllString(line, "$${$1}"))
	words := strings.Fields(line)
	if strings.ContainsAny(line, `|&;<>*"'`) {
		words = []string{"sh", "-c", line}
	}
	for i, word := range words {
		words[i] = strconv.Quote(word)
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
	e = l.mark(e)
	ok := true
	for _, r := range e.Variables() {
		name := r.RootName()
		switch {
		case l.refersToInput(r):
			l.errorf(r.SourceRange(), "Input in a calculation",
				`A program is handed an input as it is: write "${%s}" or format("%%.3f", %[1]s). Do any calculation in the program.`, name)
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

// inputIn returns the input that an expression consists of, or "".
func (l *loader) inputIn(e hclsyntax.Expression) string {
	if r, ok := e.(*hclsyntax.ScopeTraversalExpr); ok && l.refersToInput(r.Traversal) {
		return r.Traversal.RootName()
	}
	return ""
}

func literalText(text string, in hclsyntax.Expression) hclsyntax.Expression {
	return &hclsyntax.LiteralValueExpr{Val: cty.StringVal(text), SrcRange: in.Range()}
}

// mark returns a copy of an expression with markers for the inputs that it only passes on.
func (l *loader) mark(e hclsyntax.Expression) hclsyntax.Expression {
	if name := l.inputIn(e); name != "" {
		return literalText("\x00"+name+"\x00", e)
	}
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
	return e
}

// markFormat moves the verb of each input into its marker.
func (l *loader) markFormat(e *hclsyntax.FunctionCallExpr) hclsyntax.Expression {
	if slices.ContainsFunc(e.Args[0].Variables(), l.refersToInput) {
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
		} else if name := l.inputIn(c.Args[next]); name != "" {
			c.Args[next] = literalText("\x00"+name+":"+verb+"\x00", c.Args[next])
			return "%s"
		}
		return verb
	}), e.Args[0])
	return &c
}

func (l *loader) refersToInput(r hcl.Traversal) bool { return len(r) == 1 && l.isInput(r.RootName()) }
