package hclspec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// A reporter gathers a file's diagnostics, each once.
type reporter struct {
	source *source
	// key is the instance of for_each that is being built, or "".
	key string

	diagnostics []Diagnostic
	first       map[fault]int // index in diagnostics
	reports     int           // repeats included
	truncated   bool
}

type fault struct {
	at      hcl.Range
	summary string
}

// errorf reports a fault. The zero range stands for an option.
func (r *reporter) errorf(at hcl.Range, summary, format string, args ...any) {
	r.reports++
	if len(r.diagnostics) >= maxErrors {
		r.truncated = true
		return
	}
	detail := fmt.Sprintf(format, args...)
	if i, seen := r.first[fault{at, summary}]; !seen {
		r.first[fault{at, summary}] = len(r.diagnostics)
	} else if first := r.diagnostics[i]; first.Key != r.key || first.Detail == detail {
		return
	}
	r.diagnostics = append(r.diagnostics, r.source.diagnostic(at, r.key, summary, detail))
}

// tooManyFaults reports whether there are too many faults to search near names for each.
func (r *reporter) tooManyFaults() bool { return r.reports > 2*maxErrors }

func (r *reporter) advise(name string, among []string) string {
	if r.tooManyFaults() {
		return ""
	}
	return advise(name, among)
}

func (r *reporter) failure() *Error {
	if len(r.diagnostics) == 0 {
		return nil
	}
	slices.SortStableFunc(r.diagnostics, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	if r.truncated {
		r.diagnostics = append(r.diagnostics, Diagnostic{
			Summary: "Too many errors", File: r.source.path,
			Detail: fmt.Sprintf("Only %d are shown. Fix them to see the rest.", maxErrors),
		})
	}
	return &Error{Diagnostics: r.diagnostics}
}

// A source is a study's text, for quoting in diagnostics.
type source struct {
	path, text string
	// blocks is set once the text is parsed.
	blocks hclsyntax.Blocks
}

// oneLine returns a part of the text without its comments and line ends.
func (s *source) oneLine(at hcl.Range) string {
	text := at.SliceBytes([]byte(s.text))
	tokens, _ := hclsyntax.LexExpression(text, s.path, hcl.InitialPos) // It has been parsed already.
	var line strings.Builder
	end := 0
	for _, t := range tokens {
		if t.Type == hclsyntax.TokenComment || t.Type == hclsyntax.TokenNewline || t.Type == hclsyntax.TokenEOF {
			continue
		}
		if t.Range.Start.Byte > end {
			line.WriteByte(' ')
		}
		line.Write(t.Bytes)
		if end = t.Range.End.Byte; t.Type == hclsyntax.TokenComma {
			end = 0 // A space follows, where a narrow page can break the line.
		}
	}
	return line.String()
}

func (s *source) diagnostic(at hcl.Range, key, summary, detail string) Diagnostic {
	d := Diagnostic{Summary: summary, Detail: detail, File: s.path, Line: at.Start.Line, Column: at.Start.Column, Key: key}
	if d.Line == 0 {
		return d
	}
	d.Source = lineAround(s.text, at.Start.Byte)
	if i := slices.IndexFunc(s.blocks, func(b *hclsyntax.Block) bool { return b.Range().ContainsOffset(at.Start.Byte) }); i >= 0 {
		d.Block = header(s.blocks[i])
	}
	return d
}

// quote returns the text of a range, abridged.
func (s *source) quote(at hcl.Range) string {
	end := min(at.End.Byte, len(s.text))
	return abridge(s.text[min(at.Start.Byte, end):end])
}

// lineAround returns the line that holds an offset, cut short if it is long.
func lineAround(text string, offset int) string {
	const reach = 120
	offset = min(offset, len(text))
	before := text[strings.LastIndexByte(text[:offset], '\n')+1 : offset]
	after, _, _ := strings.Cut(text[offset:], "\n")
	if len(before) > reach {
		before = "..." + before[len(before)-reach:]
	}
	if len(after) > reach {
		after = after[:reach] + "..."
	}
	return strings.ToValidUTF8(before+after, "")
}

// header writes a block's type and labels.
func header(b *hclsyntax.Block) string {
	text := abridge(b.Type)
	if len(b.Labels) > 0 {
		text += fmt.Sprintf(" %q", abridge(b.Labels[0]))
	}
	return text
}

// rangeOf returns the place of an attribute or, if it is not set, of its block.
func rangeOf(b *hclsyntax.Block, attribute string) hcl.Range {
	if a, ok := b.Body.Attributes[attribute]; ok {
		return a.SrcRange
	}
	return b.DefRange()
}
