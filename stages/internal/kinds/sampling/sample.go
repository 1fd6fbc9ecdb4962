// Package sampling holds the stages that choose points: sample, resample and propose.
package sampling

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
)

// A sample stage places points for the inputs' law or a what-if law, or reads them from a file.
type sample struct {
	N      *int         `attr:"n" range:"1,100000000"`
	Method string       `attr:"method" oneof:"sobol,halton,lhs,random,saltelli,morris,gauss,smolyak"`
	Degree *int         `attr:"degree" range:"1,60"`
	Order  *int         `attr:"order" range:"1,2"`
	Levels *int         `attr:"levels" range:"2,1000"`
	Step   *int         `attr:"step" range:"1,999"`
	Stream stage.Stream `attr:"stream"`
	// The key has the law that Inputs lead to, and the values in File.
	Inputs    stage.WhatIf      `attr:"inputs" key:"-"`
	File      string            `attr:"file" key:"-"`
	Columns   []string          `attr:"columns" key:"-"`
	Sheet     string            `attr:"sheet" key:"-"`
	Delimiter string            `attr:"delimiter" key:"-"`
	Decimal   stage.DecimalMark `attr:"decimal" key:"-"`
	Encoding  string            `attr:"encoding" key:"-"`
	HeaderRow int               `attr:"header_row" range:"1,2000000000" key:"-"`
	LastRow   int               `attr:"last_row" range:"1,2000000000" key:"-"`

	law    *law.Law
	layout *dataset.Layout
	order  drawOrder
}

// Sample is the sample stage.
var Sample = stage.Kind{Name: "sample", Revision: 1, Defaults: newSample, Cheap: true}

func newSample() stage.Config { return &sample{Method: "sobol"} }

var designTitles = map[string]string{
	"sobol": "scrambled Sobol'", "halton": "scrambled Halton", "lhs": "Latin hypercube", "random": "random",
	"saltelli": "Saltelli's design", "morris": "Morris trajectories", "gauss": "Gauss grid", "smolyak": "Smolyak grid",
}

func (s *sample) KeyLines() []stage.KeyLine {
	lines := stage.LawLines(s.law)
	if s.law.Rows != nil {
		return append(lines, stage.KeyLine{Label: "data", Value: digest(s.law.Rows), Source: s.File})
	}
	if len(s.Inputs) > 0 {
		lines = append(lines, stage.KeyLine{Label: "what_if", Value: strings.Join(stage.SortedKeys(s.Inputs), ", ")})
	}
	if s.order != nil {
		lines = append(lines, stage.KeyLine{Label: "drawn_in_order", Value: strings.Join(toDrawn(s.order, s.law.Inputs), ", ")})
	}
	if s.layout.Is("saltelli") {
		lines = append(lines, jointLines(s.layout.Groups, s.law.Inputs)...)
	}
	return lines
}

func (s *sample) Check(c *stage.Checker) stage.Shape {
	if c.Given("file") {
		return s.checkGiven(c)
	}
	for _, attribute := range readingAttributes {
		c.OnlyWith(attribute, false, "file")
	}
	grid := s.Method == "gauss" || s.Method == "smolyak"
	c.OnlyWith("degree", grid, `method = "gauss" or "smolyak"`)
	c.OnlyWith("order", s.Method == "saltelli", `method = "saltelli"`)
	c.OnlyWith("levels", s.Method == "morris", `method = "morris"`)
	c.OnlyWith("step", s.Method == "morris", `method = "morris"`)
	if grid {
		c.OnlyWith("n", false, "other methods: the degree sets the size of a grid")
		c.Need("degree")
	} else {
		c.Need("n")
	}
	var out stage.Shape
	if s.law, out = c.WhatIfLaw("inputs", s.Inputs); c.Failed() {
		return out
	}
	d := len(out.Inputs)
	if grid {
		s.layout = &dataset.Layout{Method: s.Method, Degree: *s.Degree}
		out.Rows = gridSize(c, s.layout, out)
	} else {
		switch s.Method {
		case "saltelli":
			s.needIndependence(c, out)
			s.checkSaltelli(c, out.Inputs)
		case "morris":
			s.needIndependence(c, out)
			s.checkMorris(c)
		}
		s.order = newDrawOrder(c.Scope.Inputs, out.Inputs)
		out.Rows, out.Draws = *s.N*s.layout.Block(d), true
		c.Report(dataset.CheckSize("n", out.Rows, d))
	}
	out.Layout, out.QuasiRandom = s.layout, s.Method == "sobol" || s.Method == "halton"
	return out
}

func (s *sample) needIndependence(c *stage.Checker, inputs stage.Shape) {
	if inputs.Dependent {
		c.Refuse("method", "The inputs are not independent", "method = %q moves one input while it holds the others, "+
			"so it needs independent inputs, and this study declares %s.\n"+
			`Use the default method and a fit, whose "sobol" indices allow for dependent inputs.`, s.Method, c.WhyDependent())
	}
}

func (s *sample) checkSaltelli(c *stage.Checker, inputs []string) {
	const leastBlocks = 8
	s.Order = cmp.Or(s.Order, new(2))
	s.layout = &dataset.Layout{Method: s.Method, Order: *s.Order, Groups: c.Grouping(inputs).Joint()}
	if 2*len(inputs) > design.MaxDimension {
		c.Refuse("method", "Too many inputs", "Saltelli's design takes at most %d inputs, and the study has %d. Use a fit.",
			design.MaxDimension/2, len(inputs))
	}
	if *s.N < leastBlocks {
		c.Refuse("n", "Too few points", "Saltelli's design needs n of at least %d, and about 1000 for indices good to 0.05.", leastBlocks)
	}
}

func (s *sample) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	if x := s.law.Rows; x != nil {
		return &stage.Content{
			Summary: stage.Summary{About: phrase.Counted(len(x[0]), "given point")},
			Body:    stage.Body{Law: s.law, Table: &dataset.Table{X: x}},
		}, nil
	}
	x, err := s.points(ctx, j.Random(s.Stream))
	if err != nil {
		return nil, err
	}
	points := &dataset.Table{Layout: s.layout, X: x}
	return &stage.Content{
		Summary: stage.Summary{About: fmt.Sprintf("%s, %s", phrase.Counted(points.Rows(), "point"), designTitles[s.Method])},
		Body:    stage.Body{Law: s.law, Table: points},
	}, nil
}

func (s *sample) points(ctx context.Context, draws random.Stream) ([][]float64, error) {
	switch {
	case s.layout.IsQuadrature():
		axes, err := dataset.GridAxes(s.law, *s.Degree)
		if err != nil {
			return nil, err
		}
		return s.layout.Rule().Points(axes), nil
	case s.layout.Is("morris"):
		return s.trajectories(draws)
	}
	x := s.unitPoints(draws)
	if err := s.order.law(s.law).Transform(ctx, x); err != nil {
		return nil, err
	}
	if x = s.order.byName(x); s.layout.Is("saltelli") {
		s.order.sortSaltelliRows(x, *s.Order == 2)
		x = design.WithGroups(x, s.layout.Groups, *s.Order == 2)
	}
	return x, nil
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

// jointLines name groups by their members alone, so that renaming one changes no design.
func jointLines(groups [][]int, inputs []string) (lines []stage.KeyLine) {
	for _, group := range groups {
		var others []string
		for _, j := range group[1:] {
			others = append(others, inputs[j])
		}
		lines = append(lines, stage.KeyLine{Label: "grouped_with." + inputs[group[0]], Value: strings.Join(others, ", ")})
	}
	return lines
}

const maxGridPoints = 10_000_000

// gridSize returns at most how many points a grid has.
func gridSize(c *stage.Checker, l *dataset.Layout, inputs stage.Shape) int {
	if inputs.Dependent {
		c.Refuse("method", "Grid needs independent inputs", "A %s grid is a product of rules for each input, but this study has %s.\n"+
			"Use the default method, and fit by least squares.", l.Method, c.WhyDependent())
		return 0
	}
	count := l.Rule().Count(inputs.Levels)
	if count <= maxGridPoints && count*float64(len(inputs.Inputs)) <= dataset.MaxCells {
		return int(count)
	}
	wayOut := "Lower the degree, or use the default method and fit by least squares"
	if l.Method == "gauss" {
		wayOut = `Use method = "smolyak", or lower the degree`
	}
	c.Refuse("degree", "Grid too large", "A %s grid of degree %d in %s has up to %.4g points. The limits are %d points and %d numbers.\n%s.",
		l.Method, l.Degree, phrase.Counted(len(inputs.Inputs), "input"), count, maxGridPoints, dataset.MaxCells, wayOut)
	return 0
}

func (s *sample) checkMorris(c *stage.Checker) {
	const defaultLevels = 4
	s.Levels = cmp.Or(s.Levels, new(defaultLevels))
	s.layout = &dataset.Layout{Method: s.Method, Levels: *s.Levels}
	switch {
	case s.Step == nil && *s.Levels%2 == 1:
		c.Refuse("levels", "Odd number of levels", "A step crosses half of the levels, so their number must be even. Use %d or %d.",
			*s.Levels-1, *s.Levels+1)
	case s.Step == nil || 2**s.Step == *s.Levels:
		s.Step = nil // The default, spelled out, keeps the key.
	case *s.Step >= *s.Levels:
		c.Refuse("step", "Step too long", "With %d levels a step can cross at most %d. Lower step, or raise levels.", *s.Levels, *s.Levels-1)
	default:
		s.layout.Step = *s.Step
	}
	if *s.N < 2 {
		c.Refuse("n", "Too few trajectories", "Morris's design needs n of at least 2, and 10 to 50 is usual.")
	}
}

func (s *sample) trajectories(draws random.Stream) ([][]float64, error) {
	axes, err := dataset.MorrisAxes(s.law, s.layout)
	if err != nil {
		return nil, err
	}
	moves := make([]design.Move, len(axes))
	for j, axis := range axes {
		moves[j] = axis.Move
	}
	return s.order.byName(design.Morris(draws, *s.N, toDrawn(s.order, moves))), nil
}
