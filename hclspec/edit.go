package hclspec

import (
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"
)

// SetText returns a study file's content with an attribute of one block set to a text. All
// outside that block stays as it is, and so do the encoding and the line ends.
//
// Deprecated: Only the tailwise command needs it.
func SetText(path string, src []byte, blockType, name, attribute, value string) ([]byte, error) {
	text, fault := decode(src)
	if fault != nil {
		fault.File = path
		return nil, &Error{Diagnostics: []Diagnostic{*fault}}
	}
	file, faults := hclsyntax.ParseConfig([]byte(text), path, hcl.InitialPos)
	if faults.HasErrors() {
		return nil, faults
	}
	blocks := file.Body.(*hclsyntax.Body).Blocks
	i := slices.IndexFunc(blocks, func(b *hclsyntax.Block) bool { return b.Type == blockType && slices.Equal(b.Labels, []string{name}) })
	if i < 0 {
		return nil, fmt.Errorf("%s no longer has %s.%s.", path, blockType, name)
	}
	b := blocks[i]
	start, open, end := b.Range().Start.Byte, b.OpenBraceRange.End.Byte, b.CloseBraceRange.Start.Byte
	block := text[start : end+1]
	if b.OpenBraceRange.Start.Line == b.CloseBraceRange.Start.Line { // Such a block holds one attribute at most.
		block = text[start:open] + "\n" + text[open:end] + "\n}"
	}
	edited, faults := hclwrite.ParseConfig([]byte(block), path, hcl.InitialPos)
	if faults.HasErrors() {
		return nil, faults
	}
	edited.Body().Blocks()[0].Body().SetAttributeValue(attribute, cty.StringVal(value))
	return encodeLike(src, text[:start]+string(edited.Bytes())+text[end+1:])
}
