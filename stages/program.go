package stages

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// ProgramSpec is a model block that has a command.
type ProgramSpec = simulator.Spec

// ProgramOutput says where a program gives one number.
type ProgramOutput = simulator.Output

// NewProgram makes a model of a program, with its files as they are now.
func NewProgram(name string, spec ProgramSpec) (*Model, []*Problem) {
	loaded, err := simulator.Load(spec)
	if faults, ok := errors.AsType[simulator.SpecErrors](err); ok {
		var problems []*Problem
		for _, fault := range faults {
			problems = append(problems, (*Problem)(fault))
		}
		return nil, problems
	} else if err != nil {
		return nil, []*Problem{problem("", "Cannot load the program", "%v.", err)}
	}
	model := newModel(name, slices.Sorted(slices.Values(loaded.Inputs())), slices.Sorted(slices.Values(loaded.Outputs())), nil)
	model.program = &program{Program: loaded, dir: spec.Dir}
	return model, nil
}

// A program is the command of a model block.
type program struct {
	*simulator.Program
	dir string
}

func (p *program) keyLines() []KeyLine {
	var lines []KeyLine
	for _, line := range slices.Concat(p.Identity(), p.Readers()) {
		lines = append(lines, KeyLine{Label: line.Label, Value: line.Value})
	}
	return lines
}

// keyLines adds what, beside on_failure, decides which points are dropped and whether that is an error.
func (e *evaluate) keyLines() []KeyLine {
	var lines []KeyLine
	if e.mayLoseAll {
		lines = append(lines, KeyLine{Label: "may_lose_all", Value: "true"})
	}
	p := e.program()
	if p == nil || e.OnFailure != "drop" {
		return lines
	}
	if p.Timeout() > 0 {
		lines = append(lines, KeyLine{Label: "timeout", Value: p.Timeout().String()})
	}
	if p.Retries() > 0 {
		lines = append(lines, KeyLine{Label: "retries", Value: strconv.Itoa(p.Retries())})
	}
	return lines
}

// program returns the program that the stage runs, or nil.
func (e *evaluate) program() *program {
	if e.Model.model == nil {
		return nil
	}
	return e.Model.model.program
}

// request asks for the program's runs at the points of from.
func (e *evaluate) request(from *body) dispatch.Request {
	p := e.program()
	columns := pickColumns(from.Table.X, from.Law.Inputs, p.Inputs())
	points := make([][]float64, from.Table.rows())
	for row := range points {
		for _, column := range columns {
			points[row] = append(points[row], column[row])
		}
	}
	return dispatch.Request{Program: p.Program, Dir: p.dir, Points: points, Drop: e.OnFailure == "drop"}
}

// outputColumns gives the named outputs of all rows, with NaN where a run failed.
func (p *program) outputColumns(rows []*dispatch.Point, outputs []string) [][]float64 {
	names := p.Outputs()
	columns := make([][]float64, len(names))
	for k := range columns {
		columns[k] = slices.Repeat([]float64{math.NaN()}, len(rows))
		for row, point := range rows {
			if point.Values != nil {
				columns[k][row] = point.Values[k]
			}
		}
	}
	return pickColumns(columns, names, outputs)
}

// ProgramWarnings names what the stage's program may read but its key does not
// cover: paths of the study that the model's files leave out, and files outside
// the study that have changed since stored runs used them.
func (s *Stage) ProgramWarnings(programs *Programs) ([]string, error) {
	if !s.RunsProgram() {
		return nil, nil
	}
	e := s.config.(*evaluate)
	var warnings []string
	for _, name := range e.program().Untracked() {
		warnings = append(warnings, fmt.Sprintf("%s is given %q by an absolute path, so edits there rerun nothing. "+
			"If the program reads it, list it in the model's files.", e.Model.describe(), name))
	}
	changed, err := programs.pool.ChangedSystem(e.program().Program)
	for _, file := range changed {
		warnings = append(warnings, fmt.Sprintf("%s is not the file that some stored runs of %s used. They are still reused; "+
			"if its results may differ, change the model's version to run them again.", file.Path, e.Model.describe()))
	}
	return warnings, err
}

// ProgramDigest returns the name under which the runs of the stage's program are
// stored, or "" if it runs none.
func (s *Stage) ProgramDigest() string {
	if !s.RunsProgram() {
		return ""
	}
	return s.config.(*evaluate).program().Digest()
}
