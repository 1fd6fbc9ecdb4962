package stage

import (
	"context"
	"errors"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dispatch"
	"github.com/tailwise-uq/tailwise/stages/internal/simulator"
)

// Points returns the inputs of each row of a table, sorted by name.
//
// Deprecated: Only package engine needs it. Use [Artifact.Table].
func (a *Artifact) Points() [][]NamedValue {
	t, l := a.body.Table, a.body.Law
	if t == nil {
		return nil
	}
	points := make([][]NamedValue, t.Rows())
	for row := range points {
		points[row] = namedValues(l.Inputs, dataset.Row(t.X, row))
		for j, marginal := range l.Marginals {
			if marginal.Labels != nil {
				points[row][j] = NamedValue{Name: l.Inputs[j], Label: marginal.Labels[int(t.X[j][row])]}
			}
		}
	}
	return points
}

// RunKey returns the key of the run at a point, of the program with that digest.
func RunKey(program string, point []NamedValue) string {
	names, values, labels := make([]string, len(point)), make([]float64, len(point)), map[string][]string{}
	for j, v := range point {
		if names[j], values[j] = v.Name, v.Value; v.Label != "" {
			values[j], labels[v.Name] = 0, []string{v.Label}
		}
	}
	return simulator.RunKey(program, names, labels, values)
}

// Stored returns what the store holds of the stage's program at each point. It runs and writes nothing.
//
// Deprecated: Only package engine needs it. Call engine.Plan.
func (s *Stage) Stored(ctx context.Context, programs *Programs, points [][]NamedValue) ([]Answer, error) {
	p := s.shape.Call.Program
	request, answers := dispatch.Request{Program: p.Program, Dir: p.dir, Drop: true}, make([]Answer, len(points))
	var asked []int
	for i, point := range points {
		values, labels := map[string]float64{}, map[string]string{}
		for _, v := range point {
			values[v.Name], labels[v.Name] = v.Value, v.Label
		}
		for _, f := range p.fixed {
			values[f.Name], labels[f.Name] = f.Value, f.Label
		}
		if row, ok := p.PointOf(values, labels); ok {
			request.Points, asked = append(request.Points, row), append(asked, i)
		}
	}
	outcome, _, err := programs.pool.Foresee(ctx, request)
	for row, point := range outcome.Rows {
		answers[asked[row]] = p.answer(point, asked[row])
	}
	return answers, err
}

// A Precedent is what a stage gave and read the last time that it was computed.
//
// Deprecated: run a study with package engine.
type Precedent struct {
	Artifact *Artifact
	Upstream map[*Stage]*Artifact
}

// Steers reports whether the stage chooses a program's points by its runs so far.
//
// Deprecated: run a study with package engine.
func (s *Stage) Steers() bool { return s.shape.SteeredBy != nil }

// Follows returns the hash that each upstream artifact had in an earlier key, given by
// label, if the stage chooses a program's points and nothing but those runs and its size
// has changed. Otherwise it returns nil.
//
// Deprecated: run a study with package engine.
func (s *Stage) Follows(earlier map[string]string, seed int64, replicate int) map[*Stage]string {
	today := s.Key(seed, replicate)
	if !s.Steers() || len(today) != len(earlier) {
		return nil
	}
	hashes := map[*Stage]string{}
	for _, line := range today {
		switch value, had := earlier[line.Label]; {
		case !had || line.Upstream == nil && line.Value != value && line.Label != "n":
			return nil
		case line.Upstream != nil:
			hashes[line.Upstream] = value
		}
	}
	return hashes
}

// Earlier returns the points that the stage chose last time, whether they were held
// over from a time before, and the job that it did. ok is false if there was none.
func (j *Job) Earlier() (x [][]float64, held bool, job *Job, ok bool) {
	if j.Precedent == nil {
		return nil, false, nil, false
	}
	body := &j.Precedent.Artifact.body
	return body.Table.X, body.Held, &Job{Env: Env{Upstream: j.Precedent.Upstream}}, true
}

// AnyPaid reports whether the store has a run of a program at any of some points, which have the named inputs.
func (j *Job) AnyPaid(ctx context.Context, call *ProgramCall, inputs []string, x [][]float64) (bool, error) {
	columns := call.Program.columns(x, inputs)
	request := dispatch.Request{Program: call.Program.Program, Dir: call.Program.dir, Drop: true}
	for row := range columns[0] {
		request.Points = append(request.Points, dataset.Row(columns, row))
	}
	// A pool of its own, since a plan's counts each point that it is shown.
	pool := dispatch.NewPool(j.Programs.pool.Options)
	defer pool.Close()
	outcome, _, err := pool.Foresee(ctx, request)
	return slices.ContainsFunc(outcome.Rows, func(p *dispatch.Point) bool { return p.Values != nil }), err
}

var errNeedsRuns = errors.New("the store lacks some of the runs")

// recall is Dispatch for a preview. It fails unless the store settles every point.
func (j *Job) recall(ctx context.Context, request dispatch.Request) (dispatch.Outcome, error) {
	outcome, _, err := j.Programs.pool.Foresee(ctx, request)
	if err == nil && slices.ContainsFunc(outcome.Rows, func(p *dispatch.Point) bool { return p.Values == nil && p.Failure == nil }) {
		err = errNeedsRuns
	}
	return outcome, err
}
