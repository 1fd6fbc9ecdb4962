package starter

import (
	"fmt"
	"strings"
	"unicode"
)

// A setting is an attribute, with its value in HCL syntax.
type setting struct{ name, value string }

func block(heading string, settings ...setting) string {
	widest := 0
	for _, s := range settings {
		widest = max(widest, len(s.name))
	}
	var b strings.Builder
	fmt.Fprintf(&b, "\n%s {\n", heading)
	for _, s := range settings {
		fmt.Fprintf(&b, "  %-*s = %s\n", widest, s.name, s.value)
	}
	return b.String() + "}\n"
}

// quote writes text so that HCL reads it back as it is, and not as a template.
func quote(text string) string {
	var b strings.Builder
	for i, r := range text {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r == '{' && i > 0 && strings.ContainsRune("$%", rune(text[i-1])), unicode.IsControl(r):
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}

func quoteList(items []string) string {
	quoted := make([]string, len(items))
	for i, item := range items {
		quoted[i] = quote(item)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}
