package stages

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
)

// A resample stage draws points from a law: new ones from a kde or a table, or kept rows
// from a filter. No row is drawn twice, as that would buy nothing for a run.
type resample struct {
	From   *Stage `attr:"from,required" oneof:"kde,filter,table"`
	N      int    `attr:"n,required" range:"1,100000000"`
	Stream stream `attr:"stream"`
}

func newResample() config { return &resample{} }

func (r *resample) check(c *checker) shape {
	from := r.From.shape
	c.report(checkTableSize("n", r.N, len(from.inputs)))
	out := from.derived()
	out.outputs, out.rows, out.draws = nil, r.N, true
	switch {
	case !r.From.isItsRows() || from.rows == 0:
	case r.From.Kind() == "table":
		out.rows = min(r.N, from.rows)
	default:
		c.report(r.checkRows(from.rows))
	}
	return out
}

func (r *resample) checkRows(rows int) *Problem {
	if r.N <= rows {
		return nil
	}
	return problem("n", "Too few points in the tail", "%s keeps %s, so %d cannot be drawn from it.\n"+
		"Lower n, filter a larger pool, or resample from a kde of it.", r.From.address, counted(rows, "point"), r.N)
}

func (r *resample) run(ctx context.Context, j *job) (*Artifact, error) {
	l := j.read(r.From).Law
	a := &Artifact{body: body{Law: l, Table: &table{}}}
	if l.Rows != nil && r.From.Kind() == "table" {
		// Whether a table's law is its rows depends on the data, so a large n is no error.
		rows := len(l.Rows[0])
		if r.N > rows {
			j.warn("The table's law is its own %d rows, so all were drawn, not %d. "+`For new points, set law = "copula".`, rows, r.N)
		}
		a.summary.About = counted(min(r.N, rows), "row") + " of a table"
		a.body.Table.X = pickRows(l.Rows, j.random(r.Stream).Choose(rows, min(r.N, rows)))
		return a, nil
	}
	if l.Rows != nil {
		if p := r.checkRows(len(l.Rows[0])); p != nil {
			return nil, p
		}
		a.summary.About = counted(r.N, "point") + " of the exact tail"
		a.body.Table.X = pickRows(l.Rows, j.random(r.Stream).Choose(len(l.Rows[0]), r.N))
		return a, nil
	}
	a.summary.About = counted(r.N, "point") + " from a density"
	a.body.Table.X = design.Sobol(j.random(r.Stream), r.N, len(l.Inputs))
	return a, l.Transform(ctx, a.body.Table.X)
}
