package formula

import (
	"math"
	"slices"
)

// A Listing is a formula as a flat list, for a reader that is not this package. Its value is that of the last line.
type Listing []Line

// A Line is an operation on earlier lines, or else an input, or else a number.
type Line struct {
	Op    string  `json:"op,omitempty"`
	Args  []int   `json:"args,omitempty"`
	Input string  `json:"input,omitempty"`
	Value float64 `json:"value,omitempty"`
}

// List writes out e with the lets and outputs that it uses, which must compile. It returns nil
// for a formula that is very long, sums up a series, or has a number that JSON cannot hold.
func List(e *Expr, lets, outputs map[string]*Expr) (listing Listing) {
	const longest = 4000
	named, failed := map[string]int{}, false
	var add func(e *Expr) int
	add = func(e *Expr) int {
		if at, done := named[e.Name]; done {
			return at
		}
		_, known := operations[e.Op]
		if failed = failed || len(listing) > longest || e.Op != "" && !known || math.IsNaN(e.Value) || math.IsInf(e.Value, 0); failed {
			return 0
		}
		let := lets[e.Name]
		if output, ok := OutputNamed(e.Name); ok {
			let = outputs[output]
		}
		if let != nil {
			named[e.Name] = add(let)
			return named[e.Name]
		}
		line := Line{Op: e.Op, Input: e.Name, Value: e.Value}
		for _, arg := range e.Args {
			line.Args = append(line.Args, add(arg))
		}
		if e.Name != "" {
			named[e.Name] = len(listing)
		}
		listing = append(listing, line)
		return len(listing) - 1
	}
	if add(e); failed {
		return nil
	}
	return listing
}

// Reads reports whether the formula uses an input.
func (l Listing) Reads(input string) bool {
	return slices.ContainsFunc(l, func(line Line) bool { return line.Input == input })
}
