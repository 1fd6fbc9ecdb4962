package simulator

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
)

// A Failure says why a record gives no values.
type Failure struct {
	// Cause is a clause such as "exit code 3". Outside what the program printed and
	// a Lost record's note, it holds no host, path or time.
	Cause string
	// Hint is a sentence on a likely way out, or "".
	Hint string
	// Rerun is false only if the run succeeded with the outputs asked of it then, and
	// its record proves that it lacks one that is asked for now.
	Rerun bool
}

func (f *Failure) Error() string { return f.Cause }

var missingFile = regexp.MustCompile(`(?i)no such file|not found|no module named|cannot open|can't open|could not find`)

// Read returns a record's finite values, in the order of Outputs, or a failure.
func (p *Program) Read(r *Record) ([]float64, *Failure) {
	if r.Ending != Exited || r.Exit != 0 {
		f := &Failure{Cause: r.Outcome(), Rerun: true}
		if missingFile.MatchString(r.Stderr.End(20)) {
			f.Hint = "Each run has a folder of its own. If the program needs a file or a module of the study, list it in files."
		}
		return nil, f
	}
	values := make([]float64, len(p.readers))
	var uncertain *Failure
	for i, reader := range p.readers {
		found, certain := p.find(r, reader)
		cause := fmt.Sprintf("no output %s in %s: %s", reader.Name, reader.source(), found.Fault)
		if found.Fault == "" {
			var err error
			if values[i], err = parseNumber(found.Text); err == nil {
				continue
			}
			cause = fmt.Sprintf("output %s %v", reader.Name, err)
		}
		if certain {
			return nil, &Failure{Cause: cause, Rerun: !r.Good}
		}
		uncertain = &Failure{Cause: cause, Hint: "A larger keep would record more of each run.", Rerun: true}
	}
	if uncertain != nil {
		return nil, uncertain
	}
	return values, nil
}

const notKept = "too little of the run was kept to read it again"

// find prefers what was read at run time, when the whole stream was there.
func (p *Program) find(r *Record, reader reader) (found reading, certain bool) {
	if found, ok := r.Readings[reader.id]; ok {
		return found, true
	}
	if p.manifest.Spec.Batch > 0 {
		row, ok := r.Rows[reader.File]
		if !ok {
			return reading{Fault: notKept}, false
		}
		return row.reading(reader.Name), true
	}
	kept := r.Stdout
	if reader.File != "" {
		i := slices.IndexFunc(r.Files, func(f KeptFile) bool { return f.Name == reader.File })
		switch {
		case i >= 0:
			kept = r.Files[i].Capture
		case r.Unkept:
			return reading{Fault: notKept}, false
		default:
			return reading{Fault: notWritten}, true
		}
	}
	if kept.Whole() {
		return p.search(reader, kept.Head), true
	}
	if found = p.search(reader, kept.reliablePart(reader)); found.Fault != "" {
		return reading{Fault: notKept}, false
	}
	return found, true
}

func (p *Program) search(r reader, text []byte) reading {
	f := p.newOutputScanner(r)
	f.scan(text, true)
	return f.reading(r)
}

// reliablePart returns the part of a truncated capture whose match, if any, the full
// text would give too. There is none for a pattern that is anchored or spans any
// number of lines. JSON uses the saved object, as the tail may start inside one.
func (c Capture) reliablePart(r reader) []byte {
	switch {
	case r.pattern == nil:
		return c.object
	case r.pattern.unbounded || r.pattern.anchored:
		return nil
	case r.First:
		return c.Head[:bytes.LastIndexByte(c.Head, '\n')+1]
	}
	_, lines, _ := bytes.Cut(c.Tail, []byte("\n"))
	return lines
}
