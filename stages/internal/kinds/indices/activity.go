package indices

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

func (x *indices) checkActivity(c *stage.Checker) {
	from := stage.ShapeOf(x.From)
	c.NeedOrdered("method", "An activity score", from)
	switch {
	case x.From.Kind() == "subspace":
		if !from.Subspace.Active {
			c.Refuse("from", "Not an active subspace", `Activity scores need a subspace with method = "active", or a fit.`)
		}
	case x.Dimension == nil:
		x.Dimension = new(len(from.Inputs))
	case *x.Dimension > len(from.Inputs):
		c.Refuse("dimension", "Too many directions", "%s has %s, so dimension can be at most that.", x.From.Address(), phrase.Counted(len(from.Inputs), "input"))
	}
}

func (x *indices) activityOfFit(ctx context.Context, s *subject) error {
	fit := *s.from.Fit(s.output)
	if fit.Polynomial() != nil {
		fit.Surrogate = &surrogate.Polynomial{Poly: s.poly}
	}
	spectrum, err := stage.GradientSpectrum(ctx, s.Job, s.law, &fit)
	if err != nil {
		return err
	}
	s.result.Set("dimension", tree.Integer(*x.Dimension))
	stage.WriteActivity(&s.result, "scores", s.law.Inputs, spectrum.Values, spectrum.Activity(*x.Dimension))
	return nil
}

func (*indices) activityOfSubspace(_ context.Context, s *subject) error {
	found := s.from.Subspace
	s.result.Set("dimension", tree.Integer(len(found.Directions)))
	stage.WriteActivity(&s.result, "scores", s.law.Inputs, found.Eigenvalues, found.Activity)
	return nil
}
