package simulator

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Printed is what a failed run printed that may explain it. Its lines are safe to show on a terminal.
type Printed struct {
	// Stdout and Stderr are the last lines of each.
	Stdout, Stderr []string
	// Errors are the first lines of either that look like errors, and are not among the last.
	Errors []string
}

const (
	endLines, mostErrorLines = 10, 6
	longestLine              = 300
	// errorsReading is the key, in Record.Readings, of the error lines of a stdout that was not kept whole.
	errorsReading = "error lines"
)

func (r *Record) printed() Printed {
	p := Printed{Stdout: harmlessLines(r.Stdout.End(endLines)), Stderr: harmlessLines(r.Stderr.End(endLines))}
	stdout := r.Readings[errorsReading].Text
	if stdout == "" {
		stdout = r.Stdout.errorLines()
	}
	for _, line := range slices.Concat(harmlessLines(r.Stderr.errorLines()), harmlessLines(stdout)) {
		if !slices.Contains(slices.Concat(p.Stdout, p.Stderr, p.Errors), line) {
			p.Errors = append(p.Errors, line)
		}
	}
	return p
}

func (c Capture) errorLines() string {
	var s errorScanner
	s.scan(c.Head, true)
	s.scan(c.Tail, true)
	return s.String()
}

var (
	// errorWords are searched for first, which keeps large outputs fast. Each is in a match of errorLine.
	errorWords = []string{"rror", "RROR", "atal", "ATAL", "xception", "egmentation", "bort", "BORT", "iverged", "IVERGED", "ot converge", "ailed", "AILED"}
	errorLine  = regexp.MustCompile(`(?i)^\W*error\b|error\s*[:!]|(?-i:\bERROR\b)|\berror (?:in|on|at|while|reading|opening|termination)\b|` +
		`\bfatal\b|exception\b|segmentation|\babort|\bdiverged|not converge|\bfailed\b`)
	// measuredError is an error that a solver estimates or counts, as in "error = 1e-6" or "0 failed".
	measuredError = regexp.MustCompile(`(?i)error\s*[:=]?\s*[-+]?\d*\.\d|error\s*[:=]?\s*\d+e[-+]\d|\b(?:0|no) (?:fatal|error|failed)|(?:error|failed)\w*\s*[:=]\s*0\s*$`)
)

// An errorScanner keeps the first distinct lines that look like errors, each with
// the next line if that is indented further and so continues it.
type errorScanner struct{ lines []string }

func (s *errorScanner) String() string { return strings.Join(s.lines, "\n") }

func (s *errorScanner) scan(text []byte, final bool) int {
	if end := bytes.LastIndexByte(text, '\n') + 1; !final && end > 0 {
		text = text[:end]
	}
	if len(s.lines) >= mostErrorLines {
		return len(text)
	}
	for _, start := range linesWithErrorWords(text) {
		line, rest := firstLine(text[start:])
		if len(s.lines) >= mostErrorLines || measuredError.MatchString(line) || !errorLine.MatchString(line) || slices.Contains(s.lines, line) {
			continue
		}
		s.lines = append(s.lines, line)
		if next, _ := firstLine(rest); strings.TrimSpace(next) != "" && indent(next) > indent(line) {
			s.lines = append(s.lines, next)
		}
	}
	return len(text)
}

// linesWithErrorWords returns where such lines start. It takes a bounded number
// for each word, as a solver may print one at every step.
func linesWithErrorWords(text []byte) (starts []int) {
	const most = 2000
	for _, word := range errorWords {
		for at, count := 0, 0; count < most; count++ {
			next := bytes.Index(text[at:], []byte(word))
			if next < 0 {
				break
			}
			starts = append(starts, at+bytes.LastIndexByte(text[at:at+next], '\n')+1)
			end := bytes.IndexByte(text[at+next:], '\n')
			if end < 0 {
				break
			}
			at += next + end
		}
	}
	slices.Sort(starts)
	return slices.Compact(starts)
}

// firstLine returns enough of the first line to fill a message, and the text after it.
func firstLine(text []byte) (line string, rest []byte) {
	whole, rest, _ := bytes.Cut(text, []byte("\n"))
	return strings.ToValidUTF8(string(whole[:min(len(whole), 2000)]), "\uFFFD"), rest
}

func indent(line string) int { return len(line) - len(strings.TrimLeft(line, " \t")) }

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")

// harmlessLines splits a text, drops blank lines and colours, and spells out other control characters.
func harmlessLines(text string) (lines []string) {
	for line := range strings.Lines(colourCode.ReplaceAllString(text, "")) {
		var shown []rune
		for _, r := range strings.TrimRight(line, " \t\r\n") {
			if unicode.IsGraphic(r) || r == '\t' {
				shown = append(shown, r)
			} else {
				shown = append(shown, []rune(strings.Trim(strconv.QuoteRune(r), "'"))...)
			}
		}
		if len(shown) > longestLine {
			shown = slices.Concat(shown[:longestLine/2], []rune(" ... "), shown[len(shown)-longestLine/2:])
		}
		if shown != nil {
			lines = append(lines, string(shown))
		}
	}
	return lines
}
