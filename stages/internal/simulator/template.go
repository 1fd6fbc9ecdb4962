package simulator

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/lazy"
)

// A template is text with holes for a point's values.
type template struct {
	Parts      []part
	Executable bool `json:",omitempty"`
}

// A part is literal text, an input's value, or the path of the run's folder.
type part struct {
	Text          []byte `json:",omitempty"`
	Input, Format string `json:",omitempty"`
	Folder        bool   `json:",omitempty"`
}

// A slip is a fault in a template.
type slip struct {
	line   int
	detail string
}

var (
	holeStart  = lazy.Regexp(`\$?\$\{`)
	formatCall = lazy.Regexp(`^format\(\s*"([^"]*)"\s*,\s*(\S+?)\s*\)$`)
)

func parseTemplate(text string, spec *Spec) (t template, slips []slip) {
	const mostSlips = 10
	for line := 1; len(slips) < mostSlips; {
		at := holeStart().FindStringIndex(text)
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
			slips = append(slips, slip{line, "${ has no closing brace. For a literal ${, write $${."})
			continue
		}
		if detail := t.addHole(strings.TrimSpace(text[:end]), spec); detail != "" {
			slips = append(slips, slip{line, detail})
		}
		text = text[end+1:]
	}
	return t, slips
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

// addHole returns what is wrong with a hole, or "".
func (t *template) addHole(hole string, spec *Spec) string {
	if hole == "$" {
		t.addText("$")
		return ""
	}
	name, format, formatted := strings.Cut(hole, ":")
	if m := formatCall().FindStringSubmatch(hole); m != nil {
		name, format, formatted = m[2], m[1], true
	}
	name, format = strings.TrimSpace(name), strings.TrimSpace(format)
	switch {
	case !slices.Contains(spec.Inputs, name):
		return fmt.Sprintf("There is no input %q. The inputs are %s. For a literal ${, write $${.", abridge(name), listed(spec.Inputs))
	case formatted && spec.Labels[name] != nil && !labelFormat().MatchString(format):
		return fmt.Sprintf("%q is no format for %s, which has labels. Use none, or one such as %%-8s.", abridge(format), name)
	case formatted && spec.Labels[name] == nil && !numberFormat().MatchString(format):
		return fmt.Sprintf("%q is no format for %s. Use one such as %%10.3e, %%8.2f, %%.6g or %%5d.", abridge(format), name)
	}
	t.Parts = append(t.Parts, part{Input: name, Format: format})
	return ""
}

// String is a form that differs wherever two templates do. Keys depend on it.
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

// literal returns the text of a template that has no holes.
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

// listed quotes the first few of some names.
func listed(names []string) string {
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
