package stages

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// An attribute is a field of a config, described by its tags:
//
//	attr:"name"  or  attr:"name,required"
//	oneof:"a,b"  the texts, or the kinds of stage, that it accepts
//	range:"1,9"  the least and the greatest whole number that it accepts
//
// The field's type says what it takes: int, float64, string, bool, a pointer to
// one of those where it may be absent, *Stage, a slice of any of them, or a
// type that implements decoder.
type attribute struct {
	index    int // of its field
	name     string
	required bool
	oneOf    []string
	lo, hi   int
	field    reflect.Value
}

// auto is the value of an int attribute with oneof:"auto" that is left to the data.
const auto = 0

// A decoder is a field type that reads its own Setting.
type decoder interface {
	decode(c *checker, a attribute, s Setting)
}

// declaredAttributes holds what attributesOfType gave for each type of config.
var declaredAttributes sync.Map

func attributesOf(cfg config) []attribute {
	value := reflect.ValueOf(cfg).Elem()
	declared, known := declaredAttributes.Load(value.Type())
	if !known {
		declared, _ = declaredAttributes.LoadOrStore(value.Type(), attributesOfType(value.Type()))
	}
	attributes := slices.Clone(declared.([]attribute))
	for i := range attributes {
		attributes[i].field = value.Field(attributes[i].index)
	}
	return attributes
}

// attributesOfType reads the tags of a config's fields.
func attributesOfType(t reflect.Type) []attribute {
	var attributes []attribute
	for i := range t.NumField() {
		tags := t.Field(i).Tag
		name, flag, _ := strings.Cut(tags.Get("attr"), ",")
		if name == "" {
			continue
		}
		a := attribute{name: name, required: flag == "required", index: i}
		if list := tags.Get("oneof"); list != "" {
			a.oneOf = strings.Split(list, ",")
		}
		if lo, hi, ok := strings.Cut(tags.Get("range"), ","); ok {
			a.lo, _ = strconv.Atoi(lo)
			a.hi, _ = strconv.Atoi(hi)
		}
		attributes = append(attributes, a)
	}
	return attributes
}

// Attributes returns the names of the attributes of a kind of stage.
func Attributes(kind string) []string {
	k, ok := kindNamed(kind)
	if !ok {
		return nil
	}
	var names []string
	for _, a := range attributesOf(k.defaults()) {
		names = append(names, a.name)
	}
	return names
}

// decode fills the stage's config from the settings.
func (c *checker) decode() {
	var names []string
	for _, a := range attributesOf(c.stage.config) {
		names = append(names, a.name)
		if name, ok := a.field.Addr().Interface().(*stream); ok {
			*name = stream(c.stage.address)
		}
		setting, given := c.settings[a.name]
		switch {
		case !given && a.required:
			c.need(a.name)
		case given && isInvalid(setting):
			c.stage.invalid = true
		case given:
			c.decodeInto(a.field, a, setting)
		}
	}
	for _, name := range sortedKeys(c.settings) {
		if !slices.Contains(names, name) {
			c.refuse(name, "Unknown attribute", "A %s block takes %s.%s", c.stage.Kind(), series(names, "and"), didYouMean(name, names))
		}
	}
}

func (c *checker) decodeInto(field reflect.Value, a attribute, s Setting) {
	switch target := field.Addr().Interface().(type) {
	case decoder:
		target.decode(c, a, s)
	case **Stage:
		*target = c.reference(a, s)
	case *int:
		*target = c.wholeNumber(a, s)
	case *float64:
		*target = c.number(a, s)
	case *bool:
		b, ok := s.(Bool)
		if *target = bool(b); !ok {
			c.wrongType(a, "true or false", s)
		}
	default:
		c.decodeByKind(field, a, s)
	}
}

func (c *checker) decodeByKind(field reflect.Value, a attribute, s Setting) {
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
			c.refuse(a.name, "Empty list", "%s needs at least one item.", a.name)
		}
		field.Set(reflect.MakeSlice(field.Type(), len(list), len(list)))
		for i, item := range list {
			c.decodeInto(field.Index(i), a, item)
		}
	default:
		field.SetString(c.text(a, s))
	}
}

func (c *checker) wrongType(a attribute, want string, s Setting) {
	c.refuse(a.name, "Wrong type of value", "%s takes %s, but this is %s.", a.name, want, s.describe())
}

func (c *checker) number(a attribute, s Setting) float64 {
	n, ok := s.(Number)
	if !ok || math.IsInf(float64(n), 0) || math.IsNaN(float64(n)) {
		c.wrongType(a, "a finite number", s)
	}
	return float64(n)
}

func (c *checker) wholeNumber(a attribute, s Setting) int {
	if t, ok := s.(Text); ok && a.oneOf != nil {
		if t != "auto" {
			c.wrongType(a, `a whole number or "auto"`, s)
		}
		return auto
	}
	n, ok := s.(Number)
	// 0.07 * 100 is meant as 7.
	whole := math.Round(float64(n))
	switch {
	case !ok || !(math.Abs(whole-float64(n)) <= 1e-12*math.Abs(whole)):
		c.wrongType(a, "a whole number", s)
	case whole < float64(a.lo):
		c.refuse(a.name, "Value out of range", "%s must be at least %d, but this is %s.", a.name, a.lo, exact(whole))
	case whole > float64(a.hi):
		c.refuse(a.name, "Value out of range", "The limit on %s is %d, but this is %s.", a.name, a.hi, exact(whole))
	default:
		return int(whole)
	}
	return 0
}

func (c *checker) text(a attribute, s Setting) string {
	t, ok := s.(Text)
	switch {
	case !ok && a.oneOf != nil:
		c.wrongType(a, either(quoted(a.oneOf)), s)
	case !ok:
		c.wrongType(a, "text in quotes", s)
	case a.oneOf != nil && !slices.Contains(a.oneOf, string(t)):
		c.refuse(a.name, "Unknown "+a.name, "%s takes %s, but this is %q.%s",
			a.name, either(quoted(a.oneOf)), string(t), didYouMean(string(t), a.oneOf))
	}
	return string(t)
}

// reference accepts a stage of one of the attribute's kinds, and makes it an
// upstream stage.
func (c *checker) reference(a attribute, s Setting) *Stage {
	want := "a stage of kind " + either(a.oneOf)
	from, ok := s.(*Stage)
	if text, isText := s.(Text); isText && strings.Contains(string(text), ".") {
		c.refuse(a.name, "Reference in quotes", "%s takes %s. Leave out the quotes around %q.", a.name, want, string(text))
		return nil
	}
	if !ok || !slices.Contains(a.oneOf, from.Kind()) {
		hint := ""
		if ok {
			hint = missingStep[[2]string{from.Kind(), c.stage.Kind()}]
		}
		c.refuse(a.name, "Reference to the wrong kind", "%s takes %s, but this is %s.%s", a.name, want, s.describe(), hint)
		return nil
	}
	c.dependOn(from)
	c.stage.invalid = c.stage.invalid || from.invalid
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
	{"kde", "evaluate"}:      "\nA kde is a law, not points. Draw points from it with a resample stage.",
	{"kde", "fit"}:           "\nA kde is a law, not runs. Add a resample stage and an evaluate stage.",
	{"fit", "filter"}:        "\nEvaluate the fit on a large sample, and filter that.",
}

const needsOutputs = "\nThese points have no outputs yet. Add an evaluate stage and refer to that."
