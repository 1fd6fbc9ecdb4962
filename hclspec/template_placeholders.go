package hclspec

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

var (
	// No expression starts with %, so this colon is never that of a conditional.
	formatSuffix = regexp.MustCompile(`:\s*(%[^:"]*)$`)
	numberVerb   = regexp.MustCompile(`^%[-+ 0#]*\d*(\.\d+)?[eEfgGd]$`)
)

const literalHint = " For a literal ${, write $${."

// placeholderResolver returns the Resolve of a program whose templates are named at a place.
func (l *loader) placeholderResolver(at hcl.Range) func(string) ([]stages.ProgramTerm, error) {
	// A deck may hold one placeholder thousands of times.
	known := map[string][]stages.ProgramTerm{}
	return func(placeholder string) (terms []stages.ProgramTerm, err error) {
		if term, ok := l.markedTerms[placeholder]; ok {
			return []stages.ProgramTerm{term}, nil
		}
		if terms = known[placeholder]; terms == nil {
			terms, err = l.readPlaceholder(placeholder, at)
			known[placeholder] = terms
		}
		return terms, err
	}
}

// readPlaceholder translates the inside of a template's ${...}. It gives no terms and no
// error where a variable, a local or an input has an error of its own.
func (l *loader) readPlaceholder(text string, at hcl.Range) (terms []stages.ProgramTerm, err error) {
	format := ""
	if m := formatSuffix.FindStringSubmatch(text); m != nil {
		text, format = strings.TrimSuffix(text, m[0]), m[1]
	}
	var e hclsyntax.Expression
	if err := l.withinText(text, func() { e = l.parseExpression() }); err != nil {
		return nil, err
	}
	// What it refers to is built first, so that errors there are reported in the study file.
	for _, r := range e.Variables() {
		root, name := r.RootName(), ""
		if len(r) > 1 {
			name, _ = stepName(r[1])
		}
		n := l.nodes[root+"."+name]
		switch {
		case l.isInput(root):
			n = l.nodes["input."+root]
		case len(r) == 1 && root != "pi" && !strings.Contains(root, "-") && l.nodes["var."+root] == nil && l.nodes["local."+root] == nil:
			return nil, fmt.Errorf("There is no input %q.%s%s", abridge(root), l.advise(root, namesOf(l.declared["input"])), literalHint)
		case isRoot(root) && root != "var" && root != "local":
			return nil, errors.New("A template can read inputs, var.NAME and local.NAME, but no stage or model.")
		}
		if n != nil && !l.resolve(n, at) {
			return nil, nil
		}
	}
	if err := l.withinText(text, func() { terms = l.placeholderTerms(e, format) }); err != nil {
		return nil, err
	}
	return terms, nil
}

// withinText does some work on text that is not in the study file, and returns its first fault.
func (l *loader) withinText(text string, work func()) error {
	study, mended := l.reporter, l.mended
	defer func() { l.reporter, l.mended = study, mended }()
	l.reporter, l.mended = reporter{source: &source{text: text}, first: map[fault]int{}}, nil
	if work(); len(l.diagnostics) > 0 {
		return fmt.Errorf("${%s}: %s", abridge(text), l.diagnostics[0].Detail)
	}
	return nil
}

// parseExpression reads the whole source as one expression.
func (l *loader) parseExpression() hclsyntax.Expression {
	src := []byte(l.source.text)
	tokens, _ := hclsyntax.LexExpression(src, "", hcl.InitialPos)
	if !l.checkNesting(tokens) {
		return nil
	}
	for _, s := range findSlips(tokens) {
		l.errorf(s.at, s.summary, "%s", s.detail)
	}
	// HCL would drop the rest of ${a // 2} or ${a # b} without a word.
	if slices.ContainsFunc(tokens, func(t hclsyntax.Token) bool { return t.Type == hclsyntax.TokenComment }) {
		l.errorf(hcl.Range{}, "Comment in a placeholder", "#, // and /* start a comment, which a placeholder cannot hold. For a whole quotient, write floor(a / b).%s", literalHint)
	}
	e, diags := hclsyntax.ParseExpression(src, "", hcl.InitialPos)
	if diags.HasErrors() {
		l.errorf(hcl.Range{}, "Invalid placeholder", "This is no expression. Write one such as ${2 * x}, or with a format ${2 * x:%%.6e}.%s", literalHint)
	}
	return e
}

func (l *loader) placeholderTerms(e hclsyntax.Expression, format string) []stages.ProgramTerm {
	t := translator{formulas: &formulas{loader: l}}
	switch e := unwrapped(e).(type) {
	case *hclsyntax.ConditionalExpr:
		// A branch that is not taken stays out of the key.
		if !t.varies(e.Condition) {
			switch v, ok := l.eval(e.Condition, nil); {
			case !ok:
				return nil
			case v.RawEquals(cty.True):
				return l.placeholderTerms(e.TrueResult, format)
			case v.RawEquals(cty.False):
				return l.placeholderTerms(e.FalseResult, format)
			}
		}
	case *hclsyntax.ScopeTraversalExpr:
		// A switch is written as a command writes it, where a formula would give 1 or 0.
		if root := e.Traversal.RootName(); format == "" && (root == "var" || root == "local") {
			v, ok := l.eval(e, nil)
			if !ok {
				return nil
			}
			if v.Type() == cty.Bool && !v.IsNull() {
				return []stages.ProgramTerm{{Text: strconv.FormatBool(v.True())}}
			}
		}
	case *hclsyntax.TemplateWrapExpr:
		return l.placeholderTerms(e.Wrapped, format)
	case *hclsyntax.TemplateExpr:
		if format == "" && t.varies(e) {
			return l.markedText(e)
		}
	case *hclsyntax.FunctionCallExpr:
		if verb := soleVerb(e); verb != "" && format == "" {
			return l.placeholderTerms(e.Args[1], verb)
		}
		if format == "" && t.varies(e) && (e.Name == "format" || e.Name == "join") {
			return l.markedText(e)
		}
	}
	if term, ok := l.programTerm(e, format); ok {
		return []stages.ProgramTerm{term}
	}
	return nil
}

// soleVerb returns the %.3f of format("%.3f", x), or "".
func soleVerb(call *hclsyntax.FunctionCallExpr) string {
	if call.Name != "format" || len(call.Args) != 2 || call.ExpandFinal {
		return ""
	}
	if text, ok := call.Args[0].(*hclsyntax.TemplateExpr); ok && text.IsStringLiteral() {
		if v, _ := text.Value(nil); numberVerb.MatchString(v.AsString()) {
			return v.AsString()
		}
	}
	return ""
}

// markedText translates text that is joined from several values, as an argument of a command is.
func (l *loader) markedText(e hclsyntax.Expression) (terms []stages.ProgramTerm) {
	v, ok := l.evalMarked(e)
	if !ok {
		return nil
	}
	text, done := v.AsString(), 0
	for _, m := range marker.FindAllStringIndex(text, -1) {
		terms = append(terms, stages.ProgramTerm{Text: text[done:m[0]]}, l.markedTerms[text[m[0]+1:m[1]-1]])
		done = m[1]
	}
	return append(terms, stages.ProgramTerm{Text: text[done:]})
}
