package store

import "strings"

const keyHeader = "tailwise key 1\n"

// A Line is one labelled fact about a stage, such as its degree.
type Line struct{ Label, Value string }

// Escaping keeps different lists of lines from sharing one text.
var (
	escape   = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`)
	unescape = strings.NewReplacer(`\\`, `\`, `\t`, "\t", `\n`, "\n")
)

// Key returns the cache key of lines: the SHA-256 of the line "tailwise key 1"
// and then each label, a tab, its value and a newline.
func Key(lines []Line) string { return keyOfText(formatLines(lines)) }

func keyOfText(text string) string { return digest([]byte(keyHeader + text)) }

func formatLines(lines []Line) string {
	var b strings.Builder
	for _, line := range lines {
		b.WriteString(escape.Replace(line.Label))
		b.WriteByte('\t')
		b.WriteString(escape.Replace(line.Value))
		b.WriteByte('\n')
	}
	return b.String()
}

func parseLines(text string) []Line {
	var lines []Line
	for line := range strings.Lines(text) {
		label, value, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "\t")
		if strings.Contains(line, `\`) {
			label, value = unescape.Replace(label), unescape.Replace(value)
		}
		lines = append(lines, Line{label, value})
	}
	return lines
}
