package stages

import (
	"context"
	"fmt"

	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
)

// A subspace stage finds the few directions along which an output varies.
type subspace struct {
	From      *Stage `attr:"from,required" oneof:"evaluate,filter"`
	Method    string `attr:"method" oneof:"varpro"`
	Dimension int    `attr:"dimension,required" range:"1,2000"`
	Degree    int    `attr:"degree" range:"1,60"`
	Restarts  int    `attr:"restarts" range:"1,10000"`
	Output    string `attr:"output"`
}

func newSubspace() config { return &subspace{Method: "varpro", Degree: 3, Restarts: 20} }

func (s *subspace) check(c *checker) shape {
	out := s.From.shape.derived()
	c.chooseOutput(&s.Output, s.From)
	switch {
	case s.Dimension > len(out.inputs):
		c.refuse("dimension", "Too many directions", "%s has %s, so dimension can be at most %d.",
			s.From.address, counted(len(out.inputs), "input"), len(out.inputs))
	case s.Degree == 1 && s.Dimension > 1:
		c.refuse("degree", "Degree too low", "A polynomial of degree 1 varies along one direction only, so it cannot find %d.\n"+
			"Use degree = 2 or more, or dimension = 1.", s.Dimension)
	default:
		c.report(s.size().check(out.rows))
	}
	out.outputs, out.dimension = []string{s.Output}, s.Dimension
	return out
}

func (s *subspace) size() basisSize {
	size := basisSize{
		degree: s.Degree, set: pce.Total, variables: continuous(s.Dimension), noun: "direction",
		unknowns: s.Dimension * (len(s.From.shape.inputs) - s.Dimension), source: s.From.address,
	}
	if s.Dimension > 1 {
		size.alternatives = []string{"a lower dimension"}
	}
	return size
}

func (s *subspace) run(ctx context.Context, j *job) (*Artifact, error) {
	from := j.read(s.From)
	if p := s.size().check(from.Table.rows()); p != nil {
		return nil, p
	}
	families, err := from.Law.Families(1)
	if err != nil {
		return nil, err
	}
	var shift, scale []float64
	for _, f := range families {
		shift, scale = append(shift, f.Shift), append(scale, f.Scale)
	}
	y := from.Table.output(s.Output)
	if isFlat(y) {
		j.warn("%s is constant on these runs, so its directions mean nothing.", s.Output)
		y = make([]float64, len(y))
	}
	found, err := ridge.VariableProjection(ctx, from.Table.X, y, shift, scale, ridge.Search{
		Dimension: s.Dimension, Set: pce.Total(s.Degree), Restarts: s.Restarts, Stream: fixedStream("restarts"),
	})
	if err != nil {
		return nil, err
	}
	r, directions := object(), list()
	for _, direction := range found.Subspace.Directions {
		directions.items = append(directions.items, named(from.Law.Inputs, direction))
	}
	r.set("method", text(s.Method))
	r.set("dimension", integer(s.Dimension))
	r.set("degree", integer(s.Degree))
	r.set("r2", number(found.R2))
	r.set("directions", directions)
	return &Artifact{
		summary: Summary{
			About:  fmt.Sprintf("%s in %s", counted(s.Dimension, "direction"), counted(len(shift), "input")),
			Result: forOutput(s.Output, r),
		},
		body: body{Subspace: &foundSubspace{Subspace: found.Subspace, Points: from.Table.fingerprint()}},
	}, nil
}
