// Package pymodule writes a fit as a Python module that needs only NumPy. The code is always
// runtime.py. All that is the fit's own, the user's names included, is JSON in one string of it.
package pymodule

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"unicode"
	"unicode/utf16"
)

//go:embed runtime.py
var runtime []byte

// placeholder is the fit that runtime.py has, so that it can be checked as it is.
const placeholder = `{"inputs": [], "outputs": []}`

// A Module is the data of a fit.
type Module struct {
	Source string  `json:"source"`
	Inputs []Input `json:"inputs"`
	// Fixed has the number or the label of each input that the runs held at one value.
	Fixed   map[string]any `json:"fixed"`
	Outputs []Output       `json:"outputs"`
}

// An Input is one variable of the functions.
type Input struct {
	Name   string   `json:"name"`
	Labels []string `json:"labels,omitempty"`
	// Exceeds is the origin of a logarithm that the fit takes.
	Exceeds *float64 `json:"exceeds,omitempty"`
	// Outside the range Covered there is a warning, which gives the range of the Runs.
	Covered []float64 `json:"covered,omitempty"`
	Runs    []float64 `json:"runs,omitempty"`
}

// An Output has Steps if it is a series.
type Output struct {
	Name     string    `json:"name"`
	Steps    []float64 `json:"steps,omitempty"`
	Function Function  `json:"function"`
}

// A Function names an entry of _KINDS in runtime.py, and has what that reads.
type Function struct {
	Kind string `json:"kind"`
	Data any    `json:"data"`
}

// Text returns the module's source, in ASCII.
func (m Module) Text() ([]byte, error) {
	data, err := json.Marshal(m)
	if err != nil {
		return nil, err
	}
	// JSON never has three bare quotes in a row, so no name can end the raw string that holds it.
	return bytes.Replace(runtime, []byte(placeholder), wrapped(data), 1), nil
}

// wrapped breaks compact JSON into lines that an editor can show, and escapes all but printable ASCII.
func wrapped(data []byte) []byte {
	const width = 60 // The next comma is seldom more than 40 further on.
	out, lineStart := []byte{'\n'}, 0
	quoted, escaped := false, false
	for _, r := range string(data) {
		if r < unicode.MaxASCII {
			out = append(out, byte(r))
		} else {
			for _, unit := range utf16.AppendRune(nil, r) {
				out = fmt.Appendf(out, `\u%04x`, unit)
			}
		}
		if r == '"' && !escaped {
			quoted = !quoted
		}
		if escaped = r == '\\' && !escaped; r == ',' && !quoted && len(out)-lineStart > width {
			out, lineStart = append(out, '\n'), len(out)
		}
	}
	return append(out, '\n')
}
