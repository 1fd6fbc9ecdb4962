package hclspec

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages"
)

// Options override what a study file says.
type Options struct {
	// Vars holds the text of each --var, by name.
	Vars map[string]string
	// Recorded holds the Variables of an earlier Study, which stand in for the
	// defaults. One that is gone, or is now of another type, is passed over.
	Recorded map[string]string
	// Seed, unless nil, replaces the file's.
	Seed *int64
	// Replicates, unless 0, replaces the file's.
	Replicates int
	// Store, unless "", is the path of the store. A model's files never take it in.
	Store string
	// Memo, unless nil, spares large tables from being parsed again.
	Memo stages.Memo
	// Executable, unless nil, knows the executable bit that a model's file had on another system, by its path from
	// the study's folder and its SHA-256. The bit is in keys, and is asked for only on Windows, which has none.
	Executable func(path, hash string) (executable, known bool)
}

// A Study is a study file that has passed every check.
type Study struct {
	// Path is as it was given. Text is the file in UTF-8, with LF line ends.
	Path, Text string
	// Title and Description head the report. They change no result.
	Title, Description string
	Seed               int64
	Replicates         int
	// Variables holds the value of each variable, in HCL syntax.
	Variables map[string]string
	// Overridden holds what the file itself says, wherever Options replaced that,
	// under "seed", "replicates" or "var.NAME". A variable with no default has "null".
	Overridden map[string]string
	// Inputs and Outputs are in file order. Models that share an output's name
	// share its entry.
	Inputs  []stages.Input
	Outputs []Output
	// Constrained is set where a constraint cuts the distributions of Inputs.
	Constrained bool
	// Dependence has a sentence for each correlated pair and each constraint.
	Dependence []string
	// Written has, by input, its distribution as the file writes it, unless that refers to other values.
	Written map[string]string
	// Fixed has the inputs with a value, in file order. They are not among Inputs.
	Fixed []stages.FixedInput
	// Stages has each stage after those it reads, and otherwise in file order.
	Stages []*stages.Stage
	// Cluster is the executor "slurm" block, or the zero value if there is none.
	Cluster stages.Cluster

	source *source
	places map[string]place // by stage address
}

// An Output is what a study says about one output of its models.
type Output struct {
	Name, Unit, Description string
}

// Load reads and checks a study file. Its error, if any, is an *Error.
func Load(path string, opts Options) (*Study, error) {
	src, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, src, opts)
}

// Parse checks a study file's content. Its error, if any, is an *Error.
func Parse(path string, src []byte, opts Options) (*Study, error) {
	text, fault := decode(src)
	if fault != nil {
		fault.File = path
		return nil, &Error{Diagnostics: []Diagnostic{*fault}}
	}
	l := newLoader(&source{path: path, text: text}, opts)
	l.load()
	if err := l.failure(); err != nil {
		return nil, err
	}
	return l.study, nil
}

// Explain places the error of a stage's run at its line in the study file.
func (s *Study) Explain(address string, err error) Diagnostic {
	problem := &stages.Problem{Summary: address + " failed", Detail: err.Error()}
	errors.As(err, &problem)
	p, ok := s.places[address]
	if !ok {
		return Diagnostic{Summary: problem.Summary, Detail: problem.Detail, File: s.Path}
	}
	return s.source.diagnostic(rangeOf(p.block, problem.Attribute), p.key, problem.Summary, problem.Detail)
}

// Shorthand returns the address of the block, such as "extremum.flow", or of the
// instance of one, that a stage was expanded from. It is "" for other stages.
func (s *Study) Shorthand(stage *stages.Stage) string {
	p, ok := s.places[stage.Address()]
	if !ok || !isShorthand(p.block.Type) {
		return ""
	}
	return strings.TrimSuffix(p.block.Type+"."+p.block.Labels[0]+"."+p.key, ".")
}

// Select returns the stage at an address such as "indices.tail.top", or every
// instance of a block such as "indices.tail". The address of a shorthand, such
// as "extremum.flow", selects those of its stages that are not auxiliary.
func (s *Study) Select(address string) ([]*stages.Stage, error) {
	var selected []*stages.Stage
	known := map[string]bool{}
	for _, stage := range s.Stages {
		names := Addresses(stage.Address(), s.Shorthand(stage), stage.Auxiliary())
		if slices.Contains(names, address) {
			selected = append(selected, stage)
		}
		for _, name := range names {
			known[name] = true
		}
	}
	if len(selected) > 0 {
		return selected, nil
	}
	return nil, fmt.Errorf("%s has no stage %q.%s", s.Path, address, advise(address, slices.Sorted(maps.Keys(known))))
}

// Addresses returns all that select a stage, given its own and its [Study.Shorthand].
//
// Deprecated: Call [Study.Select] to find the stages at an address.
func Addresses(stage, shorthand string, auxiliary bool) []string {
	all := []string{stage, blockOf(stage)}
	if _, name, expanded := strings.Cut(shorthand, "."); expanded {
		kind, _, _ := strings.Cut(stage, ".")
		if all = append(all, kind+"."+name); !auxiliary {
			all = append(all, shorthand, blockOf(shorthand))
		}
	}
	return all
}

// blockOf cuts an address down to KIND.NAME.
func blockOf(address string) string {
	parts := strings.SplitN(address, ".", 3)
	return strings.Join(parts[:min(2, len(parts))], ".")
}
