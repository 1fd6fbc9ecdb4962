package hclspec

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/hashicorp/hcl/v2/hclwrite"
)

// FormatFile returns a study file's content as it is and in the standard layout.
// Its error, if any, is an *Error.
func FormatFile(path string) (src, formatted []byte, err error) {
	if src, err = readFile(path); err != nil {
		return nil, nil, err
	}
	formatted, err = formatSource(path, src)
	return src, formatted, err
}

// formatSource gives a study the standard indentation and spacing, and keeps its
// encoding, its BOM and the end of each line. Only the syntax has to be right.
// Its error, if any, is an *Error.
func formatSource(path string, src []byte) ([]byte, error) {
	text, fault := decode(src)
	if fault != nil {
		fault.File = path
		return nil, &Error{Diagnostics: []Diagnostic{*fault}}
	}
	l := newLoader(&source{path: path, text: text}, Options{})
	l.parse()
	if err := l.failure(); err != nil {
		return nil, err
	}
	formatted := string(hclwrite.Format([]byte(text)))
	if formatted == text {
		return src, nil
	}
	if !sameTokens(text, formatted) {
		return nil, &Error{Diagnostics: []Diagnostic{{Summary: "Cannot format the study", File: path,
			Detail: "Changing the spacing of " + path + " would change its meaning. Put parentheses around the operands of a minus sign."}}}
	}
	return encodeLike(src, formatted)
}

// sameTokens checks that formatting changed no token, and so no cache key: a - b is not a-b.
func sameTokens(before, after string) bool {
	a, _ := hclsyntax.LexConfig([]byte(before), "", hcl.InitialPos)
	b, _ := hclsyntax.LexConfig([]byte(after), "", hcl.InitialPos)
	return slices.EqualFunc(a, b, func(a, b hclsyntax.Token) bool { return a.Type == b.Type && bytes.Equal(a.Bytes, b.Bytes) })
}

var anyLineEnd = regexp.MustCompile(`\r\n|\r|\n`)

// encodeLike undoes decode. Lines beyond those of src end as its last one does.
func encodeLike(src []byte, text string) ([]byte, error) {
	utf16 := detectUTF16(src)
	if utf16 != nil {
		src, _ = transcode(utf16, src) // decode has checked it.
	}
	var out []byte
	if bytes.HasPrefix(src, []byte("\uFEFF")) {
		out = []byte("\uFEFF")
	}
	ends, lines := anyLineEnd.FindAll(src, -1), strings.Split(text, "\n")
	if ends == nil {
		ends = [][]byte{[]byte("\n")}
	}
	for i, line := range lines {
		if out = append(out, line...); i < len(lines)-1 {
			out = append(out, ends[min(i, len(ends)-1)]...)
		}
	}
	if utf16 != nil {
		return utf16.NewEncoder().Bytes(out)
	}
	return out, nil
}
