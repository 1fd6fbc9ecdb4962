package stages

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// An evaluate stage runs a model, or a fit in its place, on a table of points.
type evaluate struct {
	From      *Stage    `attr:"from,required" oneof:"sample,resample,propose,filter,evaluate,table"`
	Model     predictor `attr:"model,required"`
	OnFailure string    `attr:"on_failure" oneof:"error,drop"`
	Stream    stream    `attr:"stream"`

	// mayLoseAll is set where other stages have runs to go on with: in an extremum's later rounds.
	mayLoseAll bool
}

func newEvaluate() config { return &evaluate{OnFailure: "error"} }

func (e *evaluate) check(c *checker) shape {
	out := e.From.shape.derived()
	out.layout = e.From.shape.layout
	var needs []string
	needs, out.outputs = e.Model.names()
	for _, name := range needs {
		if !slices.Contains(out.inputs, name) {
			c.refuse("model", "Missing input", "%s needs the input %s, which the points of %s do not have.",
				e.Model.describe(), name, e.From.address)
		}
	}
	c.report(checkTableSize("model", out.rows, len(out.inputs)+len(out.outputs)))
	out.runsModel = e.Model.model != nil
	out.draws = out.runsModel && e.Model.model.draws
	return out
}

func (e *evaluate) run(ctx context.Context, j *job) (*Artifact, error) {
	from := j.read(e.From)
	needs, outputs := e.Model.names()
	runs := &table{X: from.Table.X, Outputs: outputs, Layout: from.Table.Layout}
	x := pickColumns(runs.X, from.Law.Inputs, needs)
	var err error
	switch {
	case e.Model.fit != nil:
		j.judgeReach(j.read(e.Model.fit), x)
		runs.Y, err = predict(ctx, j.read(e.Model.fit).Fits, x)
	case e.program() != nil:
		runs.Y, err = e.runProgram(ctx, j, from)
	default:
		runs.Y, err = e.Model.model.runner.run(ctx, modelJob{inputs: x, rows: runs.rows(), stream: j.random(e.Stream), progress: j.progress})
	}
	if err != nil {
		return nil, err
	}
	failed := nonFiniteRows(runs.Y)
	if e.Model.model != nil && e.program() == nil {
		j.runs = ModelRuns{New: runs.rows() - len(failed), Failed: len(failed)}
	}
	if len(failed) > 0 {
		if runs, err = e.withoutFailed(j, from.Law, runs, failed); err != nil {
			return nil, err
		}
	}
	return &Artifact{
		summary: Summary{About: fmt.Sprintf("%s with %s", counted(runs.rows(), "point"), counted(len(outputs), "output"))},
		body:    body{Law: from.Law, Table: runs},
	}, nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// nonFiniteRows returns, in order, the rows where any column is NaN or Inf.
func nonFiniteRows(columns [][]float64) []int {
	var rows []int
	for _, column := range columns {
		for i, v := range column {
			if !finite(v) {
				rows = append(rows, i)
			}
		}
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}

// withoutFailed drops the failed rows if the stage allows that.
func (e *evaluate) withoutFailed(j *job, l *law.Law, runs *table, failed []int) (*table, error) {
	row := failed[0]
	bad := slices.IndexFunc(runs.Y, func(column []float64) bool { return !finite(column[row]) })
	example := fmt.Sprintf("%s is %v at %s", runs.Outputs[bad], runs.Y[bad][row], describePoint(l, runs.X, row))
	if e.program() != nil {
		// The cause may name a host or a path, which an artifact must not hold.
		example = fmt.Sprintf("row %d, at %s", row+1, describePoint(l, runs.X, row))
	}
	kept := survivors(runs.rows(), runs.Layout.block(len(l.Inputs)), failed)
	if e.OnFailure == "error" || len(kept) == 0 && !e.mayLoseAll {
		wayOut := "Correct the formula or narrow the inputs' ranges"
		if len(kept) > 0 {
			wayOut += `, or set on_failure = "drop" to go on without these points`
		}
		return nil, problem("model", "The model gives NaN or Inf", "%s has no finite value at %d of %s.\nFor one, %s.\n%s.",
			e.Model.describe(), len(failed), counted(runs.rows(), "point"), example, wayOut)
	}
	j.warn("Dropped %d of %d points where the model failed (for one, %s). The law has changed: the points left "+
		"no longer follow the declared distributions, and a fit to them extrapolates into the region that failed.",
		runs.rows()-len(kept), runs.rows(), example)
	ranges := failureRanges(l, runs, failed)
	if ranges == nil {
		ranges = []string{"The failures show no clear cluster in any one input's range."}
	}
	j.warn("%s", strings.Join(ranges, " "))
	left := runs.pick(kept)
	if left.Layout = runs.Layout; runs.Layout.isQuadrature() {
		left.Layout = &layout{Method: runs.Layout.Method, Degree: runs.Layout.Degree, Incomplete: true}
	}
	return left, nil
}

// survivors returns the rows of those blocks in which no row failed.
func survivors(rows, block int, failed []int) []int {
	lost := map[int]bool{}
	for _, row := range failed {
		lost[row/block] = true
	}
	var kept []int
	for row := range rows {
		if !lost[row/block] {
			kept = append(kept, row)
		}
	}
	return kept
}
