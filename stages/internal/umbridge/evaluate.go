package umbridge

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Evaluate returns the model's values at a point, vector after vector. They may be NaN
// or infinite. An error that is no *ModelError is a clause about the server.
func (c *Client) Evaluate(ctx context.Context, point []float64) ([]float64, error) {
	a, err := c.ask(ctx, "/Evaluate", c.Request(point, c.InputSizes), c.Timeout)
	if err == nil {
		err = c.fault(a)
	}
	if err != nil {
		return nil, err
	}
	values, ok := parseOutput(a.body, c.OutputSizes)
	if !ok {
		return nil, c.nonsense(a, "an output of "+countValues(c.OutputSizes))
	}
	return values, nil
}

// Request returns the body for /Evaluate. The point fills vectors of these sizes, in order.
func (m Model) Request(point []float64, sizes []int) []byte {
	vectors := make([]string, len(sizes))
	for i, size := range sizes {
		numbers := make([]string, size)
		for j, x := range point[:size] {
			// Python would read 3 as an integer, and NumPy then truncate what is stored beside it.
			if numbers[j] = strconv.FormatFloat(x, 'g', -1, 64); !strings.ContainsAny(numbers[j], ".e") {
				numbers[j] += ".0"
			}
		}
		vectors[i], point = "["+strings.Join(numbers, ", ")+"]", point[size:]
	}
	return m.request(`, "input": [` + strings.Join(vectors, ", ") + "]")
}

func (m Model) request(members string) []byte {
	name, _ := json.Marshal(m.Name) // a string always encodes
	return fmt.Appendf(nil, `{"name": %s%s, "config": %s}`, name, members, m.Config)
}

// pythonValue matches what the Python server writes that is not JSON: it prints its lists
// as Python does. A quoted text is matched so that it is passed over.
var pythonValue = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|np\.(?:float|u?int)\d+\([^()"\\]*\)|(?i:[-+]?(?:nan|inf(?:inity)?))|None`)

// parseOutput returns the values of an answer that has vectors of these sizes. The C++ server writes null for NaN.
func parseOutput(body []byte, sizes []int) (values []float64, ok bool) {
	if !json.Valid(body) {
		body = pythonValue.ReplaceAllFunc(body, asJSON)
	}
	var parsed struct{ Output [][]json.RawMessage }
	if json.Unmarshal(body, &parsed) != nil || len(parsed.Output) != len(sizes) {
		return nil, false
	}
	for i, vector := range parsed.Output {
		if len(vector) != sizes[i] {
			return nil, false
		}
		for _, text := range vector {
			v, err := strconv.ParseFloat(string(text), 64)
			if string(text) == "null" {
				v = math.NaN()
			} else if err != nil && !errors.Is(err, strconv.ErrRange) {
				return nil, false
			}
			values = append(values, v)
		}
	}
	return values, true
}

// asJSON rewrites a match of pythonValue. An infinity becomes a number that overflows.
func asJSON(match []byte) []byte {
	text := strings.ToLower(string(match))
	if _, number, wrapped := strings.Cut(text, "("); wrapped {
		text = strings.TrimSuffix(number, ")")
	}
	switch {
	case match[0] == '"':
		return match
	case strings.HasSuffix(text, "nan"), text == "none":
		text = "null"
	case strings.HasPrefix(text, "-inf"):
		text = "-1e999"
	case strings.Contains(text, "inf"):
		text = "1e999"
	}
	return []byte(text)
}
