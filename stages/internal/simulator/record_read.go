package simulator

import (
	"bytes"
	"fmt"
	"math"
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
	// Unreadable is set if, moreover, the likely fault is in how the output is declared now.
	Unreadable bool
	Printed    Printed
}

func (f *Failure) Error() string { return f.Cause }

var (
	missingFile = regexp.MustCompile(`(?i)no such file|not found|no module named|cannot open|can't open|could not find`)
	licenceLine = regexp.MustCompile(`(?im)^.*licen[cs]e.*$`)
)

// Read returns a record's values, in the order of Columns, or a failure. They are
// finite, except as [Program.Needing] allows.
func (p *Program) Read(r *Record) ([]float64, *Failure) {
	if r.Ending != Exited || r.Exit != 0 {
		f := &Failure{Cause: r.Outcome(), Rerun: true, Printed: r.printed()}
		if missingFile.MatchString(licenceLine.ReplaceAllString(r.Stderr.End(20), "")) {
			f.Hint = "Each run has a folder of its own. If the program needs a file or a module of the study, list it in files."
			if p.manifest.Spec.Python != "" {
				f.Hint += " If it needs an installed package, set interpreter to a Python that has it."
			}
		}
		return nil, f
	}
	r, misfit := p.nameValues(r)
	if misfit != nil {
		return nil, misfit
	}
	var values []float64
	var failure *Failure
	for _, reader := range p.readers {
		v, f, certain := p.readOutput(r, reader)
		switch {
		case f == nil:
			values = append(values, v...)
		case slices.Contains(p.manifest.Optional, reader.Name):
			values = append(values, slices.Repeat([]float64{math.NaN()}, reader.width())...)
		case certain:
			f.Printed = r.printed()
			return nil, f
		default:
			failure = f
		}
	}
	if failure != nil {
		return nil, failure
	}
	return values, nil
}

// readOutput returns one output, or a failure and whether the record proves it.
func (p *Program) readOutput(r *Record, reader reader) (values []float64, f *Failure, certain bool) {
	found, certain := p.find(r, reader)
	// A run may be good and yet have failed at an output that was optional then.
	_, runFailed := r.Readings[reader.id]
	values, cause, failed := reader.parse(found)
	switch {
	case found.Fault != "":
		cause = fmt.Sprintf("no output %s in %s: %s", reader.Name, reader.source(), found.Fault)
	case values == nil:
		cause, runFailed = "output "+reader.Name+" "+cause, failed || runFailed && reader.Series == nil
	default:
		return values, nil, true
	}
	if !certain {
		return nil, &Failure{Cause: cause, Hint: "A larger keep would record more of each run.", Rerun: true}, false
	}
	return nil, &Failure{Cause: cause, Rerun: !r.Good, Unreadable: r.Good && !runFailed}, true
}

// IsFailureValue reports whether v is one of the values, or one of them in single
// precision, as 1.0000000150474662e30 is for 1e30.
func IsFailureValue(v float64, values []float64) bool {
	return slices.ContainsFunc(values, func(bad float64) bool { return v == bad || v == float64(float32(bad)) && v != 0 })
}

const notKept = "too little of the run was kept to read it again"

// find prefers what was read at run time, when the whole stream was there.
func (p *Program) find(r *Record, reader reader) (found reading, certain bool) {
	if !r.Origin.covers(reader) {
		return reading{Fault: "another version of the program made the run, and this output was not compared"}, false
	}
	i := slices.IndexFunc(r.Files, func(f KeptFile) bool { return f.Name == reader.File })
	// The first release could not read all of a Dakota driver's results, so its faults do not stand.
	if found, ok := r.Readings[reader.id]; ok && (found.Fault == "" || !p.manifest.Spec.dakota() || i < 0 || !r.Files[i].Whole()) {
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
	f := p.readingReturn(r, p.newOutputScanner(r))
	f.scan(text, true)
	return f.reading(r)
}

// reliablePart returns the part of a truncated capture whose match, if any, the full
// text would give too. There is none for a pattern that is anchored or spans any
// number of lines. JSON uses the saved object, as the tail may start inside one.
func (c Capture) reliablePart(r reader) []byte {
	switch {
	case r.pattern == nil && r.Column == "":
		return c.object
	case r.pattern == nil || r.takesMany() || r.pattern.unbounded || r.pattern.anchored:
		return nil
	case r.First:
		return c.Head[:bytes.LastIndexByte(c.Head, '\n')+1]
	}
	_, lines, _ := bytes.Cut(c.Tail, []byte("\n"))
	return lines
}
