package simulator

import (
	"fmt"
	"path/filepath"
	"slices"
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
	if len(r.failureValues) == 0 {
		return r.id
	}
	return fmt.Sprintf("%s, failing at %v", r.id, r.failureValues)
}

// A reading is the text that a reader found, or why it found none.
type reading struct {
	Text, Fault string `json:",omitempty"`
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
		if r.File = filepath.Clean(o.File); !filepath.IsLocal(r.File) || r.File == "." {
			faults.add(at+"file", "Invalid file", "%q is not a file inside the run's folder. Runs would share it, and read each other's results.", o.File)
		}
	}
	if o.First && o.Pattern == "" {
		faults.add(at+"match", "Match without a pattern", "match chooses among the matches of a pattern. Add one, or remove match.")
	}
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
	case o.Pattern == "":
		r.id = "key " + o.Name
	default:
		var err error
		if r.pattern, err = compilePattern(o.Pattern); err != nil {
			faults.add(at+"pattern", "Invalid pattern", "%v.", err)
		}
		if r.id = fmt.Sprintf("last %q", o.Pattern); o.First {
			r.id = fmt.Sprintf("first %q", o.Pattern)
		}
	}
	if r.File != "" {
		r.id += fmt.Sprintf(" in %q", r.File)
	}
	return r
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
		return &patternScanner{pattern: r.pattern, first: r.First}
	}
	return &objectScanner{}
}
