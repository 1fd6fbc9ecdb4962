package stages

import (
	"encoding/json"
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

// number returns v, or null if it is not finite.
func number(v float64) Result {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Result{}
	}
	if v == 0 {
		v = 0 // not -0
	}
	return Result{form: numberForm, number: v}
}

func integer(n int) Result        { return number(float64(n)) }
func text(s string) Result        { return Result{form: textForm, text: s} }
func list(items ...Result) Result { return Result{form: listForm, items: items} }
func object() Result              { return Result{form: objectForm} }

// set appends a key that the object does not have yet.
func (r *Result) set(key string, value Result) {
	r.keys, r.items = append(r.keys, key), append(r.items, value)
}

// clone returns a copy that can be added to.
func (r Result) clone() Result {
	r.keys, r.items = slices.Clone(r.keys), slices.Clone(r.items)
	return r
}

// named returns an object of numbers.
func named(names []string, values []float64) Result {
	r := object()
	for i, name := range names {
		r.set(name, number(values[i]))
	}
	return r
}

// forOutput returns the result of a stage that concerns one output.
func forOutput(output string, r Result) Result {
	all := object()
	all.set(output, r)
	return all
}

// MarshalJSON writes the tree with its keys in order.
func (r Result) MarshalJSON() ([]byte, error) { return r.appendJSON(nil), nil }

func (r Result) appendJSON(out []byte) []byte {
	scalar := func(v any) []byte {
		data, _ := json.Marshal(v) // finite numbers and strings cannot fail
		return append(out, data...)
	}
	switch r.form {
	case nullForm:
		return append(out, "null"...)
	case numberForm:
		return scalar(r.number)
	case textForm:
		return scalar(r.text)
	}
	brackets := "[]"
	if r.form == objectForm {
		brackets = "{}"
	}
	out = append(out, brackets[0])
	for i, item := range r.items {
		if i > 0 {
			out = append(out, ',')
		}
		if r.form == objectForm {
			out = append(scalar(r.keys[i]), ':')
		}
		out = item.appendJSON(out)
	}
	return append(out, brackets[1])
}
