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
	Method string `attr:"method" oneof:"sobol,halton,lhs,random,saltelli,morris,gauss,smolyak"`
	Degree *int   `attr:"degree" range:"1,60"`
	Order  *int   `attr:"order" range:"1,2"`
	Levels *int   `attr:"levels" range:"2,1000"`
	Stream stream `attr:"stream"`

	law    *law.Law
	layout *layout
}

func newSample() config { return &sample{Method: "sobol"} }

var designTitles = map[string]string{
	"sobol": "scrambled Sobol'", "halton": "scrambled Halton", "lhs": "Latin hypercube", "random": "random",
	"saltelli": "Saltelli's design", "morris": "Morris trajectories", "gauss": "Gauss grid", "smolyak": "Smolyak grid",
}

func (s *sample) keyLines() []KeyLine {
	if s.layout.is("saltelli") {
		return append(lawLines(s.law), jointLines(s.layout.Groups, s.law.Inputs)...)
	}
	return lawLines(s.law)
}

func (s *sample) check(c *checker) shape {
	grid := s.Method == "gauss" || s.Method == "smolyak"
	c.onlyWith("degree", grid, `method = "gauss" or "smolyak"`)
	c.onlyWith("order", s.Method == "saltelli", `method = "saltelli"`)
	c.onlyWith("levels", s.Method == "morris", `method = "morris"`)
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
		switch s.Method {
		case "saltelli":
			s.needIndependence(c, out)
			s.checkSaltelli(c, out.inputs)
		case "morris":
			s.needIndependence(c, out)
			s.checkMorris(c)
		}
		out.rows, out.draws = *s.N*s.layout.block(d), true
		c.report(checkTableSize("n", out.rows, d))
	}
	out.layout = s.layout
	return out
}

func (s *sample) needIndependence(c *checker, inputs shape) {
	if inputs.dependent {
		c.refuse("method", "The inputs are not independent", "method = %q moves one input while it holds the others, "+
			"so it needs independent inputs, and this study declares correlations.\n"+
			`Use the default method and a fit, whose "sobol" and "shapley" indices allow for them.`, s.Method)
	}
}

func (s *sample) checkSaltelli(c *checker, inputs []string) {
	const leastBlocks = 8
	s.Order = cmp.Or(s.Order, new(2))
	s.layout = &layout{Method: s.Method, Order: *s.Order, Groups: c.grouping(inputs).joint()}
	if 2*len(inputs) > design.MaxDimension {
		c.refuse("method", "Too many inputs", "Saltelli's design takes at most %d inputs, and the study has %d. Use a fit.",
			design.MaxDimension/2, len(inputs))
	}
	if *s.N < leastBlocks {
		c.refuse("n", "Too few points", "Saltelli's design needs n of at least %d, and about 1000 for indices good to 0.05.", leastBlocks)
	}
}

func (s *sample) run(ctx context.Context, j *job) (*Artifact, error) {
	x, err := s.points(ctx, j.random(s.Stream))
	if err != nil {
		return nil, err
	}
	points := &table{Layout: s.layout, X: x}
	return &Artifact{
		summary: Summary{About: fmt.Sprintf("%s, %s", counted(points.rows(), "point"), designTitles[s.Method])},
		body:    body{Law: s.law, Table: points},
	}, nil
}

func (s *sample) points(ctx context.Context, draws random.Stream) ([][]float64, error) {
	switch {
	case s.layout.isQuadrature():
		axes, err := gridAxes(s.law, *s.Degree)
		if err != nil {
			return nil, err
		}
		return s.layout.rule().Points(axes), nil
	case s.layout.is("morris"):
		return s.trajectories(draws)
	}
	x := s.unitPoints(draws)
	return x, s.law.Transform(ctx, x)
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
		return design.WithGroups(design.Saltelli(draws, n, d, *s.Order == 2), s.layout.Groups, *s.Order == 2)
	}
	return design.Sobol(draws, n, d)
}
