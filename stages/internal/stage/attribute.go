package stage

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// An Attribute is a field of a config, described by its tags:
//
//	attr:"name"  or  attr:"name,required"
//	oneof:"a,b"  the texts, or the kinds of stage, that it accepts
//	range:"1,9"  the least and the greatest whole number that it accepts
//	key:"-"      leaves it out of the key, where the config's KeyLines cover its effect
//
// The field's type says what it takes: int, float64, string, bool, a pointer to
// one of those where it may be absent, *Stage, a slice of any of them, or a
// type that implements decoder.
type Attribute struct {
	Name     string
	required bool
	unkeyed  bool
	OneOf    []string
	lo, hi   int
	field    reflect.Value
}

// Auto is the value of an int attribute with oneof:"auto" that is left to the data.
const Auto = 0

// A decoder is a field type that reads its own Setting.
type decoder interface {
	Decode(c *Checker, a Attribute, s Setting)
}

// attributesOf returns those of a pointer to a struct.
func attributesOf(block any) []Attribute {
	value := reflect.ValueOf(block).Elem()
	t := value.Type()
	var attributes []Attribute
	for i := range t.NumField() {
		tags := t.Field(i).Tag
		name, flag, _ := strings.Cut(tags.Get("attr"), ",")
		if name == "" {
			continue
		}
		a := Attribute{Name: name, required: flag == "required", unkeyed: tags.Get("key") == "-", field: value.Field(i)}
		if list := tags.Get("oneof"); list != "" {
			a.OneOf = strings.Split(list, ",")
		}
		if lo, hi, ok := strings.Cut(tags.Get("range"), ","); ok {
			a.lo, _ = strconv.Atoi(lo)
			a.hi, _ = strconv.Atoi(hi)
		}
		attributes = append(attributes, a)
	}
	return attributes
}

// AttributeNames lists the attributes of a config, or of any struct with the same tags.
func AttributeNames(block any) (names []string) {
	for _, a := range attributesOf(block) {
		names = append(names, a.Name)
	}
	return names
}

// DecodeBlock fills the tagged fields of a block from its settings, and returns the
// checker that holds the problems so far.
func DecodeBlock(blockType, address string, block any, settings map[string]Setting, scope *Scope) *Checker {
	c := &Checker{Stage: &Stage{kind: Kind{Name: blockType}, address: address}, Scope: scope, settings: settings}
	var names []string
	for _, a := range attributesOf(block) {
		names = append(names, a.Name)
		if name, ok := a.field.Addr().Interface().(*Stream); ok {
			*name = Stream(c.Stage.address)
		}
		setting, given := c.settings[a.Name]
		switch {
		case !given && a.required:
			c.Need(a.Name)
		case given && isInvalid(setting):
			c.Stage.invalid = true
		case given:
			c.decodeInto(a.field, a, setting)
		}
	}
	for _, name := range SortedKeys(c.settings) {
		if !slices.Contains(names, name) {
			c.Refuse(name, "Unknown attribute", "A %s block takes %s.%s", c.Stage.Kind(), phrase.Series(names, "and"), phrase.DidYouMean(name, names))
		}
	}
	return c
}

func (c *Checker) decodeInto(field reflect.Value, a Attribute, s Setting) {
	switch target := field.Addr().Interface().(type) {
	case decoder:
		target.Decode(c, a, s)
	case **Stage:
		*target = c.reference(a, s)
	case *int:
		*target = c.WholeNumber(a, s)
	case *float64:
		*target = c.number(a, s)
	case *bool:
		b, ok := s.(Bool)
		if *target = bool(b); !ok {
			c.WrongType(a, "true or false", s)
		}
	default:
		c.decodeByKind(field, a, s)
	}
}

func (c *Checker) decodeByKind(field reflect.Value, a Attribute, s Setting) {
	switch field.Kind() {
	case reflect.Pointer:
		field.Set(reflect.New(field.Type().Elem()))
		c.decodeInto(field.Elem(), a, s)
	case reflect.Slice:
		list, ok := s.(List)
		if !ok {
			list = List{s}
		}
		if len(list) == 0 {
			c.Refuse(a.Name, "Empty list", "%s needs at least one item.", a.Name)
		}
		field.Set(reflect.MakeSlice(field.Type(), len(list), len(list)))
		for i, item := range list {
			c.decodeInto(field.Index(i), a, item)
		}
	default:
		field.SetString(c.Text(a, s))
	}
}

// WrongType refuses a setting that is not what the attribute takes.
func (c *Checker) WrongType(a Attribute, want string, s Setting) {
	c.Refuse(a.Name, "Wrong type of value", "%s takes %s, but this is %s.", a.Name, want, s.describe())
}

func (c *Checker) number(a Attribute, s Setting) float64 {
	n, ok := s.(Number)
	if !ok || math.IsInf(float64(n), 0) || math.IsNaN(float64(n)) {
		c.WrongType(a, "a finite number", s)
	}
	return float64(n)
}

// WholeNumber reads a setting within the attribute's range.
func (c *Checker) WholeNumber(a Attribute, s Setting) int {
	if t, ok := s.(Text); ok && a.OneOf != nil {
		if t != "auto" {
			c.WrongType(a, `a whole number or "auto"`, s)
		}
		return Auto
	}
	n, ok := s.(Number)
	// 0.07 * 100 is meant as 7.
	whole := math.Round(float64(n))
	switch {
	case !ok || !(math.Abs(whole-float64(n)) <= 1e-12*math.Abs(whole)):
		c.WrongType(a, "a whole number", s)
	case whole < float64(a.lo):
		c.Refuse(a.Name, "Value out of range", "%s must be at least %d, but this is %s.", a.Name, a.lo, phrase.Exact(whole))
	case whole > float64(a.hi):
		c.Refuse(a.Name, "Value out of range", "The limit on %s is %d, but this is %s.", a.Name, a.hi, phrase.Exact(whole))
	default:
		return int(whole)
	}
	return 0
}

// Text reads a setting, which must be one of the attribute's choices if it has any.
func (c *Checker) Text(a Attribute, s Setting) string {
	t, ok := s.(Text)
	switch {
	case !ok && a.OneOf != nil:
		c.WrongType(a, phrase.Either(phrase.Quoted(a.OneOf)), s)
	case !ok:
		c.WrongType(a, "text in quotes", s)
	case a.OneOf != nil && !slices.Contains(a.OneOf, string(t)):
		c.Refuse(a.Name, "Unknown "+a.Name, "%s takes %s, but this is %q.%s",
			a.Name, phrase.Either(phrase.Quoted(a.OneOf)), string(t), phrase.DidYouMean(string(t), a.OneOf))
	}
	return string(t)
}

// reference accepts a stage of one of the attribute's kinds, and makes it an
// upstream stage.
func (c *Checker) reference(a Attribute, s Setting) *Stage {
	if m, ok := s.(*Model); ok && slices.Contains(a.OneOf, "model") {
		return c.exactStage(a.Name, m)
	}
	want := "a stage of kind " + phrase.Either(a.OneOf)
	from, ok := s.(*Stage)
	if text, isText := s.(Text); isText && strings.Contains(string(text), ".") {
		c.Refuse(a.Name, "Reference in quotes", "%s takes %s. Leave out the quotes around %q.", a.Name, want, string(text))
		return nil
	}
	if !ok || !slices.Contains(a.OneOf, from.Kind()) {
		hint := ""
		if ok {
			hint = missingStep[[2]string{from.Kind(), c.Stage.Kind()}]
		}
		c.Refuse(a.Name, "Reference to the wrong kind", "%s takes %s, but this is %s.%s", a.Name, want, s.describe(), hint)
		return nil
	}
	c.DependOn(from)
	c.Stage.invalid = c.Stage.invalid || from.invalid
	return from
}

// missingStep tells what belongs between two kinds that users often join directly.
var missingStep = map[[2]string]string{
	{"sample", "fit"}:        needsOutputs,
	{"sample", "filter"}:     needsOutputs,
	{"sample", "subspace"}:   needsOutputs,
	{"resample", "fit"}:      needsOutputs,
	{"resample", "filter"}:   needsOutputs,
	{"resample", "subspace"}: needsOutputs,
	{"propose", "fit"}:       needsOutputs,
	{"propose", "filter"}:    needsOutputs,
	{"propose", "subspace"}:  needsOutputs,
	{"kde", "evaluate"}:      "\nA kde is a distribution, not points. Draw points from it with a resample stage.",
	{"kde", "fit"}:           "\nA kde is a distribution, not runs. Add a resample stage and an evaluate stage.",
	{"sample", "statistics"}: needsOutputs,
}

const needsOutputs = "\nThese points have no outputs yet. Add an evaluate stage and refer to that."
