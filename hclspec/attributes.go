package hclspec

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// The readers of optional attributes here give the zero value for one that is
// absent or wrong.

func (l *loader) count(b *hclsyntax.Block, name string, least int64) int {
	const most = 1_000_000
	n, _ := l.whole(b, name, least, most)
	return int(n)
}

func (l *loader) duration(b *hclsyntax.Block, name string) time.Duration {
	v, ok := l.optional(b, name)
	if !ok {
		return 0
	}
	if text, ok := asText(v); ok {
		if d, err := time.ParseDuration(text); err == nil && d > 0 {
			return d
		}
	}
	l.errorf(rangeOf(b, name), "Invalid "+name, `%s takes a time with its unit, such as "30s", "10m" or "1h30m", but this is %s.`, name, describe(v))
	return 0
}

var (
	sizeText  = regexp.MustCompile(`^(\d{1,9}) ?(?:([KM])i?)?B?$`)
	sizeShift = map[string]int{"K": 10, "M": 20}
)

func (l *loader) size(b *hclsyntax.Block, name string) int {
	v, ok := l.optional(b, name)
	if !ok {
		return 0
	}
	text, _ := asText(v)
	if m := sizeText.FindStringSubmatch(strings.Replace(text, "k", "K", 1)); m != nil {
		if n, _ := strconv.Atoi(m[1]); n > 0 {
			return n << sizeShift[m[2]]
		}
	}
	l.errorf(rangeOf(b, name), "Invalid "+name, `%s takes a size such as "64KiB" or "4MiB", but this is %s.`, name, describe(v))
	return 0
}

func (l *loader) texts(b *hclsyntax.Block, name string) []string {
	v, ok := l.optional(b, name)
	if !ok {
		return nil
	}
	return l.textList(b.Body.Attributes[name], v, `["a", "b"]`)
}

// asText takes a number or a truth value for its text.
func asText(v cty.Value) (string, bool) {
	switch {
	case v.IsNull():
	case v.Type() == cty.String:
		return v.AsString(), true
	case v.Type() == cty.Number || v.Type() == cty.Bool:
		return render(v), true
	}
	return "", false
}

func (l *loader) textList(a *hclsyntax.Attribute, v cty.Value, example string) []string {
	if !isList(v) {
		l.errorf(a.SrcRange, "Wrong type of value", "%s takes a list such as %s, but this is %s.", a.Name, example, describe(v))
		return nil
	}
	texts := []string{}
	for _, item := range v.AsValueSlice() {
		text, ok := asText(item)
		if !ok {
			l.errorf(a.SrcRange, "Wrong type of value", "Each item of %s must be text, but one is %s.", a.Name, describe(item))
			return nil
		}
		texts = append(texts, text)
	}
	return texts
}

func (l *loader) textMap(a *hclsyntax.Attribute, v cty.Value, example string) map[string]string {
	if !isMap(v) {
		l.errorf(a.SrcRange, "Wrong type of value", "%s takes a map such as %s, but this is %s.", a.Name, example, describe(v))
		return nil
	}
	texts := map[string]string{}
	for key, item := range v.Elements() {
		text, ok := asText(item)
		if !ok {
			l.errorf(a.SrcRange, "Wrong type of value", "Each value in %s must be text, but that of %q is %s.", a.Name, abridge(key.AsString()), describe(item))
			return nil
		}
		texts[key.AsString()] = text
	}
	return texts
}
