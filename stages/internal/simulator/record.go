package simulator

import (
	"fmt"
	"os"
	"slices"
	"sync"
	"time"
)

// An Ending is how a run ended.
type Ending string

// The endings.
const (
	Exited    Ending = "exited"
	Signalled Ending = "signalled"
	TimedOut  Ending = "timed out"
	// Unreturned is for a Python function that raised an exception, or exited.
	Unreturned Ending = "did not return"
	// NotStarted is for a program that is missing, or a value that does not fit its format.
	NotStarted Ending = "not started"
	// Lost is for a run that a cluster cancelled or lost: no fault of the point's.
	Lost Ending = "lost"
)

// A Record is what is known of the last attempt at one point.
type Record struct {
	// Key is Program.Key of the point.
	Key string
	// Inputs names the values of Point, in the order that the study had then.
	Inputs []string
	Point  []float64
	// Labels has the text of the inputs whose values stood for labels.
	Labels map[string]string `json:",omitempty"`

	Ending Ending
	// Exit is the exit code under Exited. Note explains any other ending.
	Exit int    `json:",omitempty"`
	Note string `json:",omitempty"`
	// Good is set if the run gave every output that was asked of it then.
	Good bool `json:",omitempty"`
	// Attempts counts the tries, under the Timeout and Retries that applied then.
	Attempts int
	Timeout  time.Duration `json:",omitempty"`
	Retries  int           `json:",omitempty"`
	// Duration is that of the process, divided among the Batch points that shared it.
	Duration time.Duration
	Batch    int `json:",omitempty"`
	Host     string
	System   []SystemFile `json:",omitempty"`

	Stdout, Stderr Capture `json:",omitzero"`
	// Files are those that the program wrote. Unkept is set if there were others.
	Files  []KeptFile `json:",omitempty"`
	Unkept bool       `json:",omitempty"`
	// Readings, by reader, and a batch's Rows, by file, are for Program.Read.
	Readings map[string]reading `json:",omitempty"`
	Rows     map[string]row     `json:",omitempty"`

	// Origin is nil unless another version of the program made the run.
	Origin *Origin `json:",omitempty"`
}

// A KeptFile is a file that a run wrote.
type KeptFile struct {
	Name string
	Capture
}

var host = sync.OnceValue(func() string {
	name, _ := os.Hostname()
	return name
})

// Unfinished returns the record of a point whose run left none, as when a
// cluster ends or loses a task. The note is a clause that says what happened.
func (p *Program) Unfinished(point []float64, ending Ending, note string) *Record {
	s := &p.manifest.Spec
	return &Record{
		Key: p.Key(point), Inputs: s.Inputs, Point: slices.Clone(point), Labels: p.labelsAt(point),
		Ending: ending, Note: note, Attempts: 1, Timeout: s.Timeout, Retries: s.Retries,
	}
}

// Outcome is a clause on how the run ended, such as "exit code 3".
func (r *Record) Outcome() string {
	_, served := r.Readings[sizesReading]
	switch {
	case r.Ending == Exited && served:
		return "the server answered"
	case r.Ending == Exited:
		return fmt.Sprintf("exit code %d", r.Exit)
	case r.Note == "":
		return string(r.Ending)
	}
	return r.Note
}
