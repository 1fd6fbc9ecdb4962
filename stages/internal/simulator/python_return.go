package simulator

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

const (
	// returnFile holds what a Python function returned: a dict as an object, and anything else under
	// unnamedReturn. Outputs are matched to it when it is read, so their names and order are in no run's key.
	returnFile    = "tailwise-return.json"
	unnamedReturn = `{"return value": `
)

// returnedOutputs names the outputs that are read from a Python function's return value, in file order.
func (s *Spec) returnedOutputs() (names []string) {
	for _, o := range s.Outputs {
		if s.Python != "" && o.Pattern == "" && o.File == "" && o.Column == "" {
			names = append(names, o.Name)
		}
	}
	return names
}

// readReturn turns the readers of stdout's JSON into readers of the return value, if the model is a Python function.
func (s *Spec) readReturn(readers []reader) []reader {
	names := s.returnedOutputs()
	for i := range readers {
		if r := &readers[i]; slices.Contains(names, r.Name) {
			r.File, r.id = returnFile, fmt.Sprintf("%s or item %d of %d returned", r.id, slices.Index(names, r.Name)+1, len(names))
		}
	}
	return readers
}

// readingReturn returns a scanner of the return value if that is what r reads, and otherwise the ordinary one.
func (p *Program) readingReturn(r reader, ordinary outputScanner) outputScanner {
	if names := p.manifest.Spec.returnedOutputs(); slices.Contains(names, r.Name) {
		return &returnScanner{outputs: names}
	}
	return ordinary
}

// A returnScanner reads a return value as an object with a key for each output.
type returnScanner struct {
	objectScanner
	outputs []string
}

func (s *returnScanner) reading(r reader) reading {
	value, unnamed := bytes.CutPrefix(s.last, []byte(unnamedReturn))
	if !unnamed || s.fault != "" {
		found := s.objectScanner.reading(r)
		found.Fault = strings.Replace(found.Fault, "the last JSON object", "the returned dict", 1)
		return found
	}
	value = bytes.TrimSuffix(value, []byte("}"))
	values, isList := listItems(value)
	wanted := phrase.Counted(len(s.outputs), "output")
	switch {
	case string(value) == "null":
		return reading{Fault: "the function returned None; end it with a return statement"}
	case isList && len(values) == 1 && len(s.outputs) == 1 && r.takesMany() && values[0][0] != '[': // a series of one step
	case isList && len(values) == len(s.outputs):
		value = values[slices.Index(s.outputs, r.Name)]
	case len(s.outputs) == 1: // A list is then that output's series.
	case isList:
		return reading{Fault: fmt.Sprintf("the function returned %s, but the model has %s; return one for each, or a dict", phrase.Counted(len(values), "value"), wanted)}
	default:
		return reading{Fault: fmt.Sprintf("the function returned one value, but the model has %s; return a tuple in their order, or a dict", wanted)}
	}
	named := objectScanner{last: fmt.Appendf(nil, "{%q: %s}", r.Name, value)}
	return named.reading(r)
}

// listItems splits a JSON list, which may hold NaN.
func listItems(text []byte) (values [][]byte, isList bool) {
	p := objectParser{text: text}
	if !p.take('[') {
		return nil, false
	}
	for p.peek() != ']' {
		start := p.at
		if !p.value(1) {
			return nil, false
		}
		values = append(values, text[start:p.at])
		p.take(',')
	}
	return values, true
}
