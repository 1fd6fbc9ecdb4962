package hclspec

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/tailwise-uq/tailwise/stages"
)

func inFileOrder(attributes hclsyntax.Attributes) []*hclsyntax.Attribute {
	return slices.SortedFunc(maps.Values(attributes), func(a, b *hclsyntax.Attribute) int {
		return cmp.Compare(a.SrcRange.Start.Byte, b.SrcRange.Start.Byte)
	})
}

// checkLabels checks that a block has one valid name, or no label at all.
func (l *loader) checkLabels(b *hclsyntax.Block, named bool) bool {
	switch {
	case !named && len(b.Labels) > 0:
		l.errorf(b.LabelRanges[0], "Unexpected name", "This block takes no name. Write %s { ... }.", b.Type)
	case !named:
		return true
	case len(b.Labels) != 1:
		l.errorf(b.DefRange(), "Block needs one name", "Write %s \"NAME\" { ... }.", b.Type)
	case len(b.Labels[0]) > maxNameBytes || !hclsyntax.ValidIdentifier(b.Labels[0]):
		l.errorf(b.LabelRanges[0], "Invalid name",
			"%q cannot be a name. Start with a letter, go on with letters, digits or underscores, and use at most %d bytes.",
			abridge(b.Labels[0]), maxNameBytes)
	default:
		return true
	}
	return false
}

var reservedNames = []string{"var", "local", "each", "true", "false", "null", "for"}

// checkFormulaName checks the name of an input, a let or an output.
func (l *loader) checkFormulaName(name string, at hcl.Range) bool {
	switch {
	case slices.Contains(reservedNames, name):
		l.errorf(at, "Reserved name", "%q has a meaning of its own in formulas. Choose another name.", name)
	case strings.Contains(name, "-"):
		l.errorf(at, "Invalid name", "%q would look like a subtraction in a formula. Write %s.",
			abridge(name), strings.ReplaceAll(abridge(name), "-", "_"))
	default:
		return true
	}
	return false
}

// checkBody reports what a block may not hold. It returns the names that were
// probably meant, which should then not be reported as missing.
func (l *loader) checkBody(b *hclsyntax.Block, attributes []string, blocks ...string) (meant []string) {
	for _, a := range inFileOrder(b.Body.Attributes) {
		switch {
		case slices.Contains(attributes, a.Name):
		case slices.Contains(blocks, a.Name):
			l.errorf(a.NameRange, "Block written as an attribute", "%s is a block: write it with braces and no equals sign.", a.Name)
			meant = append(meant, a.Name)
		case len(attributes) == 0:
			l.errorf(a.NameRange, "Unknown attribute", "%s holds no attributes, only these blocks: %s.", b.Type, strings.Join(blocks, ", "))
		default:
			l.errorf(a.NameRange, "Unknown attribute", "%s has no attribute %q.%s", b.Type, abridge(a.Name), l.advise(a.Name, attributes))
			meant = append(meant, stages.Suggest(a.Name, attributes))
		}
	}
	for _, inner := range b.Body.Blocks {
		switch {
		case slices.Contains(blocks, inner.Type):
		case slices.Contains(attributes, inner.Type):
			l.errorf(inner.TypeRange, "Attribute written as a block", "%s is an attribute: write %[1]s = VALUE.", inner.Type)
			meant = append(meant, inner.Type)
		default:
			l.errorf(inner.TypeRange, "Unknown type of block", "%s cannot hold a block %q.%s", b.Type, abridge(inner.Type), l.advise(inner.Type, blocks))
			meant = append(meant, stages.Suggest(inner.Type, blocks))
		}
	}
	return meant
}

// require returns an attribute that must be set, or nil.
func (l *loader) require(b *hclsyntax.Block, name, example string, meant []string) *hclsyntax.Attribute {
	a := b.Body.Attributes[name]
	if a == nil && !slices.Contains(meant, name) {
		l.errorf(b.DefRange(), "Missing attribute", "%s needs a %s, such as %[2]s = %s.", header(b), name, example)
	}
	return a
}

// optional returns the value of an attribute that is set, not null and sound.
func (l *loader) optional(b *hclsyntax.Block, name string) (cty.Value, bool) {
	a := b.Body.Attributes[name]
	if a == nil {
		return cty.NilVal, false
	}
	v, ok := l.eval(a.Expr, nil)
	return v, ok && !v.IsNull()
}

// text returns an optional attribute's string, or "".
func (l *loader) text(b *hclsyntax.Block, name string) string {
	v, ok := l.optional(b, name)
	if !ok {
		return ""
	}
	if v.Type() != cty.String {
		l.errorf(rangeOf(b, name), "Wrong type of value", "%s takes text in quotes, but this is %s.", name, describe(v))
		return ""
	}
	return v.AsString()
}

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
	if !v.IsNull() && v.Type() == cty.Bool {
		return render(v), true
	}
	return keyName(v)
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
