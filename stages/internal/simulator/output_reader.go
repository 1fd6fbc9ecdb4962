package simulator

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A reader is a checked Output.
type reader struct {
	Output
	pattern *pattern
	// id is the same for two readers that take the same text from a run.
	id string
	// failureValues are sorted and distinct.
	failureValues []float64
}

// String tells apart readers that may give different values for one run.
func (r reader) String() string {
	text := r.id
	if r.Series != nil {
		text += ", at " + r.Series.String()
	}
	if len(r.failureValues) > 0 {
		text += fmt.Sprintf(", failing at %v", r.failureValues)
	}
	return text
}

// takesMany reports whether the reader needs every number that it finds.
func (r reader) takesMany() bool { return r.Series != nil || r.Match != "" }

// A reading is the text that a reader found, or why it found none.
type reading struct {
	Text, Fault string `json:",omitempty"`
	// The Text of a series has a line for each number, and Steps, if the solver gave any, their places.
	Steps string `json:",omitempty"`
}

func newReaders(s *Spec, faults *SpecErrors) []reader {
	readers := make([]reader, len(s.Outputs))
	for i, o := range s.Outputs {
		readers[i] = newReader(s, o, faults)
	}
	return readers
}

func newReader(s *Spec, o Output, faults *SpecErrors) reader {
	r, at := reader{Output: o}, "output."+o.Name+"."
	r.failureValues = slices.Compact(slices.Sorted(slices.Values(s.FailureValues[o.Name])))
	if o.File != "" {
		if r.File = cleanName(o.File); !filepath.IsLocal(r.File) || r.File == "." {
			faults.add(at+"file", "Invalid file", "%q is not a file inside the run's folder. Runs would share it, and read each other's results.", o.File)
		}
	}
	if o.Series != nil && o.Pattern == "" && o.Column == "" && strings.EqualFold(filepath.Ext(o.File), ".csv") {
		r.Column = o.Name
	}
	r.checkChoice(s, at, faults)
	switch {
	case s.dakota():
		if o.Pattern != "" || o.File != "" {
			faults.add(at+"pattern", "Output of a Dakota driver", "A driver's outputs are the values in %s, in order. Remove pattern and file.", dakotaResults)
		}
		r.File, r.id = dakotaResults, "function "+o.Name
	case s.Batch > 0:
		if o.Pattern != "" {
			faults.add(at+"pattern", "Pattern in a batch", "A batch gives its results as CSV, with a column named %s. Remove pattern or batch.", o.Name)
		}
		r.id = "column " + o.Name
	case r.Column != "":
		r.id = fmt.Sprintf("%s of column %q", r.choice(), r.Column)
	case o.Pattern == "" && r.takesMany():
		r.id = r.choice() + " of key " + o.Name
	case o.Pattern == "":
		r.id = "key " + o.Name
	default:
		var err error
		if r.pattern, err = compilePattern(o.Pattern, o.Series != nil); err != nil {
			faults.add(at+"pattern", "Invalid pattern", "%v.", err)
		}
		r.id = fmt.Sprintf("%s %q", r.choice(), o.Pattern)
	}
	if r.File != "" {
		r.id += fmt.Sprintf(" in %q", r.File)
	}
	return r
}

// choice says which of the numbers that it finds the reader takes.
func (r reader) choice() string {
	switch {
	case r.Series != nil:
		return fmt.Sprintf("all by %q", r.Series.Name)
	case r.Match != "" && len(r.failureValues) > 0: // A summary stops at one.
		return fmt.Sprintf("%s but %v", r.Match, r.failureValues)
	case r.Match != "":
		return r.Match
	case r.First:
		return "first"
	}
	return "last"
}

func (r reader) checkChoice(s *Spec, at string, faults *SpecErrors) {
	if r.First && r.Pattern == "" && r.Column == "" {
		faults.add(at+"match", "Match without a pattern", "match chooses among the matches of a pattern. Add one, or remove match.")
	}
	if r.Pattern != "" && r.Column != "" {
		faults.add(at+"column", "Pattern and column", "An output is found by a pattern or in a column. Remove one.")
	}
	for _, attribute := range []struct {
		name  string
		given bool
	}{{"series", r.Series != nil}, {"match", r.Match != ""}, {"column", r.Column != ""}} {
		if attribute.given && (s.dakota() || s.Batch > 0) {
			faults.add(at+attribute.name, "One number for each output", "A batch or a Dakota driver gives one number for each output and point, so %s does not apply. "+
				"Remove it, or run a point at a time with no protocol.", attribute.name)
			return
		}
	}
}

// source names what a reader reads.
func (r reader) source() string {
	if r.File == "" {
		return "stdout"
	}
	return r.File
}

// An outputScanner finds the text of one or more outputs in a stream.
type outputScanner interface {
	scanner
	reading(reader) reading
}

// newOutputScanner returns the scanner for an output. Batches use a tableScanner instead.
func (p *Program) newOutputScanner(r reader) outputScanner {
	switch {
	case p.manifest.Spec.dakota():
		return &dakotaScanner{outputs: p.Outputs()}
	case r.pattern != nil:
		return &patternScanner{items{reader: r}, r.pattern}
	case r.Column != "":
		return &columnScanner{items: items{reader: r}}
	}
	return &objectScanner{}
}
