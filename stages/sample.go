package stages

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A sample stage places points for the inputs' law.
type sample struct {
	N      *int   `attr:"n" range:"1,100000000"`
	Method string `attr:"method" oneof:"sobol,halton,lhs,random,saltelli,gauss,smolyak"`
	Degree *int   `attr:"degree" range:"1,60"`
	Order  *int   `attr:"order" range:"1,2"`
	Stream stream `attr:"stream"`

	law    *law.Law
	layout *layout
}

func newSample() config { return &sample{Method: "sobol"} }

var designTitles = map[string]string{
	"sobol": "scrambled Sobol'", "halton": "scrambled Halton", "lhs": "Latin hypercube", "random": "random",
	"saltelli": "Saltelli's design", "gauss": "Gauss grid", "smolyak": "Smolyak grid",
}

func (s *sample) keyLines() []KeyLine { return lawLines(s.law) }

func (s *sample) check(c *checker) shape {
	grid := s.Method == "gauss" || s.Method == "smolyak"
	c.onlyWith("degree", grid, `method = "gauss" or "smolyak"`)
	c.onlyWith("order", s.Method == "saltelli", `method = "saltelli"`)
	if grid {
		c.onlyWith("n", false, "other methods: the degree sets the size of a grid")
		c.need("degree")
	} else {
		c.need("n")
	}
	var out shape
	if s.law, out = c.inputLaw(); c.stage.invalid {
		return out
	}
	d := len(out.inputs)
	if grid {
		s.layout = &layout{Method: s.Method, Degree: *s.Degree}
		out.rows = c.gridSize(s.layout, out)
	} else {
		if s.Method == "saltelli" {
			s.checkSaltelli(c, d)
		}
		out.rows, out.draws = *s.N*s.layout.block(d), true
		c.report(checkTableSize("n", out.rows, d))
	}
	out.layout = s.layout
	return out
}

func (s *sample) checkSaltelli(c *checker, inputs int) {
	const leastBlocks = 8
	s.Order = cmp.Or(s.Order, new(2))
	s.layout = &layout{Method: s.Method, Order: *s.Order}
	if 2*inputs > design.MaxDimension {
		c.refuse("method", "Too many inputs", "Saltelli's design takes at most %d inputs, and the study has %d. Use a fit.",
			design.MaxDimension/2, inputs)
	}
	if *s.N < leastBlocks {
		c.refuse("n", "Too few points", "Saltelli's design needs n of at least %d, and about 1000 for indices good to 0.05.", leastBlocks)
	}
}

func (s *sample) run(ctx context.Context, j *job) (*Artifact, error) {
	points := &table{Layout: s.layout}
	if s.layout.isQuadrature() {
		axes, err := gridAxes(s.law, *s.Degree)
		if err != nil {
			return nil, err
		}
		points.X = s.layout.rule().Points(axes)
	} else {
		points.X = s.unitPoints(j.random(s.Stream))
		if err := s.law.Transform(ctx, points.X); err != nil {
			return nil, err
		}
	}
	return &Artifact{
		summary: Summary{About: fmt.Sprintf("%s, %s", counted(points.rows(), "point"), designTitles[s.Method])},
		body:    body{Law: s.law, Table: points},
	}, nil
}

func (s *sample) unitPoints(draws random.Stream) [][]float64 {
	n, d := *s.N, len(s.law.Inputs)
	switch s.Method {
	case "halton":
		return design.Halton(draws, n, d)
	case "lhs":
		return design.Latin(draws, n, d)
	case "random":
		return design.Random(draws, n, d)
	case "saltelli":
		return design.Saltelli(draws, n, d, *s.Order == 2)
	}
	return design.Sobol(draws, n, d)
}
