package stages

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
)

// A resample stage draws points from a tail: new ones from a kde, or kept rows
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
	if from.rows > 0 {
		c.report(r.checkRows(from.rows))
	}
	return shape{inputs: from.inputs, levels: from.levels, rows: r.N, dependent: true, draws: true}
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
