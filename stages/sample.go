package stages

import (
	"context"
	"fmt"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A sample stage draws points from the inputs' law.
type sample struct {
	N      int    `attr:"n,required" range:"1,100000000"`
	Method string `attr:"method" oneof:"sobol,halton,lhs,random"`
	Stream stream `attr:"stream"`

	law *law.Law
}

func newSample() config { return &sample{Method: "sobol"} }

var unitDesigns = map[string]struct {
	title string
	draw  func(s random.Stream, n, d int) [][]float64
}{
	"sobol":  {"scrambled Sobol'", design.Sobol},
	"halton": {"scrambled Halton", design.Halton},
	"lhs":    {"Latin hypercube", design.Latin},
	"random": {"random", design.Random},
}

func (s *sample) keyLines() []KeyLine { return lawLines(s.law) }

func (s *sample) check(c *checker) shape {
	var out shape
	if s.law, out = c.inputLaw(); s.law == nil {
		return out
	}
	c.report(checkTableSize("n", s.N, len(out.inputs)))
	out.rows, out.draws = s.N, true
	return out
}

func (s *sample) run(ctx context.Context, j *job) (*Artifact, error) {
	method := unitDesigns[s.Method]
	x := method.draw(j.random(s.Stream), s.N, len(s.law.Inputs))
	if err := s.law.Transform(ctx, x); err != nil {
		return nil, err
	}
	return &Artifact{
		summary: Summary{About: fmt.Sprintf("%s, %s", counted(s.N, "point"), method.title)},
		body:    body{Law: s.law, Table: &table{X: x}},
	}, nil
}
