package stages

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/ridge"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

func (x *indices) checkActivity(c *checker) {
	from := x.From.shape
	c.needOrdered("method", "An activity score", from.inputs)
	switch {
	case x.From.Kind() == "subspace":
		if !from.active {
			c.refuse("from", "Not an active subspace", `Activity scores need a subspace with method = "active", or a fit.`)
		}
	case x.Dimension == nil:
		x.Dimension = new(len(from.inputs))
	case *x.Dimension > len(from.inputs):
		c.refuse("dimension", "Too many directions", "%s has %s, so dimension can be at most that.", x.From.address, counted(len(from.inputs), "input"))
	}
}

func (x *indices) activityOfFit(ctx context.Context, s *subject) error {
	spectrum, err := gradientSpectrum(ctx, s.job, s.law, s.poly, s.output)
	if err != nil {
		return err
	}
	s.result.Set("dimension", tree.Integer(*x.Dimension))
	writeActivity(&s.result, "scores", s.law.Inputs, spectrum.Values, spectrum.Activity(*x.Dimension))
	return nil
}

func (*indices) activityOfSubspace(_ context.Context, s *subject) error {
	found := s.from.Subspace
	s.result.Set("dimension", tree.Integer(len(found.Directions)))
	writeActivity(&s.result, "scores", s.law.Inputs, found.Eigenvalues, found.Activity)
	return nil
}

// gradientSpectrum decomposes the mean outer product of a polynomial's gradient.
func gradientSpectrum(ctx context.Context, j *job, l *law.Law, p pce.Poly, output string) (ridge.Spectrum, error) {
	if _, scale := p.Standardized(); scale == 0 {
		j.warn("%s is constant, so it has no active directions and its activity scores are undefined.", output)
	}
	if l.Independent() {
		return ridge.ActiveOfPoly(ctx, p)
	}
	shift, scale, err := standardization(l)
	if err != nil {
		return ridge.Spectrum{}, err
	}
	points, err := lawPoints(ctx, l, integrationPoints)
	if err != nil {
		return ridge.Spectrum{}, err
	}
	return ridge.ActiveAtPoints(ctx, p, points, shift, scale)
}

func writeActivity(r *tree.Result, key string, inputs []string, eigenvalues, scores []float64) {
	layout := shareLayout{inputs: inputs, undefined: slices.Max(eigenvalues) == 0}
	var values []tree.Result
	for _, v := range eigenvalues {
		values = append(values, layout.value(v))
	}
	r.Set(key, layout.each(scores))
	r.Set("eigenvalues", tree.List(values...))
}
