package fitting

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A subspace stage finds the few directions along which an output varies.
type subspace struct {
	From      *stage.Stage   `attr:"from,required" oneof:"evaluate,filter,fit,table"`
	Method    string         `attr:"method" oneof:"varpro,mave,active,linear"`
	Dimension int            `attr:"dimension" oneof:"auto" range:"1,2000"`
	Degree    *int           `attr:"degree" oneof:"auto" range:"1,60"`
	Restarts  *int           `attr:"restarts" range:"0,10000"`
	Start     []*stage.Stage `attr:"start" oneof:"subspace"`
	Output    string         `attr:"output"`
}

const defaultRestarts = 20

// Subspace is the subspace stage.
var Subspace = stage.Kind{Name: "subspace", Revision: 1, Defaults: newSubspace}

func newSubspace() stage.Config { return &subspace{Method: "varpro"} }

func (s *subspace) Check(c *stage.Checker) stage.Shape {
	out := stage.ShapeOf(s.From).Derived()
	c.ChooseOutput(&s.Output, s.From)
	c.OnlyWith("restarts", s.Method == "varpro", `method = "varpro"`)
	c.OnlyWith("start", s.Method == "varpro", `method = "varpro"`)
	s.checkSource(c)
	c.CheckValues([]*stage.Stage{s.From}, s.Output)
	c.NeedOrdered("from", "A subspace", out)
	if s.Method == "linear" {
		if s.Dimension = cmp.Or(s.Dimension, 1); s.Dimension > 1 {
			c.Refuse("dimension", "Too many directions", `A linear fit has one direction. Remove dimension, or use method = "varpro".`)
		}
	}
	if s.Dimension > len(out.Inputs) {
		c.Refuse("dimension", "Too many directions", "%s has %s, so dimension can be at most %d.",
			s.From.Address(), phrase.Counted(len(out.Inputs), "input"), len(out.Inputs))
	}
	if s.Method == "varpro" {
		s.checkSearch(c)
	}
	if !c.Failed() && out.Rows > 0 {
		c.Report(s.checkRows(out.Rows))
	}
	out.Outputs, out.Series = []string{s.Output}, nil
	out.Subspace = stage.SubspaceShape{Dimension: s.Dimension, Degree: *cmp.Or(s.Degree, new(stage.Auto)), ChoosesDegree: s.autoDegree(), Active: s.Method == "active"}
	return out
}

func (s *subspace) checkSource(c *stage.Checker) {
	switch fromFit := s.From.Kind() == "fit"; {
	case s.Method == "active" && s.From.Kind() == "table":
		if !c.Failed() && !slices.Contains(stage.ShapeOf(s.From).File.Differentiated, s.Output) {
			c.Refuse("from", "No gradients", "An active subspace is made of gradients, and %s has none for %s.\n"+
				`Name their columns in its gradients, or use method = "varpro", which needs none.`, s.From.Address(), s.Output)
		}
	case s.Method == "active" && !fromFit:
		c.Refuse("from", "No gradients", "An active subspace is made of gradients, and %s has none.\n"+
			`Fit a polynomial to it and refer to the fit, or use method = "varpro", which needs no gradients.`, s.From.Address())
	case s.Method != "active" && fromFit:
		c.Refuse("from", "Reference to the wrong kind", "method = %q works on runs, but %s is a fit.\n"+
			`Refer to its evaluate stage, or use method = "active".`, s.Method, s.From.Address())
	}
}

func (s *subspace) checkSearch(c *stage.Checker) {
	if s.Dimension == stage.Auto {
		s.Degree = cmp.Or(s.Degree, new(stage.Auto))
	}
	s.Degree, s.Restarts = cmp.Or(s.Degree, new(3)), cmp.Or(s.Restarts, new(defaultRestarts))
	for _, start := range s.Start {
		c.SameInputs("start", s.From, start)
	}
	if *s.Restarts == 0 && s.Start == nil {
		c.Refuse("restarts", "Nowhere to start", "restarts = 0 needs a subspace to start from, in start.")
	}
	if *s.Degree == 1 && s.Dimension > 1 {
		c.Refuse("degree", "Degree too low", "A polynomial of degree 1 varies along one direction only, so it cannot find %d.\n"+
			"Use degree = 2 or more, or dimension = 1.", s.Dimension)
	}
}

func (s *subspace) checkRows(rows int) *problem.Problem {
	d := len(stage.ShapeOf(s.From).Inputs)
	if dimension, degree := s.smallest(); s.Method == "varpro" {
		size := basisSize{
			degree: degree, set: pce.Total, variables: continuous(dimension), noun: "direction",
			unknowns: dimension * (d - dimension), source: s.From.Address(),
		}
		if s.Dimension > 1 {
			size.alternatives = []string{"a lower dimension"}
		}
		return size.check(rows)
	}
	if needed := map[string]int{"linear": d + 1, "mave": 2 * (d + 1)}[s.Method]; rows < needed {
		return problem.New("from", "Too few runs for this subspace", "method = %q needs at least %d runs in %s, but %s has %d. Add runs.",
			s.Method, needed, phrase.Counted(d, "input"), s.From.Address(), rows)
	}
	return nil
}

func (s *subspace) Run(ctx context.Context, j *stage.Job) (*stage.Content, error) {
	from := j.Read(s.From)
	a := &stage.Content{Body: stage.Body{Law: from.Law, Subspace: &stage.Subspace{}, Trained: from.Trained}}
	find := s.active
	if s.Method != "active" {
		find, a.Body.Trained = s.search, from.Table.Fingerprint()
	}
	found, r := a.Body.Subspace, tree.Object()
	own, trials, err := find(ctx, j, found)
	if err != nil {
		return nil, err
	}
	r.Set("method", tree.Text(s.Method))
	r.Set("dimension", tree.Integer(len(found.Directions)))
	r = tree.Merge(r, own)
	if trials != nil {
		r.Set("trials", surrogate.TrialsResult(trials))
	}
	var directions []tree.Result
	for _, direction := range found.Directions {
		directions = append(directions, tree.Named(from.Law.Inputs, direction))
	}
	r.Set("directions", tree.List(directions...))
	a.Summary.About = fmt.Sprintf("%s in %s", phrase.Counted(len(found.Directions), "direction"), phrase.Counted(len(from.Law.Inputs), "input"))
	a.Summary.Result = tree.ForOutput(s.Output, r)
	return a, nil
}

// active fills in found from gradients, and returns the results that only it has.
func (s *subspace) active(ctx context.Context, j *stage.Job, found *stage.Subspace) (r tree.Result, trials []surrogate.Trial, err error) {
	from, dimension := j.Read(s.From), s.Dimension
	spectrum, err := s.spectrum(ctx, j, from)
	if err != nil {
		return r, nil, err
	}
	if dimension == stage.Auto {
		dimension, trials = activeDimension(spectrum.Values)
	}
	found.Subspace, found.Eigenvalues, found.Activity = spectrum.Leading(dimension), spectrum.Values, spectrum.Activity(dimension)
	r = tree.Object()
	stage.WriteActivity(&r, "activity", from.Law.Inputs, found.Eigenvalues, found.Activity)
	return r, trials, nil
}

// spectrum decomposes the gradients of a fit, or those that a table holds.
func (s *subspace) spectrum(ctx context.Context, j *stage.Job, from *stage.Body) (ridge.Spectrum, error) {
	if from.Table == nil {
		return stage.GradientSpectrum(ctx, j, from.Law, from.Fit(s.Output))
	}
	shift, scale, err := from.Law.Standardization()
	if err != nil {
		return ridge.Spectrum{}, err
	}
	spectrum, err := ridge.ActiveOfGradients(from.Table.Gradient(s.Output), shift, scale)
	if err == nil && spectrum.Trace == 0 {
		j.Warn("The gradients of %s are all zero, so its directions mean nothing.", s.Output)
	} else if from.Table.Rows() < s.Dimension {
		j.Warn("%s cannot show %d directions; the last ones mean nothing.", phrase.Counted(from.Table.Rows(), "gradient"), s.Dimension)
	}
	return spectrum, err
}

// search fills in found from runs alone, and returns the results that only it has.
func (s *subspace) search(ctx context.Context, j *stage.Job, found *stage.Subspace) (r tree.Result, trials []surrogate.Trial, err error) {
	runs, err := s.runs(j)
	if err != nil {
		return r, nil, err
	}
	var best ridge.Found
	var chosen surrogate.Trial
	if s.Dimension == stage.Auto || s.autoDegree() {
		best, chosen, trials, err = s.choose(ctx, runs)
	} else {
		chosen.Dimension, chosen.Degree = s.smallest()
		best, err = s.find(ctx, runs, chosen.Dimension, chosen.Degree, s.restarts())
	}
	if found.Subspace = best.Subspace; s.autoDegree() {
		found.Degree = chosen.Degree
	}
	if r = tree.Object(); s.Method == "varpro" || s.autoDegree() {
		r.Set("degree", tree.Integer(chosen.Degree))
	}
	r.Set("r2", tree.Number(best.R2))
	return r, trials, err
}

func (s *subspace) runs(j *stage.Job) (runs ridgeRuns, err error) {
	from := j.Read(s.From)
	if p := s.checkRows(from.Table.Rows()); p != nil {
		return runs, p
	}
	if runs.shift, runs.scale, err = from.Law.Standardization(); err != nil {
		return runs, err
	}
	runs.x, runs.y = from.Table.X, from.Table.Output(s.Output)
	if dataset.IsConstant(runs.y) {
		j.Warn("%s is constant on these runs, so its directions mean nothing.", s.Output)
		runs.y = make([]float64, len(runs.y))
	}
	for _, start := range s.Start {
		runs.starts = append(runs.starts, rescaled(j.Read(start).Subspace.Subspace, runs.scale))
	}
	return runs, nil
}

func (s *subspace) find(ctx context.Context, r ridgeRuns, dimension, degree, restarts int) (ridge.Found, error) {
	switch s.Method {
	case "linear":
		return ridge.Linear(ctx, r.x, r.y, r.shift, r.scale)
	case "mave":
		return ridge.MAVE(ctx, r.x, r.y, r.shift, r.scale, dimension)
	}
	return ridge.VariableProjection(ctx, r.x, r.y, r.shift, r.scale,
		ridge.Search{Dimension: dimension, Set: pce.Total(degree), Restarts: restarts, Starts: r.starts, Stream: random.Fixed("restarts")})
}

// rescaled returns the same directions for inputs standardised by another scale.
func rescaled(s ridge.Subspace, scale []float64) [][]float64 {
	var directions [][]float64
	for _, old := range s.Directions {
		direction := make([]float64, len(old))
		for i, weight := range old {
			direction[i] = weight * scale[i] / s.Scale[i]
		}
		directions = append(directions, direction)
	}
	return directions
}
