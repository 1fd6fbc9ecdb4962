// Package tree holds results in their wire form: a tree of numbers and texts that
// is stored and printed as JSON. Package result gives them types.
package tree

import (
	"math"
	"slices"
)

// A Result is a tree of numbers and texts that reads and writes as JSON and
// keeps the order of its keys. The zero Result is null, which is also what an
// undefined number is.
type Result struct {
	form   form
	number float64
	text   string
	keys   []string
	items  []Result // of an object or a list
}

type form uint8

const (
	nullForm form = iota
	numberForm
	textForm
	objectForm
	listForm
)

// Get follows object keys, and returns null where one is missing.
func (r Result) Get(path ...string) Result {
	for _, key := range path {
		i := slices.Index(r.keys, key)
		if i < 0 {
			return Result{}
		}
		r = r.items[i]
	}
	return r
}

// Keys returns an object's keys in order, and nil for anything else.
func (r Result) Keys() []string { return slices.Clone(r.keys) }

// Items returns a list's items, or an object's values in the order of Keys.
func (r Result) Items() []Result { return slices.Clone(r.items) }

// Float returns the number, and whether r is one.
func (r Result) Float() (float64, bool) { return r.number, r.form == numberForm }

// Text returns the text, and whether r is one.
func (r Result) Text() (string, bool) { return r.text, r.form == textForm }

// IsNull reports whether r is missing or undefined.
func (r Result) IsNull() bool { return r.form == nullForm }

// Number returns v, or null if it is not finite.
func Number(v float64) Result {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Result{}
	}
	if v == 0 {
		v = 0 // not -0
	}
	return Result{form: numberForm, number: v}
}

// Integer returns a count.
func Integer(n int) Result { return Number(float64(n)) }

// Text returns a string.
func Text(s string) Result { return Result{form: textForm, text: s} }

// List returns a list of the items.
func List(items ...Result) Result { return Result{form: listForm, items: items} }

// Object returns an object with no keys yet.
func Object() Result { return Result{form: objectForm} }

// IsObject tells an object, even an empty one, from anything else.
func IsObject(r Result) bool { return r.form == objectForm }

// IsList tells a list, even an empty one, from anything else.
func IsList(r Result) bool { return r.form == listForm }

// Set appends a key that the object does not have yet.
func (r *Result) Set(key string, value Result) {
	r.keys, r.items = append(r.keys, key), append(r.items, value)
}

// Merge returns a new object with the keys of each in turn.
func Merge(objects ...Result) Result {
	all := Object()
	for _, r := range objects {
		all.keys, all.items = append(all.keys, r.keys...), append(all.items, r.items...)
	}
	return all
}

// Named returns an object of numbers.
func Named(names []string, values []float64) Result {
	r := Object()
	for i, name := range names {
		r.Set(name, Number(values[i]))
	}
	return r
}

// ForOutput returns the result of a stage that concerns one output.
func ForOutput(output string, r Result) Result {
	all := Object()
	all.Set(output, r)
	return all
}

// ForOutputs returns a stage's result for several outputs.
func ForOutputs(outputs []string, results []Result) Result {
	all := Object()
	for k, output := range outputs {
		all.Set(output, results[k])
	}
	return all
}

// Numbers returns a list of numbers.
func Numbers(values []float64) Result {
	items := make([]Result, len(values))
	for i, v := range values {
		items[i] = Number(v)
	}
	return List(items...)
}
