package simulator

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A template is text with placeholders for a point's values.
type template struct {
	Parts      []part
	Executable bool `json:",omitempty"`
}

// A part is literal text, an input's value, or the path of the run's folder.
type part struct {
	Text          []byte `json:",omitempty"`
	Input, Format string `json:",omitempty"`
	Folder        bool   `json:",omitempty"`
	// line is that of an input in its template. A kit does not keep it.
	line int
}

// A templateError is a fault in a template.
type templateError struct {
	line   int
	detail string
}

var (
	placeholderStart = regexp.MustCompile(`\$?\$\{`)
	formatCall       = regexp.MustCompile(`^format\(\s*"([^"]*)"\s*,\s*(\S+?)\s*\)$`)
)

func parseTemplate(text string, spec *Spec) (t template, errs []templateError) {
	const maxErrors = 10
	if isUTF16(text) {
		return t, []templateError{{1, "The file is in UTF-16, so no ${...} in it would be filled. Save it as UTF-8, or convert it with iconv -f UTF-16 -t UTF-8. " +
			"If the program needs UTF-16, convert it back in the command."}}
	}
	for line := 1; len(errs) < maxErrors; {
		at := placeholderStart.FindStringIndex(text)
		if at == nil {
			t.addText(text)
			break
		}
		line += strings.Count(text[:at[0]], "\n")
		t.addText(text[:at[0]])
		text = text[at[1]:]
		if escaped := at[1]-at[0] == len("$${"); escaped {
			t.addText("${")
			continue
		}
		end := strings.IndexAny(text, "}\n")
		if end < 0 || text[end] != '}' {
			errs = append(errs, templateError{line, "${ has no closing brace. For a literal ${, write $${."})
			continue
		}
		if detail := t.addPlaceholder(strings.TrimSpace(text[:end]), line, spec); detail != "" {
			errs = append(errs, templateError{line, detail})
		}
		text = text[end+1:]
	}
	return t, errs
}

// isUTF16 goes by the byte order mark, or else by the zero byte in each ASCII character.
func isUTF16(text string) bool {
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") {
		return true
	}
	if !strings.Contains(text, "\x00") || strings.Contains(text, "${") {
		return false
	}
	var zeros [2]int
	for i := range len(text) {
		if text[i] == 0 {
			zeros[i%2]++
		}
	}
	more, fewer := max(zeros[0], zeros[1]), min(zeros[0], zeros[1])
	return strings.Contains(text, "$\x00{") || more > max(3, len(text)/4) && fewer < more/10
}

func (t *template) addText(text string) {
	last := len(t.Parts) - 1
	switch {
	case text == "":
	case last >= 0 && t.Parts[last].Text != nil:
		t.Parts[last].Text = append(t.Parts[last].Text, text...)
	default:
		t.Parts = append(t.Parts, part{Text: []byte(text)})
	}
}

// addPlaceholder returns what is wrong with a placeholder, or "".
func (t *template) addPlaceholder(placeholder string, line int, spec *Spec) string {
	if placeholder == "$" {
		t.addText("$")
		return ""
	}
	name, format, formatted := strings.Cut(placeholder, ":")
	if m := formatCall.FindStringSubmatch(placeholder); m != nil {
		name, format, formatted = m[2], m[1], true
	}
	name, format = strings.TrimSpace(name), strings.TrimSpace(format)
	switch {
	case !slices.Contains(spec.Inputs, name):
		return fmt.Sprintf("There is no input %q. The inputs are %s. For a literal ${, write $${.", abridge(name), quoteList(spec.Inputs))
	case formatted && spec.Labels[name] != nil && !labelFormat.MatchString(format):
		return fmt.Sprintf("%q is no format for %s, which has labels. Use none, or one such as %%-8s.", abridge(format), name)
	case formatted && spec.Labels[name] == nil && !numberFormat.MatchString(format):
		return fmt.Sprintf("%q is no format for %s. Use one such as %%10.3e, %%8.2f, %%.6g or %%5d.", abridge(format), name)
	}
	t.Parts = append(t.Parts, part{Input: name, Format: format, line: line})
	return ""
}

// String gives different texts for different templates. Run keys depend on it.
func (t template) String() string {
	var text strings.Builder
	if t.Executable {
		text.WriteString("${executable file}")
	}
	for _, p := range t.Parts {
		switch {
		case p.Folder:
			text.WriteString("${.}")
		case p.Format != "":
			text.WriteString("${" + p.Input + ":" + p.Format + "}")
		case p.Input != "":
			text.WriteString("${" + p.Input + "}")
		default:
			text.WriteString(strings.ReplaceAll(string(p.Text), "$", "$$"))
		}
	}
	return text.String()
}

// literal returns the text of a template that has no placeholders.
func (t template) literal() (string, bool) {
	if len(t.Parts) == 1 && t.Parts[0].Text != nil {
		return string(t.Parts[0].Text), true
	}
	return "", len(t.Parts) == 0
}

func (t template) fill(values map[string]value, folder string) ([]byte, error) {
	var out []byte
	for _, p := range t.Parts {
		switch {
		case p.Folder:
			out = append(out, folder...)
		case p.Input != "":
			text, err := values[p.Input].formatted(p.Format)
			if err != nil {
				return nil, fmt.Errorf("%s = %s %w", p.Input, values[p.Input], err)
			}
			out = append(out, text...)
		default:
			out = append(out, p.Text...)
		}
	}
	return out, nil
}

// abridge shortens a user's text for a message.
func abridge(text string) string {
	const longest = 60
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "..."
}

// quoteList quotes the first few of some names.
func quoteList(names []string) string {
	const few = 12
	var quoted []string
	for _, name := range names[:min(len(names), few)] {
		quoted = append(quoted, fmt.Sprintf("%q", abridge(name)))
	}
	switch {
	case len(names) == 0:
		return "none"
	case len(names) > few:
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}
