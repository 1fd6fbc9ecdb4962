// Package result gives the results of stages as Go types, and describes the
// methods of sensitivity indices.
//
// A stage's result is stored, and printed as JSON, as a tree with a member for
// each output: a stages.Result. [Decode] turns one output's member into the type
// for that kind of stage. A field has the name of its key, unless its tag gives
// another. The types may gain fields.
package result

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A Number is one number of a result, with what is known of its error. Whatever
// is undefined or absent is NaN, such as an index of a constant output.
type Number struct {
	// Name is the last step of Path. It is "a,b" for a set of inputs.
	Name string
	// Value is the mean where there are replicates, and SD their standard deviation.
	Value, SD float64
	// Low and High are the ends of the 95% interval.
	Low, High float64
	// HasInterval is set if the method gives an interval, even an undefined one.
	HasInterval bool
	// Path holds the keys and list positions that lead from the output's result to
	// the number. It is nil if the result does not have the number.
	Path []string
}

// Present reports whether the result has the number, though it may be undefined.
func (n Number) Present() bool { return n.Path != nil }

// Defined reports whether the number has a value.
func (n Number) Defined() bool { return n.Present() && !math.IsNaN(n.Value) }

// Numbers holds a number for each input, set, group or list position, in the
// result's order. It is nil if the result does not have them.
type Numbers []Number

// Of returns the number of that name, which is not [Number.Present] if there is none.
func (all Numbers) Of(name string) Number {
	if i := slices.IndexFunc(all, func(n Number) bool { return n.Name == name }); i >= 0 {
		return all[i]
	}
	return node{name: name}.number()
}

// Source is part of every typed result, and says what it was decoded from.
type Source struct {
	Tree tree.Result
	// Averaged is set if the result is a mean over replicates.
	Averaged bool
	// Unknown holds the keys of Tree for which the type has no field.
	Unknown []string
}

func (Source) typed() {}

// Decode reads one output's result as [Indices], [Fit], [Subspace], [Filter],
// [Statistics] or [Table], or an artifact's details as [Details]. It cannot fail: what
// is missing or has another shape is left absent or undefined.
func Decode[T interface{ typed() }](r tree.Result) *T {
	typed := new(T)
	v, keys := reflect.ValueOf(typed).Elem(), r.Keys()
	known := append(root(r).fill(v), tree.DeviationKey(r), "interval")
	v.FieldByName("Source").Set(reflect.ValueOf(Source{
		Tree:     r,
		Averaged: slices.Contains(keys, tree.DeviationKey(r)),
		Unknown:  slices.DeleteFunc(keys, func(key string) bool { return slices.Contains(known, key) }),
	}))
	return typed
}

// A node is one place in a result, with the same place under its deviations and its
// "interval", which repeat the result's shape.
type node struct {
	name                string
	path                []string
	value, sd, interval tree.Result
	hasInterval         bool
}

func root(r tree.Result) node {
	return node{value: r, sd: r.Get(tree.DeviationKey(r)), interval: r.Get("interval")}
}

// members returns the steps into an object or a list, and where each leads.
func members(r tree.Result) ([]string, map[string]tree.Result) {
	steps, values := r.Keys(), map[string]tree.Result{}
	for i, item := range r.Items() {
		if i == len(steps) {
			steps = append(steps, strconv.Itoa(i))
		}
		values[steps[i]] = item
	}
	return steps, values
}

func (n node) children() (all []node) {
	steps, values := members(n.value)
	_, sds := members(n.sd)
	_, intervals := members(n.interval)
	for _, step := range steps {
		interval, has := intervals[step]
		all = append(all, node{step, append(slices.Clip(n.path), step), values[step], sds[step], interval, has})
	}
	return all
}

func (n node) child(key string) node {
	if !slices.Contains(n.value.Keys(), key) {
		return node{name: key}
	}
	return node{key, append(slices.Clip(n.path), key), n.value.Get(key), n.sd.Get(key), n.interval.Get(key), slices.Contains(n.interval.Keys(), key)}
}

func (n node) number() Number {
	float := func(r tree.Result) float64 {
		if v, ok := r.Float(); ok {
			return v
		}
		return math.NaN()
	}
	number := Number{n.name, float(n.value), float(n.sd), math.NaN(), math.NaN(), n.hasInterval, n.path}
	if ends := n.interval.Items(); len(ends) == 2 && !math.IsNaN(float(ends[0])+float(ends[1])) {
		number.Low, number.High = float(ends[0]), float(ends[1])
	}
	return number
}

// fill decodes the node into v. For a struct it returns the keys of the fields.
func (n node) fill(v reflect.Value) (keys []string) {
	switch t := v.Type(); {
	case t == reflect.TypeFor[Source]():
	case t == reflect.TypeFor[Number]():
		v.Set(reflect.ValueOf(n.number()))
	case t == reflect.TypeFor[Coordinate]():
		label, _ := n.value.Text()
		v.Set(reflect.ValueOf(Coordinate{n.number(), label}))
	case t.Kind() == reflect.String:
		text, _ := n.value.Text()
		v.SetString(text)
	case t.Kind() == reflect.Struct:
		for i := range t.NumField() {
			if field := t.Field(i); field.Anonymous {
				keys = append(keys, n.fill(v.Field(i))...)
			} else if field.Tag.Get("key") == "." {
				v.Field(i).SetString(n.name)
			} else if field.Tag.Get("key") == "=" { // the node itself
				n.fill(v.Field(i))
			} else {
				key := cmp.Or(field.Tag.Get("key"), strings.ToLower(field.Name))
				keys = append(keys, key)
				n.child(key).fill(v.Field(i))
			}
		}
	case n.value.IsNull():
	case t.Kind() == reflect.Map:
		v.Set(reflect.MakeMap(t))
		for _, child := range n.children() {
			item := reflect.New(t.Elem()).Elem()
			child.fill(item)
			v.SetMapIndex(reflect.ValueOf(child.name), item)
		}
	default:
		children := n.children()
		v.Set(reflect.MakeSlice(t, len(children), len(children)))
		for i, child := range children {
			child.fill(v.Index(i))
		}
	}
	return keys
}
