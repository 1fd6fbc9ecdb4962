// Package simulator runs a program as a model. It knows no store.
//
// Load checks a Spec and hashes its files, which gives a Program. A Program's
// Snapshot is a Kit: all that a run needs, in a folder that another machine can
// open. Kit.Run gives a Record per point, and Program.Read takes the outputs
// from a Record, perhaps long afterwards and with other patterns.
//
// A point is a []float64 in the order of Spec.Inputs.
package simulator

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tailwise-uq/tailwise/stages/internal/series"
)

// Limits and defaults, which docs/reference/simulators.md states too.
const (
	defaultKeep = 1 << 20
	minKeep     = 1 << 10
	maxKeep     = 64 << 20
	maxBatch    = 1_000_000
	maxRetries  = 100
)

// Names of the files that a run's folder is given, or is asked for.
const (
	inputsJSON    = "inputs.json"
	inputsCSV     = "inputs.csv"
	dakotaParams  = "params.in"
	dakotaResults = "results.out"
)

// A Spec is a model block that has a command.
type Spec struct {
	// Dir is the study's folder.
	Dir string
	// Command, and the values of Env, are templates: ${r1} and ${r1:%10.3e} stand
	// for an input, $${ for a literal ${, and ${$} for a literal $.
	Command []string
	Env     map[string]string
	// Python, as "file.py:function", stands in place of Command. Interpreter runs it, and "" means python3.
	Python, Interpreter string `json:",omitempty"`
	// Integers names the inputs that a Python function gets as an int, and not as a float.
	Integers []string `json:",omitempty"`
	// Templates maps a file in the run's folder to its source in the study's.
	Templates map[string]string
	// Resolve, unless nil, gives the meaning of a placeholder that is more than an input and a format.
	Resolve func(placeholder string) ([]Term, error) `json:"-"`
	// Executable, unless nil, knows the executable bit that a file with this name and hash had elsewhere. Only Windows asks.
	Executable func(name, hash string) (executable, known bool) `json:"-"`
	// Files holds files, folders and globs.
	Files []string
	// Exclude holds paths that Files never takes in, nor any PATH-SUFFIX: the store
	// and the study file. A folder named .tailwise is always left out.
	Exclude []string
	Version string
	// UMBridge, unless nil, is a server's model that stands in for Command.
	UMBridge *UMBridge `json:",omitempty"`
	// Protocol is "", "dakota" or "dakota_json".
	Protocol string
	// Batch, unless 0, is the most points that one process is handed, as CSV.
	Batch int
	// Timeout, unless 0, bounds each attempt of a process.
	Timeout time.Duration
	Retries int
	// Keep bounds the bytes recorded of each stream or file. 0 means 1 MiB.
	Keep int
	// Inputs and Outputs are in file order.
	Inputs  []string
	Outputs []Output
	// Labels holds those of each input that has any. Its value in a point is a place in the list.
	Labels map[string][]string `json:",omitempty"`
	// FailureValues holds, by output, the numbers that the program prints in place of a result.
	FailureValues map[string][]float64 `json:",omitempty"`
}

// An Output says where a number, or a series, is found.
type Output struct {
	Name string
	// Pattern is a regular expression whose group holds the number. Without one,
	// Name is a key of the last JSON object or, in a batch, a column.
	Pattern string
	// File is in the run's folder. Without one, stdout is read.
	File string
	// First takes the pattern's first match, not its last.
	First bool
	// Match, unless "", is one of [Summaries] of all the numbers that are found.
	Match string `json:",omitempty"`
	// Column names one in a table of text, in place of a Pattern.
	Column string `json:",omitempty"`
	// Series, unless nil, takes all the numbers that are found.
	Series *series.Axis `json:",omitempty"`
}

// A SpecError is one fault in a Spec.
type SpecError struct {
	// Attribute is as in the study file: "templates", or "output.NAME.pattern".
	Attribute string
	// Summary is a short title. Detail gives the cause and the way out.
	Summary, Detail string
}

func (e *SpecError) Error() string { return e.Summary + ": " + e.Detail }

// SpecErrors is the error of Load: every fault that it found.
type SpecErrors []*SpecError

func (e SpecErrors) Error() string {
	texts := make([]string, len(e))
	for i, fault := range e {
		texts[i] = fault.Error()
	}
	return strings.Join(texts, "\n")
}

func (e *SpecErrors) add(attribute, summary, format string, args ...any) {
	*e = append(*e, &SpecError{attribute, summary, fmt.Sprintf(format, args...)})
}

// dakotaJSON is the protocol of a Dakota driver that takes its parameters as JSON.
const dakotaJSON = "dakota_json"

func (s *Spec) dakota() bool { return s.Protocol == "dakota" || s.Protocol == dakotaJSON }

func (s *Spec) check(faults *SpecErrors) {
	s.checkLabels(faults)
	if s.Protocol != "" && !s.dakota() {
		faults.add("protocol", "Unknown protocol", `The protocols are "dakota" and "dakota_json", not %q. Leave it out for inputs.json.`, s.Protocol)
	}
	if s.Batch < 0 || s.Batch > maxBatch {
		faults.add("batch", "Invalid batch", "batch takes a whole number from 1 to %d.", maxBatch)
	}
	if s.Batch > 0 && s.dakota() {
		faults.add("batch", "Batch with a Dakota driver", "A Dakota driver takes one point at a time. Remove batch.")
	}
	if s.Retries < 0 || s.Retries > maxRetries {
		faults.add("retries", "Invalid retries", "retries takes a whole number from 0 to %d.", maxRetries)
	}
	if s.Keep < minKeep || s.Keep > maxKeep {
		faults.add("keep", "Invalid keep", "keep takes a size from 1 KiB to %d MiB.", maxKeep>>20)
	}
	for _, name := range slices.Sorted(maps.Keys(s.Env)) {
		if name == "" || strings.ContainsAny(name, "=\x00\r\n") {
			faults.add("env", "Invalid env", "%q cannot be the name of an environment variable.", name)
		}
	}
}

// generated returns the files that the protocol puts into a run's folder.
func (s *Spec) generated() []string {
	switch {
	case s.Python != "":
		return []string{inputsJSON, workerFile}
	case s.Batch > 0:
		return []string{inputsCSV}
	case s.dakota():
		return []string{inputsJSON, dakotaParams}
	}
	return []string{inputsJSON}
}
