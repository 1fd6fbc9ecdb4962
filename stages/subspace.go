package stages

import (
	"cmp"
	"context"
	"fmt"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
)

// A subspace stage finds the few directions along which an output varies.
type subspace struct {
	From      *Stage   `attr:"from,required" oneof:"evaluate,filter,fit,table"`
	Method    string   `attr:"method" oneof:"varpro,mave,active,linear"`
	Dimension int      `attr:"dimension" range:"1,2000"`
	Degree    *int     `attr:"degree" range:"1,60"`
	Restarts  *int     `attr:"restarts" range:"0,10000"`
	Start     []*Stage `attr:"start" oneof:"subspace"`
	Output    string   `attr:"output"`
}

const defaultRestarts = 20

func newSubspace() config { return &subspace{Method: "varpro"} }

// A foundSubspace is the body of a subspace stage.
type foundSubspace struct {
	ridge.Subspace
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
	} else {
		c.need("dimension")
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
	out.outputs, out.dimension, out.active = []string{s.Output}, s.Dimension, s.Method == "active"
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
	if s.Method == "varpro" {
		size := basisSize{
			degree: *s.Degree, set: pce.Total, variables: continuous(s.Dimension), noun: "direction",
			unknowns: s.Dimension * (d - s.Dimension), source: s.From.address,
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
	found, r := &foundSubspace{}, object()
	r.set("method", text(s.Method))
	r.set("dimension", integer(s.Dimension))
	a := &Artifact{body: body{Law: from.Law, Subspace: found, Trained: from.Trained}}
	if s.Method == "active" {
		spectrum, err := s.spectrum(ctx, j, from)
		if err != nil {
			return nil, err
		}
		found.Subspace, found.Eigenvalues, found.Activity = spectrum.Leading(s.Dimension), spectrum.Values, spectrum.Activity(s.Dimension)
		writeActivity(&r, "activity", from.Law.Inputs, found.Eigenvalues, found.Activity)
	} else {
		search, err := s.search(ctx, j, from)
		if err != nil {
			return nil, err
		}
		if s.Method == "varpro" {
			r.set("degree", integer(*s.Degree))
		}
		r.set("r2", number(search.R2))
		found.Subspace, a.body.Trained = search.Subspace, from.Table.fingerprint()
	}
	directions := list()
	for _, direction := range found.Directions {
		directions.items = append(directions.items, named(from.Law.Inputs, direction))
	}
	r.set("directions", directions)
	a.summary.About = fmt.Sprintf("%s in %s", counted(s.Dimension, "direction"), counted(len(from.Law.Inputs), "input"))
	a.summary.Result = forOutput(s.Output, r)
	return a, nil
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

// search finds directions from runs alone.
func (s *subspace) search(ctx context.Context, j *job, from *body) (ridge.Found, error) {
	if p := s.checkRows(from.Table.rows()); p != nil {
		return ridge.Found{}, p
	}
	shift, scale, err := standardization(from.Law)
	if err != nil {
		return ridge.Found{}, err
	}
	x, y := from.Table.X, from.Table.output(s.Output)
	if isFlat(y) {
		j.warn("%s is constant on these runs, so its directions mean nothing.", s.Output)
		y = make([]float64, len(y))
	}
	switch s.Method {
	case "linear":
		return ridge.Linear(ctx, x, y, shift, scale)
	case "mave":
		return ridge.MAVE(ctx, x, y, shift, scale, s.Dimension)
	}
	search := ridge.Search{Dimension: s.Dimension, Set: pce.Total(*s.Degree), Restarts: *s.Restarts, Stream: fixedStream("restarts")}
	for _, start := range s.Start {
		search.Starts = append(search.Starts, rescaled(j.read(start).Subspace.Subspace, scale))
	}
	return ridge.VariableProjection(ctx, x, y, shift, scale, search)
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
