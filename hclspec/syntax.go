package hclspec

import (
	"bytes"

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
	explainBackslashes(tokens, diags)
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

var closers = map[hclsyntax.TokenType]hclsyntax.TokenType{
	hclsyntax.TokenOParen:          hclsyntax.TokenCParen,
	hclsyntax.TokenOBrack:          hclsyntax.TokenCBrack,
	hclsyntax.TokenOBrace:          hclsyntax.TokenCBrace,
	hclsyntax.TokenOQuote:          hclsyntax.TokenCQuote,
	hclsyntax.TokenOHeredoc:        hclsyntax.TokenCHeredoc,
	hclsyntax.TokenTemplateInterp:  hclsyntax.TokenTemplateSeqEnd,
	hclsyntax.TokenTemplateControl: hclsyntax.TokenTemplateSeqEnd,
}

// A bracket is an open bracket, quote or template part.
type bracket struct {
	closer hclsyntax.TokenType
	// lines is set where a newline ends an expression.
	lines bool
	// chain counts the operators of the unfinished expressions up to here.
	chain, outerChain int
}

// checkNesting bounds the depth of the syntax tree. The parser has no bound of
// its own, and a stack overflow cannot be recovered from.
func (l *loader) checkNesting(tokens hclsyntax.Tokens) bool {
	open := []bracket{{closer: hclsyntax.TokenEOF, lines: true}}
	for i, t := range tokens {
		top := &open[len(open)-1]
		if addsDepth(t.Type) {
			top.chain++
		}
		if top.chain > maxChain {
			l.errorf(t.Range, "Expression too long", "An expression may have at most %d operators. Split it with let or locals.", maxChain)
			return false
		}
		switch closer, opens := closers[t.Type]; {
		case opens && len(open) > maxNesting:
			l.errorf(t.Range, "Nesting too deep",
				"Brackets and quotes may nest at most %d deep. Close those left open, or name the inner parts with let or locals.", maxNesting)
			return false
		case opens:
			lines := t.Type == hclsyntax.TokenOBrace && !startsFor(tokens[i+1:])
			open = append(open, bracket{closer: closer, lines: lines, chain: top.chain, outerChain: top.chain})
		case t.Type == top.closer:
			open = open[:max(1, len(open)-1)]
		case t.Type == hclsyntax.TokenComma, top.lines && endsLine(t):
			top.chain = top.outerChain
		}
	}
	return true
}

// addsDepth reports whether a token can add a level to the tree without leaving
// a bracket open.
func addsDepth(t hclsyntax.TokenType) bool {
	switch t {
	case hclsyntax.TokenPlus, hclsyntax.TokenMinus, hclsyntax.TokenStar, hclsyntax.TokenSlash, hclsyntax.TokenPercent,
		hclsyntax.TokenStarStar, hclsyntax.TokenBitwiseXor, hclsyntax.TokenAnd, hclsyntax.TokenOr, hclsyntax.TokenBang,
		hclsyntax.TokenEqualOp, hclsyntax.TokenNotEqual, hclsyntax.TokenLessThan, hclsyntax.TokenLessThanEq,
		hclsyntax.TokenGreaterThan, hclsyntax.TokenGreaterThanEq, hclsyntax.TokenQuestion,
		hclsyntax.TokenDot, hclsyntax.TokenOBrack, hclsyntax.TokenTemplateControl:
		return true
	}
	return false
}

func endsLine(t hclsyntax.Token) bool {
	return t.Type == hclsyntax.TokenNewline || t.Type == hclsyntax.TokenComment && bytes.HasSuffix(t.Bytes, []byte("\n"))
}

// startsFor tells a for expression, which runs on over newlines, from an object.
func startsFor(tokens hclsyntax.Tokens) bool {
	for _, t := range tokens {
		if t.Type != hclsyntax.TokenNewline && t.Type != hclsyntax.TokenComment {
			return string(t.Bytes) == "for"
		}
	}
	return false
}
