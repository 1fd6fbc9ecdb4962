package stage

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/tailwise-uq/tailwise/internal/remove"
	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// A Point is one row that a stage gives its program.
type Point struct {
	Key    string       `json:"key"`
	Inputs []NamedValue `json:"inputs"`
	// Run is nil if the store has no sound run of the point.
	Run *PointRun `json:"run"`

	program *Program
	values  []float64
	record  *simulator.Record
}

// A NamedValue is one input or output.
type NamedValue struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	// Label is the text of an input that has labels. Value is then only its place among them.
	Label string `json:"label,omitempty"`
}

// A PointRun is the record of a run. It has Outputs or a Failure, by today's patterns.
type PointRun struct {
	Host     string       `json:"host"`
	Seconds  float64      `json:"seconds"`
	Ending   string       `json:"ending"`
	Outputs  []NamedValue `json:"outputs,omitempty"`
	Failure  string       `json:"failure,omitempty"`
	Captures []Capture    `json:"captures"`
	// MadeBy is the digest of the version of the program that made the run, if that is another than today's.
	MadeBy string `json:"made_by,omitempty"`
}

// A Capture is what was kept of a run's stdout, its stderr or a file.
type Capture struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// Point returns a row, counted from 1, of a stage that runs a program. A row
// that it does not have is a [*problem.Problem].
func (s *Stage) Point(env Env, row int) (*Point, error) {
	if !s.RunsProgram() {
		return nil, problem.New("", "No program", "%s runs no program.", s.address)
	}
	call := s.shape.Call
	p, points := call.Program, call.Request(env).Points
	if row < 1 || row > len(points) {
		return nil, problem.New("", "No such row", "There is no row %d. The points of %s are numbered from 1 to %d.", row, s.address, len(points))
	}
	values := points[row-1]
	point := &Point{Key: p.Key(values), Inputs: namedValues(p.Inputs(), values), program: p, values: values}
	for i := range values {
		point.Inputs[i].Label = p.Label(i, values)
	}
	record, _, err := env.Programs.pool.Record(point.Key)
	if record != nil {
		point.Run, point.record = p.describeRun(record), record
	}
	return point, err
}

func (p *Program) describeRun(record *simulator.Record) *PointRun {
	run := &PointRun{Host: record.Host, Seconds: record.Duration.Seconds(), Ending: record.Outcome(),
		Captures: []Capture{{"stdout", record.Stdout.String()}, {"stderr", record.Stderr.String()}}}
	if record.Origin != nil {
		run.MadeBy = record.Origin.Program
	}
	for _, file := range record.Files {
		run.Captures = append(run.Captures, Capture{file.Name, file.String()})
	}
	if values, failure := p.Read(record); failure != nil {
		run.Failure = failure.Cause
	} else {
		run.Outputs = namedValues(p.Columns(), values)
	}
	return run
}

func namedValues(names []string, values []float64) []NamedValue {
	named := make([]NamedValue, len(names))
	for i, name := range names {
		named[i] = NamedValue{Name: name, Value: values[i]}
	}
	// An optional output that the run lacks is NaN, which JSON cannot hold.
	return slices.DeleteFunc(named, func(v NamedValue) bool { return math.IsNaN(v.Value) })
}

// LayOut writes the run's folder in dir, which must be new or empty, and returns
// the line for a POSIX shell that runs the program there.
func (p *Point) LayOut(dir string) (string, error) {
	if p.program.Served() {
		command, err := p.program.PrepareRequest(dir, p.values, p.record)
		if err != nil {
			return "", fmt.Errorf("Cannot lay out the request: %w", err)
		}
		return command.String(), nil
	}
	scratch, err := os.MkdirTemp("", "tailwise-")
	if err != nil {
		return "", err
	}
	defer func() { _ = remove.All(scratch) }() // What is left is the system's to clear.
	kit, err := p.program.Snapshot(scratch)
	if err != nil {
		return "", err
	}
	command, err := kit.Prepare(dir, p.values)
	if err != nil {
		return "", fmt.Errorf("Cannot lay out the run: %w", err)
	}
	return command.String(), nil
}

// An Answer is what a store holds of a program at one row. It has Outputs or a
// Failure, or neither if the program would have to run.
type Answer struct {
	Key     string
	Row     int // counted from 1
	Outputs []NamedValue
	Failure string
}

// Answers returns an Answer for each distinct point of a stage, which must run a
// program, in the order of the rows. It runs and writes nothing.
func (s *Stage) Answers(ctx context.Context, env Env) ([]Answer, error) {
	call := s.shape.Call
	outcome, _, err := env.Programs.pool.Foresee(ctx, call.Request(env))
	if err != nil {
		return nil, err
	}
	var answers []Answer
	seen := map[string]bool{}
	for row, point := range outcome.Rows {
		if seen[point.Key] {
			continue
		}
		seen[point.Key] = true
		answers = append(answers, call.Program.answer(point, row))
	}
	return answers, nil
}

func (p *Program) answer(point *dispatch.Point, row int) Answer {
	answer := Answer{Key: point.Key, Row: row + 1}
	if point.Failure != nil {
		answer.Failure = point.Failure.Cause
	} else if point.Values != nil {
		answer.Outputs = namedValues(p.Columns(), point.Values)
	}
	return answer
}
