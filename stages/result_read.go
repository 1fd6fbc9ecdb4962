package stages

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// UnmarshalJSON reads what MarshalJSON wrote. Like any [json.Unmarshaler], it
// takes the syntax to have been checked.
func (r *Result) UnmarshalJSON(data []byte) (err error) {
	*r, err = (&resultReader{rest: string(data)}).value()
	return err
}

// A resultReader is several times faster than a [json.Decoder]'s tokens, and a
// cached run reads every stage's result.
type resultReader struct {
	rest string
	// The members of the objects and lists that are open, innermost last.
	keys  []string
	items []Result
}

var errResultCut = errors.New("a result is cut short")

// next skips to the next value or closing bracket and returns its first byte, or 0 at the end.
func (d *resultReader) next() byte {
	for ; d.rest != ""; d.rest = d.rest[1:] {
		if c := d.rest[0]; c > ' ' && c != ',' && c != ':' {
			return c
		}
	}
	return 0
}

func (d *resultReader) value() (Result, error) {
	switch d.next() {
	case '{':
		return d.members(objectForm, '}')
	case '[':
		return d.members(listForm, ']')
	case '"':
		s, err := d.quoted()
		return text(s), err
	}
	end := strings.IndexAny(d.rest, ",]} \t\r\n")
	if end < 0 {
		end = len(d.rest)
	}
	word := d.rest[:end]
	if d.rest = d.rest[end:]; word == "null" {
		return Result{}, nil
	}
	v, err := strconv.ParseFloat(word, 64)
	if err != nil {
		return Result{}, fmt.Errorf("a result cannot hold %s", word)
	}
	return number(v), nil
}

func (d *resultReader) quoted() (s string, err error) {
	escaped := false
	for i := 1; i < len(d.rest); i++ {
		switch d.rest[i] {
		case '\\':
			escaped = true
			i++
		case '"':
			literal := d.rest[:i+1]
			if d.rest = d.rest[i+1:]; !escaped && utf8.ValidString(literal) {
				return literal[1:i], nil
			}
			var unescaped string
			err = json.Unmarshal([]byte(literal), &unescaped)
			return unescaped, err
		}
	}
	return "", errResultCut
}

func (d *resultReader) members(f form, closer byte) (Result, error) {
	firstKey, firstItem := len(d.keys), len(d.items)
	for d.rest = d.rest[1:]; d.next() != closer; {
		if f == objectForm {
			key, err := d.quoted()
			if err != nil {
				return Result{}, err
			}
			d.keys = append(d.keys, key)
		}
		item, err := d.value()
		if err != nil {
			return Result{}, err
		}
		d.items = append(d.items, item)
	}
	r := Result{form: f}
	if len(d.keys) > firstKey {
		r.keys = slices.Clone(d.keys[firstKey:])
	}
	if len(d.items) > firstItem {
		r.items = slices.Clone(d.items[firstItem:])
	}
	d.rest, d.keys, d.items = d.rest[1:], d.keys[:firstKey], d.items[:firstItem]
	return r, nil
}
