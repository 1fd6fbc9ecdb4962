// Package cmdexe words commands for Windows' cmd.exe, so that each argument stays text.
package cmdexe

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf16"
)

// longestLine is cmd.exe's own limit, in UTF-16 units, less room for its path and options.
const longestLine = 8191 - 128

var (
	// plainWord leaves out the comma, semicolon and equals sign, at which a batch file's arguments are split.
	plainWord = regexp.MustCompile(`^[\w.\\/+:@-]+$`)
	// beforeQuote finds the backslashes that a program's C library would take for escapes.
	beforeQuote  = regexp.MustCompile(`(\\*)("|$)`)
	special      = regexp.MustCompile(`[()%!^"<>&|]`)
	brokenInLine = regexp.MustCompile(`[\x00-\x08\x0a-\x1f]`)
)

// BatchLine words the call of a batch file, or of one of cmd.exe's own commands. These read their
// arguments as cmd.exe does, and not as programs do, so some texts have no safe spelling and are refused.
func BatchLine(words []string) (string, error) {
	quoted := make([]string, len(words))
	for i, word := range words {
		switch {
		case plainWord.MatchString(word):
			quoted[i] = word
		case strings.ContainsAny(word, `"%`) || brokenInLine.MatchString(word):
			return "", fmt.Errorf(`cmd.exe would alter %q, which holds a quote, a %% or a control character`, word)
		case strings.HasSuffix(word, `\`):
			return "", fmt.Errorf(`cmd.exe would alter %q, which needs quotes and ends in a backslash`, word)
		default:
			quoted[i] = `"` + word + `"`
		}
	}
	line := strings.Join(quoted, " ")
	if n := len(utf16.Encode([]rune(line))); n > longestLine {
		return "", fmt.Errorf("the command has %d characters, and cmd.exe takes %d", n, longestLine)
	}
	return line, nil
}

// Line words the call of a program, to be typed at the prompt. The words must be [Typable].
func Line(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; plainWord.MatchString(word) {
			continue
		}
		quoted[i] = `"` + beforeQuote.ReplaceAllStringFunc(word, escapeQuote) + `"`
		if strings.ContainsAny(word, `"%`) {
			quoted[i] = Escape(quoted[i])
		}
	}
	return strings.Join(quoted, " ")
}

func escapeQuote(match string) string {
	if backslashes, quote := strings.CutSuffix(match, `"`); quote {
		return backslashes + backslashes + `\"`
	}
	return match + match
}

// Escape makes the prompt pass on a text as it is.
func Escape(text string) string { return special.ReplaceAllString(text, "^$0") }

// Typable reports whether a text can stand in one line at the prompt.
func Typable(text string) bool { return !brokenInLine.MatchString(text) }
