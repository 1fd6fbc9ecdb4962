package sampling

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// A resample stage draws points from a law: new ones from a kde, a table or a sample, or kept rows
// from a filter. No row is drawn twice, as that would buy nothing for a run.
type resample struct {
	From   *stage.Stage `attr:"from,required" oneof:"kde,filter,table,sample"`
	N      int          `attr:"n,required" range:"1,100000000"`
	Stream stage.Stream `attr:"stream"`

	// pool is set where the points are only for a fit, and so need not be smooth.
	pool bool
}

// Resample is the resample stage.
var Resample = stage.Kind{Name: "resample", Revision: 1, Defaults: newResample, Cheap: true}

// ResamplePool is a resample stage that keeps to a table's law, where Resample would take the density beside it.
var ResamplePool = stage.Kind{Name: Resample.Name, Revision: Resample.Revision, Cheap: true, Defaults: func() stage.Config { return &resample{pool: true} }}

func (r *resample) KeyLines() []stage.KeyLine {
	if r.pool {
		return []stage.KeyLine{{Label: "pool", Value: "true"}}
	}
	return nil
}

func newResample() stage.Config { return &resample{} }

func (r *resample) Check(c *stage.Checker) stage.Shape {
	from := stage.ShapeOf(r.From)
	c.Report(dataset.CheckSize("n", r.N, len(from.Inputs)))
	out := from.Derived()
	out.Outputs, out.Series, out.Rows, out.Draws = nil, nil, r.N, true
	switch {
	case !stage.ShapeOf(r.From).IsItsRows || from.Rows == 0 || from.File.HasSmooth:
	case r.From.Kind() == "table":
		out.Rows = min(r.N, from.Rows)
	default:
		c.Report(r.checkRows(from.Rows))
	}
	return out
}

func (r *resample) checkRows(rows int) *problem.Problem {
	if r.N <= rows {
		return nil
	}
	if r.From.Kind() == "sample" {
		return problem.New("n", "Too few points", "%s has %s, so %d cannot be drawn from it. Lower n.", r.From.Address(), phrase.Counted(rows, "given point"), r.N)
	}
	return problem.New("n", "Too few points in the tail", "%s keeps %s, so %d cannot be drawn from it.\n"+
		"Lower n, filter a larger sample, or resample from a kde of it.", r.From.Address(), phrase.Counted(rows, "point"), r.N)
}

func (r *resample) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	l := j.Read(r.From).Law
	if l.Smooth != nil && !r.pool {
		l = j.Smoothed(l)
	}
	points := &dataset.Table{}
	a := &stage.Content{Body: stage.Body{Law: l, Table: points}}
	if l.Rows == nil {
		a.Summary.About = phrase.Counted(r.N, "point") + " from a density"
		points.X = design.Sobol(j.Random(r.Stream), r.N, len(l.Inputs))
		return a, l.Transform(ctx, points.X)
	}
	rows := len(l.Rows[0])
	if r.From.Kind() == "table" {
		// Whether a table's law is its rows depends on the data, so a large n is no error.
		if r.N > rows {
			j.Warn("The table's law is its own %d rows, so all were drawn, not %d. "+`For new points, set law = "copula".`, rows, r.N)
		}
		a.Summary.About = phrase.Counted(min(r.N, rows), "row") + " of a table"
	} else {
		if p := r.checkRows(rows); p != nil {
			return nil, p
		}
		a.Summary.About = phrase.Counted(r.N, "point") + " of the exact tail"
		if l.Tail == nil {
			a.Summary.About = phrase.Counted(r.N, "given point")
		}
	}
	points.X = dataset.PickRows(l.Rows, j.Random(r.Stream).Choose(rows, min(r.N, rows)))
	return a, nil
}
