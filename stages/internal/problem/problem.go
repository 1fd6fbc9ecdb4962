// Package problem holds the error that a user is meant to read and act on.
package problem

import "fmt"

// A Problem is a fault in a stage's settings or data, told in the user's terms.
type Problem struct {
	// Attribute is the attribute to point at, or "" for the whole block.
	Attribute string
	// Summary is a short title. Detail gives the cause and the way out.
	Summary, Detail string
}

func (p *Problem) Error() string { return p.Summary + ": " + p.Detail }

// New returns a Problem whose detail is formatted as by fmt.Sprintf.
func New(attribute, summary, format string, args ...any) *Problem {
	return &Problem{Attribute: attribute, Summary: summary, Detail: fmt.Sprintf(format, args...)}
}
