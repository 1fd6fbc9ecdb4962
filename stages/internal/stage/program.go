package stage

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/leftover"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// NewProgram makes a model of a program, with its files as they are now.
func NewProgram(name string, spec simulator.Spec) (*Model, []*problem.Problem) {
	loaded, err := simulator.Load(spec)
	if faults, ok := errors.AsType[simulator.SpecErrors](err); ok {
		var problems []*problem.Problem
		for _, fault := range faults {
			problems = append(problems, (*problem.Problem)(fault))
		}
		return nil, problems
	} else if err != nil {
		return nil, []*problem.Problem{problem.New("", "Cannot load the program", "%v.", err)}
	}
	scalars, axes := series.Split(slices.Sorted(slices.Values(loaded.Outputs())), loaded.Series())
	model := NewModel(name, slices.Sorted(slices.Values(loaded.Inputs())), scalars, nil)
	model.series = axes
	model.program = &Program{Program: loaded, dir: spec.Dir}
	return model, nil
}

// A Program is the command of a model block.
type Program struct {
	*simulator.Program
	dir     string
	fixed   []FixedInput
	derived *derivation
	formatFindings
}

// KeyLines returns all that the program's outputs depend on, besides the points.
func (p *Program) KeyLines() []KeyLine {
	var lines []KeyLine
	for _, line := range slices.Concat(p.Identity(), p.Readers()) {
		lines = append(lines, KeyLine{Label: line.Label, Value: line.Value})
	}
	if p.derived != nil {
		lines = append(lines, p.derived.lines...)
	}
	return append(lines, p.fixedLines()...)
}

// A ProgramCall is a program, and the stage whose points it is run on.
type ProgramCall struct {
	Program *Program
	// model is the address of its block.
	model string
	from  *Stage
	// Drop is whether a point that fails is left out.
	Drop bool
}

// Call returns the call of the predictor's program on the points of from, or nil if it has none.
func (p Predictor) Call(from *Stage, drop bool) *ProgramCall {
	if p.Model == nil || p.Model.program == nil {
		return nil
	}
	return &ProgramCall{p.Model.program, p.Address(), from, drop}
}

// Request asks for the program's runs.
func (c *ProgramCall) Request(env Env) dispatch.Request {
	p, from := c.Program, &env.Upstream[c.from].body
	columns := p.columns(from.Table.X, from.Law.Inputs)
	points := make([][]float64, from.Table.Rows())
	for row := range points {
		for _, column := range columns {
			points[row] = append(points[row], column[row])
		}
	}
	return dispatch.Request{Program: p.Program, Dir: p.dir, Points: points, Drop: c.Drop}
}

// ProgramWarnings names what the stage's program may read but its key does not
// cover: paths of the study that the model's files leave out, and files outside
// the study that have changed since stored runs used them.
func (s *Stage) ProgramWarnings(programs *Programs) ([]string, error) {
	if !s.RunsProgram() {
		return nil, nil
	}
	call := s.shape.Call
	var warnings []string
	for _, name := range call.Program.Untracked() {
		warnings = append(warnings, fmt.Sprintf("%s is given %q by an absolute path, so edits there rerun nothing. "+
			"If the program reads it, list it in the model's files.", call.model, name))
	}
	for _, text := range call.Program.BlindSpots() {
		warnings = append(warnings, "In "+call.model+", "+text)
	}
	changed, err := programs.pool.ChangedSystem(call.Program.Program)
	for _, file := range changed {
		warnings = append(warnings, fmt.Sprintf("%s is not the file that some stored runs of %s used. They are still reused; "+
			"if its results may differ, change the model's version to run them again.", file.Path, call.model))
	}
	return warnings, err
}

// ProgramDigest returns the name under which the runs of the stage's program are
// stored, or "" if it runs none.
func (s *Stage) ProgramDigest() string {
	if !s.RunsProgram() {
		return ""
	}
	return s.shape.Call.Program.Digest()
}

// Programs is what the stages of one run share to run programs: the store, the
// slots and the cluster.
type Programs struct{ pool *dispatch.Pool }

// NewPrograms returns Programs, which must be closed.
func NewPrograms(opts dispatch.Options) *Programs { return &Programs{dispatch.NewPool(opts)} }

// ClearLeftovers ends the programs that killed runs left on this machine, and removes their folders.
// It returns a sentence on what it did, or "".
func (p *Programs) ClearLeftovers() string {
	programs, folders := leftover.Clear(os.TempDir())
	if folders == 0 {
		return ""
	}
	return fmt.Sprintf("A run that was killed left %s running and %s. They have been ended and removed.",
		phrase.Counted(programs, "program"), phrase.Counted(folders, "temporary folder"))
}

// Close removes temporary files.
func (p *Programs) Close() { p.pool.Close() }

// A Ledger is what a stage notes of its program's runs, outside its artifact.
type Ledger struct {
	// Keys names the run behind each row that the stage read.
	Keys []string
	// Dropped counts the rows whose run failed, and Lost those of them that a
	// cluster lost or that could not be started.
	Dropped, Lost int
	// Notices are warnings about this computation alone.
	Notices []string
}

// RunsProgram reports whether the stage runs a program. It then needs
// Env.Programs and Env.Ledger, and spends its time waiting.
func (s *Stage) RunsProgram() bool { return s.shape.Call != nil }

// Dispatch runs a program, and counts its runs.
func (j *Job) Dispatch(ctx context.Context, request dispatch.Request) (dispatch.Outcome, error) {
	if j.Preview {
		return j.recall(ctx, request)
	}
	outcome, err := j.Programs.pool.Evaluate(ctx, request)
	j.Runs = countRuns(outcome.Rows, false)
	return outcome, err
}
