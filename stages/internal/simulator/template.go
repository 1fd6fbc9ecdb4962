package simulator

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A template is text with placeholders for a point's values.
type template struct {
	Parts      []part
	Executable bool `json:",omitempty"`
	// source is the file in the study, if any. A kit does not keep it.
	source string
	// constants are the placeholders that are text already. Only the checks of formats need them.
	constants []part
}

// A part is literal text, an input's value, a calculated value, or the path of the run's folder.
type part struct {
	Text []byte `json:",omitempty"`
	// Input is an input's name or, with a Calculation, the formula as it was written.
	Input, Format string       `json:",omitempty"`
	Calculation   *calculation `json:",omitempty"`
	Folder        bool         `json:",omitempty"`
	// Place is the file and line of a Calculation. It is in no key.
	Place string `json:",omitempty"`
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
		end := closingBrace(text)
		if end < 0 {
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

// closingBrace returns the end of a placeholder on its own line, or -1. It passes over inner braces and quotes.
func closingBrace(text string) int {
	depth, quoted := 0, false
	for i := 0; i < len(text) && text[i] != '\n'; i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\' && !strings.HasPrefix(text[i+1:], "\n"):
			i++
		case quoted:
		case c == '{':
			depth++
		case c == '}' && depth == 0:
			return i
		case c == '}':
			depth--
		}
	}
	return -1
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
	if slices.Contains(spec.Inputs, name) || spec.Resolve == nil {
		return t.addInput(name, format, formatted, line, spec)
	}
	terms, err := spec.Resolve(placeholder)
	if err != nil {
		return err.Error()
	}
	for _, term := range terms {
		if detail := t.addTerm(term, line, spec); detail != "" {
			return detail
		}
	}
	return ""
}

func (t *template) addInput(name, format string, formatted bool, line int, spec *Spec) string {
	if !slices.Contains(spec.Inputs, name) {
		return noSuchInput(name, spec)
	}
	if detail := checkFormat(format, name, spec.Labels[name] != nil); formatted && detail != "" {
		return detail
	}
	t.Parts = append(t.Parts, part{Input: name, Format: format, line: line})
	return ""
}

func noSuchInput(name string, spec *Spec) string {
	return fmt.Sprintf("There is no input %q. The inputs are %s. For a literal ${, write $${.", abridge(name), quoteList(spec.Inputs))
}

// checkFormat returns what is wrong with the format of a text or a number, or "".
func checkFormat(format, name string, isText bool) string {
	switch {
	case isText && !labelFormat.MatchString(format):
		return fmt.Sprintf("%q is no format for %s, which is text. Use none, or one such as %%-8s.", abridge(format), name)
	case !isText && !numberFormat.MatchString(format):
		return fmt.Sprintf("%q is no format for %s. Use one such as %%10.3e, %%8.2f, %%.6g or %%5d.", abridge(format), name)
	}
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
		case p.Calculation != nil:
			text.WriteString("${=" + strconv.Quote(p.Calculation.String()) + p.Format + "}")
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
			text, err := p.text(values)
			if err != nil && p.Place != "" {
				err = fmt.Errorf("%w (%s)", err, p.Place)
			}
			if err != nil {
				return nil, err
			}
			out = append(out, text...)
		default:
			out = append(out, p.Text...)
		}
	}
	return out, nil
}

// text writes the value of a placeholder at a point.
func (p part) text(values map[string]value) (text string, err error) {
	v := values[p.Input]
	if p.Calculation != nil {
		if v, err = p.Calculation.at(values); err != nil {
			return "", fmt.Errorf("%s %w", abridge(p.Input), err)
		}
	}
	if text, err = v.formatted(p.Format); err != nil {
		return "", fmt.Errorf("%s = %s %w", abridge(p.Input), v, err)
	}
	return text, nil
}

// placeCalculations notes the template's file in each calculation, for the error of a point that fails there.
func (t template) placeCalculations(source string) {
	for i, p := range t.Parts {
		if p.Calculation != nil {
			t.Parts[i].Place = fmt.Sprintf("%s line %d", source, p.line)
		}
	}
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
