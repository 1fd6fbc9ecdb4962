package hclspec

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tailwise-uq/tailwise/stages"
)

// An Error holds all that is wrong with a study, in file order.
type Error struct {
	Diagnostics []Diagnostic `json:"diagnostics"`
}

// Error renders every diagnostic, with an empty line between them.
func (e *Error) Error() string {
	texts := make([]string, len(e.Diagnostics))
	for i, d := range e.Diagnostics {
		texts[i] = d.String()
	}
	return strings.Join(texts, "\n\n")
}

// A Diagnostic is one fault and its place.
type Diagnostic struct {
	// Summary is a short title. Detail gives the cause and the way out.
	Summary string `json:"summary"`
	Detail  string `json:"detail"`
	File    string `json:"file"`
	// Line and Column count from 1. They are 0 for a fault in an option or in
	// the file as a whole.
	Line   int `json:"line,omitempty"`
	Column int `json:"column,omitempty"`
	// Block is the header of the block around the place, and Key the instance of
	// its for_each in which the fault was first met.
	Block string `json:"block,omitempty"`
	Key   string `json:"key,omitempty"`
	// Source is the line, or the part of a long line around the place.
	Source string `json:"source,omitempty"`
}

// String renders the diagnostic with its source line and no final newline.
func (d Diagnostic) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "Error: %s", d.Summary)
	if d.Line > 0 {
		fmt.Fprintf(&text, "\n\n  on %s line %d", d.File, d.Line)
		if d.Block != "" {
			fmt.Fprintf(&text, ", in %s", d.Block)
		}
		if d.Key != "" {
			fmt.Fprintf(&text, ", key %q", d.Key)
		}
		fmt.Fprintf(&text, ":\n  %d: %s", d.Line, d.Source)
	}
	if d.Detail != "" {
		fmt.Fprintf(&text, "\n\n%s", d.Detail)
	}
	return strings.Map(printable, text.String())
}

// printable replaces control characters, which could send commands to the terminal.
func printable(r rune) rune {
	if unicode.IsControl(r) && r != '\n' && r != '\t' {
		return utf8.RuneError
	}
	return r
}

// advise returns a sentence to append to a message about an unknown name: the
// nearest name or else, if they are few, all of them.
func advise(name string, among []string) string {
	const few = 16
	if near := stages.Suggest(name, among); near != "" {
		return fmt.Sprintf(" Did you mean %q?", near)
	}
	if len(among) == 0 || len(among) > few {
		return ""
	}
	return " Choose from: " + strings.Join(among, ", ") + "."
}

func sentence(text string) string { return strings.TrimSuffix(text, ".") + "." }

// abridge shortens a user's text for a message.
func abridge(text string) string {
	const longest = 60
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "..."
}
