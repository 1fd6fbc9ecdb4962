package stage

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// A KeyLine is one labelled fact that a stage's artifact depends on.
type KeyLine struct {
	Label, Value string
	// Upstream, where set, is a stage whose artifact's hash is the Value. The
	// caller fills that in.
	Upstream *Stage
	// Source, where set, names the file that the Value comes from. It serves to
	// explain a change, and is no part of the key.
	Source string
}

// WarningLabel begins the label of a line that decides only a warning. The first release had no such lines.
const WarningLabel = "warn."

// A Stream is the attribute that names a stage's random stream. It defaults to
// the stage's address, and is in the key only of a stage that draws from it.
type Stream string

// A keyer is a config, or a type of attribute, that adds lines of its own.
type keyer interface {
	KeyLines() []KeyLine
}

// Key returns everything that the stage's artifact depends on. Labels are
// unique, and neither labels nor values hold a line break.
func (s *Stage) Key(seed int64, replicate int) []KeyLine {
	lines := []KeyLine{
		{Label: "kind", Value: s.kind.Name},
		{Label: "revision", Value: strconv.Itoa(s.kind.Revision)},
	}
	if s.invalid {
		return lines
	}
	seeded := []KeyLine{{Label: "seed", Value: strconv.FormatInt(seed, 10)}, {Label: "replicate", Value: strconv.Itoa(replicate)}}
	if s.shape.Draws && !slices.Contains(AttributeNames(s.config), "stream") {
		lines = append(lines, seeded...) // It only simulates, so it needs no stream of its own.
	}
	for _, a := range attributesOf(s.config) {
		if a.unkeyed {
			continue
		}
		if _, ok := a.field.Interface().(Stream); ok {
			if !s.shape.Draws {
				continue
			}
			lines = append(lines, seeded...)
		}
		if n := reflect.Indirect(a.field); a.OneOf != nil && n.CanInt() && n.Int() == Auto {
			lines = append(lines, KeyLine{Label: a.Name, Value: `"auto"`})
			continue
		}
		lines = append(lines, fieldLines(a.Name, a.field)...)
	}
	for i, warning := range s.ignored {
		lines = append(lines, KeyLine{Label: WarningLabel + fmt.Sprintf("ignored[%d]", i), Value: strconv.Quote(warning)})
	}
	lines = append(lines, s.values.keyLines()...)
	if k, ok := s.config.(keyer); ok {
		lines = append(lines, k.KeyLines()...)
	}
	return lines
}

// fieldLines gives no line for an absent setting, so that a release can add an
// optional attribute and leave existing keys as they are.
func fieldLines(label string, field reflect.Value) []KeyLine {
	if field.Kind() == reflect.Pointer && field.IsNil() {
		return nil
	}
	switch value := field.Interface().(type) {
	case *Stage:
		if value.exact != nil {
			return fieldLines(label, reflect.ValueOf(value.exact))
		}
		return []KeyLine{{Label: label, Upstream: value}}
	case keyer:
		lines := value.KeyLines()
		for i := range lines {
			if lines[i].Label == "" {
				lines[i].Label = label
			} else {
				lines[i].Label = label + "." + lines[i].Label
			}
		}
		return lines
	case float64:
		return []KeyLine{{Label: label, Value: phrase.Exact(value)}}
	}
	switch field.Kind() {
	case reflect.Pointer:
		return fieldLines(label, field.Elem())
	case reflect.Slice:
		var lines []KeyLine
		for i := range field.Len() {
			item := label
			if i > 0 {
				item = fmt.Sprintf("%s[%d]", label, i)
			}
			lines = append(lines, fieldLines(item, field.Index(i))...)
		}
		return lines
	case reflect.String:
		return []KeyLine{{Label: label, Value: strconv.Quote(field.String())}}
	}
	return []KeyLine{{Label: label, Value: fmt.Sprint(field.Interface())}}
}
