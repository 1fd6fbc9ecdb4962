// Package evaluating holds the stage that runs a model, or a fit, on points.
package evaluating

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/series"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// An evaluate stage runs a model, or a fit in its place, on a table of points.
type evaluate struct {
	From      *stage.Stage    `attr:"from,required" oneof:"sample,resample,propose,filter,evaluate,table"`
	Model     stage.Predictor `attr:"model,required"`
	OnFailure string          `attr:"on_failure" oneof:"error,drop"`
	Stream    stage.Stream    `attr:"stream"`

	mayLoseAll bool
	// noSeries leaves out those of the model. Otherwise series has them.
	noSeries bool
	series   []series.Axis
	// needs is nil unless a run of the program may lack the outputs that are not in it.
	needs []string
	// call is nil unless the model is a program.
	call *stage.ProgramCall
}

// Evaluate is the evaluate stage.
var Evaluate = stage.Kind{Name: "evaluate", Revision: 1, Cheap: true, Defaults: func() stage.Config { return &evaluate{OnFailure: "error"} }}

// Round returns the kind of evaluate stage whose runs are for some outputs. A run of a program that
// gives those is good, even if it lacks others. With mayLoseAll it may drop every point, as other stages have runs.
func Round(needs []string, mayLoseAll bool) stage.Kind {
	kind := Evaluate
	kind.Defaults = func() stage.Config { return &evaluate{needs: needs, mayLoseAll: mayLoseAll} }
	return kind
}

// Pool is an evaluate stage on so many points that it leaves out the series.
var Pool = stage.Kind{Name: Evaluate.Name, Revision: Evaluate.Revision, Cheap: true, Defaults: func() stage.Config { return &evaluate{OnFailure: "error", noSeries: true} }}

func (e *evaluate) Check(c *stage.Checker) stage.Shape {
	out := stage.ShapeOf(e.From).Derived()
	out.Layout, out.QuasiRandom = stage.ShapeOf(e.From).Layout, stage.ShapeOf(e.From).QuasiRandom
	out.FileRows = stage.ShapeOf(e.From).FileRows
	var needs []string
	if needs, out.Outputs = e.Model.Names(); !e.noSeries {
		e.series = e.Model.Series()
	}
	out.Series = e.series
	for _, name := range needs {
		if !slices.Contains(out.Inputs, name) {
			c.Refuse("model", "Missing input", "%s needs the input %s, which the points of %s do not have.",
				e.Model.Address(), name, e.From.Address())
		}
	}
	c.Report(dataset.CheckSize("model", out.Rows, len(out.Inputs)+len(stage.Columns(out.Outputs, e.series))))
	out.RunsModel = e.Model.Model != nil
	out.Draws = e.Model.Runner() != nil && e.Model.Runner().Draws()
	if e.OnFailure == "drop" {
		out.Tried = e.From
		c.RaiseRevision() // for the Failures in its body
	}
	e.call = e.Model.Call(e.From, out.Tried != nil)
	if e.call == nil || len(e.needs) == len(out.AllOutputs()) {
		e.needs = nil
	} else if e.needs != nil {
		e.call = e.call.Needing(e.needs)
	}
	out.Call = e.call
	return out
}

func (e *evaluate) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	from := j.Read(e.From)
	if l := from.Law; l.Constraint != nil && e.Model.Fit == nil {
		if _, broken := l.Allowed(from.Table.X); broken != nil {
			return nil, problem.New("from", "Point breaks the constraint", "%s does not hold at %s, so the model was not run. The first is %s.\nRemove them, or widen the constraint.",
				l.ConstraintText(), phrase.Counted(len(broken), "point"), dataset.DescribePoint(l, from.Table.X, broken[0]))
		}
	}
	needs, scalars := e.Model.Names()
	outputs := stage.Columns(scalars, e.series)
	runs := &dataset.Table{X: from.Table.X, Outputs: outputs, Series: e.series, Layout: from.Table.Layout}
	x := dataset.PickColumns(runs.X, from.Law.Inputs, needs)
	var err error
	switch {
	case e.Model.Fit != nil:
		j.WarnOfUnseenLevels(j.Read(e.Model.Fit), x)
		if err = j.WarnBeyondRuns(ctx, j.Read(e.Model.Fit), e.lawOfPoints(from)); err == nil {
			runs.Y, err = e.predict(ctx, j.Read(e.Model.Fit), x)
		}
	case e.call != nil:
		runs.Y, err = e.runProgram(ctx, j, from, outputs)
	default:
		runs.Y, err = e.Model.Runner().Run(ctx, stage.ModelJob{Inputs: x, Series: e.series != nil, Rows: runs.Rows(), Stream: j.Random(e.Stream), Progress: j.ReportProgress})
	}
	if err != nil {
		return nil, err
	}
	failed := dataset.NonFiniteRows(runs.Y)
	if e.needs != nil {
		failed = dataset.NonFiniteRows(dataset.PickColumns(runs.Y, outputs, stage.Columns(series.Split(e.needs, e.series))))
	}
	if e.Model.Runner() != nil {
		j.Runs = stage.ModelRuns{New: runs.Rows() - len(failed), Failed: len(failed)}
	}
	var failures *stage.Failures
	if len(failed) > 0 {
		failures = stage.FailuresAmong(runs, failed)
		if runs, err = e.withoutFailed(j, from.Law, runs, failed); err != nil {
			return nil, err
		}
	}
	body := stage.Body{Law: from.Law, Table: runs, Failures: failures}
	if e.needs != nil {
		e.setPartialAside(j, &body)
	}
	about := fmt.Sprintf("%s with %s", phrase.Counted(runs.Rows(), "point"), phrase.Counted(len(scalars)+len(e.series), "output"))
	return &stage.Content{Summary: stage.Summary{About: about}, Body: body}, nil
}

// setPartialAside takes the runs that lack a spare output out of the table, and keeps them for fits of the others.
func (e *evaluate) setPartialAside(j *stage.Job, b *stage.Body) {
	runs := b.Table
	for _, name := range stage.AllOutputs(runs.Outputs[:runs.Scalars()], e.series) {
		columns := dataset.PickColumns(runs.Y, runs.Outputs, stage.Columns(series.Split([]string{name}, e.series)))
		if lacking := dataset.NonFiniteRows(columns); lacking != nil {
			j.Warn("%s has no value at %d of %s. These runs still count for %s.", name, len(lacking), phrase.Counted(runs.Rows(), "point"), phrase.Series(e.needs, "and"))
			b.Partial = runs
		}
	}
	if b.Partial != nil {
		b.Table = b.RunsOf(runs.Outputs)
	}
}

// fitsFileRows reports whether a fit is evaluated on rows that need not follow their law.
func (e *evaluate) fitsFileRows() bool { return e.Model.Fit != nil && stage.ShapeOf(e.From).FileRows }

// lawOfPoints returns the law that tells where the points lie.
func (e *evaluate) lawOfPoints(from *stage.Body) *law.Law {
	if e.fitsFileRows() {
		return &law.Law{Inputs: from.Law.Inputs, Marginals: from.Law.Marginals, Rows: from.Table.X}
	}
	return from.Law
}

// withoutFailed drops the failed rows if the stage allows that.
func (e *evaluate) withoutFailed(j *stage.Job, l *law.Law, runs *dataset.Table, failed []int) (*dataset.Table, error) {
	row := failed[0]
	bad := slices.IndexFunc(runs.Y, func(column []float64) bool { return !linalg.Finite(column[row]) })
	example := fmt.Sprintf("%s is %v at %s", runs.Outputs[bad], runs.Y[bad][row], dataset.DescribePoint(l, runs.X, row))
	if e.call != nil {
		// The cause may name a host or a path, which an artifact must not hold.
		example = fmt.Sprintf("row %d, at %s", row+1, dataset.DescribePoint(l, runs.X, row))
		if slices.ContainsFunc(runs.Y, func(column []float64) bool { return linalg.Finite(column[row]) }) {
			// The program ran well, so no other message names the cause.
			example += fmt.Sprintf(", where %s is %v", runs.Outputs[bad], runs.Y[bad][row])
		}
	}
	kept := dataset.RowsLeft(runs.Rows(), runs.Layout.Block(len(l.Inputs)), failed)
	if e.OnFailure == "error" || len(kept) == 0 && !e.mayLoseAll {
		wayOut := "Correct the formula or narrow the inputs' ranges"
		if len(kept) > 0 {
			wayOut += `, or set on_failure = "drop" to go on without these points`
		}
		return nil, problem.New("model", "The model gives NaN or Inf", "%s has no finite value at %d of %s.\nFor one, %s.\n%s.",
			e.Model.Address(), len(failed), phrase.Counted(runs.Rows(), "point"), example, wayOut)
	}
	j.Warn("Dropped %d of %d points where the model failed (for one, %s). The distribution has changed: the points left "+
		"no longer follow the declared distributions, and a fit to them extrapolates into the region that failed.",
		runs.Rows()-len(kept), runs.Rows(), example)
	j.WarnWhereFailed(l, runs, failed)
	left := runs.Pick(kept)
	left.Layout = runs.Layout.WithPointsLost()
	return left, nil
}

// predict returns a column for each fitted output, and for each step of the series.
func (e *evaluate) predict(ctx context.Context, fit *stage.Body, x [][]float64) (y [][]float64, err error) {
	y = make([][]float64, len(fit.Fits))
	for i, f := range fit.Fits {
		if y[i], err = f.Eval(ctx, x); err != nil {
			return nil, err
		}
	}
	for _, axis := range e.series {
		steps, err := fit.SeriesFit(axis.Output).Eval(ctx, x)
		if err != nil {
			return nil, err
		}
		y = append(y, steps...)
	}
	return y, nil
}
