package hclspec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2"
)

// A reporter gathers a file's diagnostics, each once.
type reporter struct {
	source *source
	// key is the instance of for_each that is being built, or "".
	key string

	diagnostics []Diagnostic
	first       map[fault]int // index in diagnostics
	reports     int           // repeats included
	truncated   bool
}

type fault struct {
	at      hcl.Range
	summary string
}

// errorf reports a fault. The zero range stands for an option.
func (r *reporter) errorf(at hcl.Range, summary, format string, args ...any) {
	r.reports++
	if len(r.diagnostics) >= maxErrors {
		r.truncated = true
		return
	}
	detail := fmt.Sprintf(format, args...)
	if i, seen := r.first[fault{at, summary}]; !seen {
		r.first[fault{at, summary}] = len(r.diagnostics)
	} else if first := r.diagnostics[i]; first.Key != r.key || first.Detail == detail {
		return
	}
	r.diagnostics = append(r.diagnostics, r.source.diagnostic(at, r.key, summary, detail))
}

// tooManyFaults reports whether there are too many faults to search near names for each.
func (r *reporter) tooManyFaults() bool { return r.reports > 2*maxErrors }

func (r *reporter) advise(name string, among []string) string {
	if r.tooManyFaults() {
		return ""
	}
	return advise(name, among)
}

func (r *reporter) failure() *Error {
	if len(r.diagnostics) == 0 {
		return nil
	}
	slices.SortStableFunc(r.diagnostics, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	if r.truncated {
		r.diagnostics = append(r.diagnostics, Diagnostic{
			Summary: "Too many errors", File: r.source.path,
			Detail: fmt.Sprintf("Only %d are shown. Fix them to see the rest.", maxErrors),
		})
	}
	return &Error{Diagnostics: r.diagnostics}
}
