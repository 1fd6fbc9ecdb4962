package hclspec

import (
	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// parse returns the file's body, or nil if its syntax is beyond repair.
func (l *loader) parse() *hclsyntax.Body {
	src := []byte(l.source.text)
	// The parser meets the lexer's errors again, except those that are mended.
	tokens, _ := hclsyntax.LexConfig(src, l.source.path, hcl.InitialPos)
	if !l.checkNesting(tokens) {
		return nil
	}
	slips := findSlips(tokens)
	for _, s := range slips {
		s.mend(src)
		l.mended = append(l.mended, s.at)
	}
	file, diags := hclsyntax.ParseConfig(src, l.source.path, hcl.InitialPos)
	body := file.Body.(*hclsyntax.Body)
	l.source.blocks = body.Blocks
	for _, s := range slips {
		l.errorf(s.at, s.summary, "%s", s.detail)
	}
	if !diags.HasErrors() {
		return body
	}
	l.reportSyntax(diags)
	return nil
}

// reportSyntax keeps one error a line: the others follow from it.
func (l *loader) reportSyntax(diags hcl.Diagnostics) {
	reported := map[int]bool{}
	for _, d := range diags {
		var at hcl.Range
		if d.Subject != nil {
			at = *d.Subject
		}
		if !reported[at.Start.Line] {
			reported[at.Start.Line] = true
			l.errorf(at, d.Summary, "%s%s", d.Detail, syntaxHints[d.Summary])
		}
	}
}

var syntaxHints = map[string]string{
	"Invalid expression": "\nA value that goes on over several lines needs parentheses around it.",
}
