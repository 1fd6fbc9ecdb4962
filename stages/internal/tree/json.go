package tree

import (
	"bytes"
	"encoding/json"
	"fmt"
)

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

// UnmarshalJSON reads what MarshalJSON wrote.
func (r *Result) UnmarshalJSON(data []byte) (err error) {
	*r, err = readValue(json.NewDecoder(bytes.NewReader(data)))
	return err
}

func readValue(d *json.Decoder) (Result, error) {
	token, err := d.Token()
	if err != nil {
		return Result{}, err
	}
	switch token := token.(type) {
	case nil:
		return Result{}, nil
	case float64:
		return Number(token), nil
	case string:
		return Text(token), nil
	case json.Delim:
		if token == '{' {
			return readMembers(d, Object())
		}
		return readMembers(d, List())
	}
	return Result{}, fmt.Errorf("a result cannot hold %v", token)
}

func readMembers(d *json.Decoder, r Result) (Result, error) {
	for d.More() {
		if r.form == objectForm {
			key, err := readValue(d)
			if err != nil {
				return Result{}, err
			}
			r.keys = append(r.keys, key.text)
		}
		item, err := readValue(d)
		if err != nil {
			return Result{}, err
		}
		r.items = append(r.items, item)
	}
	_, err := d.Token() // the closing bracket
	return r, err
}
