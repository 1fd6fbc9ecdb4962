package hclspec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// A source is a study's text, for quoting in diagnostics.
type source struct {
	path, text string
	// blocks is set once the text is parsed.
	blocks hclsyntax.Blocks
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
