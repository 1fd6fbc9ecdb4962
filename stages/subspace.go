package stages

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A subspace stage finds the few directions along which an output varies.
type subspace struct {
	From      *Stage   `attr:"from,required" oneof:"evaluate,filter,fit,table"`
	Method    string   `attr:"method" oneof:"varpro,mave,active,linear"`
	Dimension int      `attr:"dimension" oneof:"auto" range:"1,2000"`
	Degree    *int     `attr:"degree" oneof:"auto" range:"1,60"`
	Restarts  *int     `attr:"restarts" range:"0,10000"`
	Start     []*Stage `attr:"start" oneof:"subspace"`
	Output    string   `attr:"output"`
}

const defaultRestarts = 20

func newSubspace() config { return &subspace{Method: "varpro"} }

// A foundSubspace is the body of a subspace stage.
type foundSubspace struct {
	ridge.Subspace
	// Degree is the one that degree = "auto" chose, if any.
	Degree int `json:"degree,omitempty"`
	// Eigenvalues and Activity are those of an active subspace.
	Eigenvalues []float64 `json:"eigenvalues,omitempty"`
	Activity    []float64 `json:"activity,omitempty"`
}

func (s *subspace) check(c *checker) shape {
	out := s.From.shape.derived()
	c.chooseOutput(&s.Output, s.From)
	c.onlyWith("restarts", s.Method == "varpro", `method = "varpro"`)
	c.onlyWith("start", s.Method == "varpro", `method = "varpro"`)
	s.checkSource(c)
	c.needOrdered("from", "A subspace", out.inputs)
	if s.Method == "linear" {
		if s.Dimension = cmp.Or(s.Dimension, 1); s.Dimension > 1 {
			c.refuse("dimension", "Too many directions", `A linear fit has one direction. Remove dimension, or use method = "varpro".`)
		}
	}
	if s.Dimension > len(out.inputs) {
		c.refuse("dimension", "Too many directions", "%s has %s, so dimension can be at most %d.",
			s.From.address, counted(len(out.inputs), "input"), len(out.inputs))
	}
	if s.Method == "varpro" {
		s.checkSearch(c)
	}
	if !c.stage.invalid && out.rows > 0 {
		c.report(s.checkRows(out.rows))
	}
	if s.Degree != nil {
		out.degree = *s.Degree
	}
	out.outputs, out.dimension, out.active = []string{s.Output}, max(s.Dimension, 1), s.Method == "active"
	return out
}

func (s *subspace) checkSource(c *checker) {
	switch fromFit := s.From.Kind() == "fit"; {
	case s.Method == "active" && s.From.Kind() == "table":
		if !c.stage.invalid && !s.From.hasGradients(s.Output) {
			c.refuse("from", "No gradients", "An active subspace is made of gradients, and %s has none for %s.\n"+
				`Name their columns in its gradients, or use method = "varpro", which needs none.`, s.From.address, s.Output)
		}
	case s.Method == "active" && !fromFit:
		c.refuse("from", "No gradients", "An active subspace is made of gradients, and %s has none.\n"+
			`Fit a polynomial to it and refer to the fit, or use method = "varpro", which needs no gradients.`, s.From.address)
	case s.Method != "active" && fromFit:
		c.refuse("from", "Reference to the wrong kind", "method = %q works on runs, but %s is a fit.\n"+
			`Refer to its evaluate stage, or use method = "active".`, s.Method, s.From.address)
	}
}

func (s *subspace) checkSearch(c *checker) {
	if s.Dimension == auto {
		s.Degree = cmp.Or(s.Degree, new(auto))
	}
	s.Degree, s.Restarts = cmp.Or(s.Degree, new(3)), cmp.Or(s.Restarts, new(defaultRestarts))
	for _, start := range s.Start {
		c.sameInputs("start", s.From, start)
	}
	if *s.Restarts == 0 && s.Start == nil {
		c.refuse("restarts", "Nowhere to start", "restarts = 0 needs a subspace to start from, in start.")
	}
	if *s.Degree == 1 && s.Dimension > 1 {
		c.refuse("degree", "Degree too low", "A polynomial of degree 1 varies along one direction only, so it cannot find %d.\n"+
			"Use degree = 2 or more, or dimension = 1.", s.Dimension)
	}
}

func (s *subspace) checkRows(rows int) *Problem {
	d := len(s.From.shape.inputs)
	if dimension, degree := s.smallest(); s.Method == "varpro" {
		size := basisSize{
			degree: degree, set: pce.Total, variables: continuous(dimension), noun: "direction",
			unknowns: dimension * (d - dimension), source: s.From.address,
		}
		if s.Dimension > 1 {
			size.alternatives = []string{"a lower dimension"}
		}
		return size.check(rows)
	}
	if needed := map[string]int{"linear": d + 1, "mave": 2 * (d + 1)}[s.Method]; rows < needed {
		return problem("from", "Too few runs for this subspace", "method = %q needs at least %d runs in %s, but %s has %d. Add runs.",
			s.Method, needed, counted(d, "input"), s.From.address, rows)
	}
	return nil
}

func (s *subspace) run(ctx context.Context, j *job) (*Artifact, error) {
	from := j.read(s.From)
	a := &Artifact{body: body{Law: from.Law, Subspace: &foundSubspace{}, Trained: from.Trained}}
	find := s.active
	if s.Method != "active" {
		find, a.body.Trained = s.search, from.Table.fingerprint()
	}
	found, r := a.body.Subspace, tree.Object()
	own, trials, err := find(ctx, j, found)
	if err != nil {
		return nil, err
	}
	r.Set("method", tree.Text(s.Method))
	r.Set("dimension", tree.Integer(len(found.Directions)))
	r = tree.Merge(r, own)
	if trials != nil {
		r.Set("trials", trialsResult(trials))
	}
	var directions []tree.Result
	for _, direction := range found.Directions {
		directions = append(directions, tree.Named(from.Law.Inputs, direction))
	}
	r.Set("directions", tree.List(directions...))
	a.summary.About = fmt.Sprintf("%s in %s", counted(len(found.Directions), "direction"), counted(len(from.Law.Inputs), "input"))
	a.summary.Result = tree.ForOutput(s.Output, r)
	return a, nil
}

// active fills in found from gradients, and returns the results that only it has.
func (s *subspace) active(ctx context.Context, j *job, found *foundSubspace) (r tree.Result, trials []trial, err error) {
	from, dimension := j.read(s.From), s.Dimension
	spectrum, err := s.spectrum(ctx, j, from)
	if err != nil {
		return r, nil, err
	}
	if dimension == auto {
		dimension, trials = activeDimension(spectrum.Values)
	}
	found.Subspace, found.Eigenvalues, found.Activity = spectrum.Leading(dimension), spectrum.Values, spectrum.Activity(dimension)
	r = tree.Object()
	writeActivity(&r, "activity", from.Law.Inputs, found.Eigenvalues, found.Activity)
	return r, trials, nil
}

// spectrum decomposes the gradients of a fit, or those that a table holds.
func (s *subspace) spectrum(ctx context.Context, j *job, from *body) (ridge.Spectrum, error) {
	if from.Table == nil {
		return gradientSpectrum(ctx, j, from.Law, from.fit(s.Output).Poly, s.Output)
	}
	shift, scale, err := standardization(from.Law)
	if err != nil {
		return ridge.Spectrum{}, err
	}
	spectrum, err := ridge.ActiveOfGradients(from.Table.gradient(s.Output), shift, scale)
	if err == nil && spectrum.Trace == 0 {
		j.warn("The gradients of %s are all zero, so its directions mean nothing.", s.Output)
	} else if from.Table.rows() < s.Dimension {
		j.warn("%s cannot show %d directions; the last ones mean nothing.", counted(from.Table.rows(), "gradient"), s.Dimension)
	}
	return spectrum, err
}

// search is active for the methods that find directions from runs alone.
func (s *subspace) search(ctx context.Context, j *job, found *foundSubspace) (r tree.Result, trials []trial, err error) {
	runs, err := s.runs(j)
	if err != nil {
		return r, nil, err
	}
	var best ridge.Found
	var chosen trial
	if s.Dimension == auto || s.autoDegree() {
		best, chosen, trials, err = s.choose(ctx, runs)
	} else {
		chosen.dimension, chosen.degree = s.smallest()
		best, err = s.find(ctx, runs, chosen.dimension, chosen.degree, s.restarts())
	}
	if found.Subspace = best.Subspace; s.autoDegree() {
		found.Degree = chosen.degree
	}
	if r = tree.Object(); s.Method == "varpro" || s.autoDegree() {
		r.Set("degree", tree.Integer(chosen.degree))
	}
	r.Set("r2", tree.Number(best.R2))
	return r, trials, err
}

func (s *subspace) runs(j *job) (runs ridgeRuns, err error) {
	from := j.read(s.From)
	if p := s.checkRows(from.Table.rows()); p != nil {
		return runs, p
	}
	if runs.shift, runs.scale, err = standardization(from.Law); err != nil {
		return runs, err
	}
	runs.x, runs.y = from.Table.X, from.Table.output(s.Output)
	if isFlat(runs.y) {
		j.warn("%s is constant on these runs, so its directions mean nothing.", s.Output)
		runs.y = make([]float64, len(runs.y))
	}
	for _, start := range s.Start {
		runs.starts = append(runs.starts, rescaled(j.read(start).Subspace.Subspace, runs.scale))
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
		ridge.Search{Dimension: dimension, Set: pce.Total(degree), Restarts: restarts, Starts: r.starts, Stream: fixedStream("restarts")})
}

// standardization returns each input's mean and standard deviation.
func standardization(l *law.Law) (shift, scale []float64, err error) {
	families, err := l.Families(1)
	for _, f := range families {
		shift, scale = append(shift, f.Shift), append(scale, f.Scale)
	}
	return shift, scale, err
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
