package terminal

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"
)

// noBreakSpace stands for a space at which wrap does not break a line.
const noBreakSpace = "\u00a0"

// IsControl reports whether a terminal would obey r rather than print it:
// a control character, a line separator or a change of writing direction.
func IsControl(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// clean spells out control characters, as in \x1b, and mends invalid UTF-8.
func clean(text string) string {
	if utf8.ValidString(text) && !strings.ContainsFunc(text, IsControl) {
		return text
	}
	var b strings.Builder
	for _, r := range text {
		switch {
		case r == '\t':
			b.WriteByte(' ')
		case IsControl(r):
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// cells measures text the same way in every locale.
var cells = &runewidth.Condition{StrictEmojiNeutral: true}

// columns is the room that text takes on the screen.
func columns(text string) int {
	if !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		return len(text)
	}
	return cells.StringWidth(clean(text))
}

// shorten cuts text to at most room columns.
func shorten(text string, room int) string { return cells.Truncate(clean(text), room, "…") }

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

// wrap breaks text at spaces into a first row and later rows of the given
// widths. A word longer than a row stays whole, so that it can be copied.
func wrap(text string, first, rest int) []string {
	var rows []string
	row, used, room := "", 0, first
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == '\n' }) {
		word = strings.ReplaceAll(word, noBreakSpace, " ")
		switch size := columns(word); {
		case row == "":
			row, used = word, size
		case used+1+size <= room:
			row, used = row+" "+word, used+1+size
		default:
			rows, row, used, room = append(rows, row), word, size, rest
		}
	}
	return append(rows, row)
}

// unbroken keeps a short phrase on one line.
func unbroken(phrase string) string {
	if columns(phrase) > width/2 {
		return phrase
	}
	return strings.ReplaceAll(phrase, " ", noBreakSpace)
}

// commas joins the phrases that are not empty, to be wrapped between them.
func commas(all ...string) string {
	var whole []string
	for _, phrase := range all {
		if phrase != "" {
			whole = append(whole, unbroken(phrase))
		}
	}
	return strings.Join(whole, ", ")
}

// when returns the phrase or "", which commas leaves out.
func when(holds bool, phrase string) string {
	if holds {
		return phrase
	}
	return ""
}

// inBrackets writes " (a, b)", or "" if every phrase is empty.
func inBrackets(phrases ...string) string {
	text := commas(phrases...)
	return when(text != "", " ("+text+")")
}
