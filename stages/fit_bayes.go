package stages

import (
	"context"
	"errors"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A posterior is a Bayesian fit.
type posterior struct{ bayes.Posterior }

func (p *posterior) eval(ctx context.Context, x [][]float64) ([]float64, error) {
	return p.Eval(ctx, x)
}

// bulk returns the groups of columns that are too large for JSON.
func (p *posterior) bulk() []*[][]float64 { return []*[][]float64{&p.Deviations, &p.Checks} }

// solveBayes fits one output. f.Degree is 0 unless given, and t.families then reach degree 1.
func (f *fit) solveBayes(ctx context.Context, _ *job, t training, y []float64) (solvedOutput, error) {
	if isFlat(y) {
		return newSolved(pce.Fit{Poly: pce.Constant(t.families, y[0])}, 0), nil
	}
	model, err := bayes.Fit(ctx, t.law, t.runs.X, y, bayes.Options{Transform: *f.Transform, Degree: f.Degree})
	if errors.Is(err, bayes.ErrSign) {
		return solvedOutput{}, problem("transform", "No logarithm", "The output runs from %.6g to %.6g, and a logarithm needs it to keep clear of zero.\n"+
			`Remove transform: "auto" also tries shifted logarithms.`, slices.Min(y), slices.Max(y))
	}
	if err != nil {
		return solvedOutput{}, bayesProblem(ctx, "from", err)
	}
	p := model.Posterior()
	points, err := lawPoints(ctx, t.law, integrationPoints/2)
	if err != nil {
		return solvedOutput{}, err
	}
	quality := pce.Fit{Poly: p.Mean}
	quality.R2, quality.Q2 = p.Scores()
	s := newSolved(quality, p.Mean.TotalDegree())
	if s.fitted.Poly, err = p.Polynomial(ctx, t.law, points); err != nil {
		return solvedOutput{}, bayesProblem(ctx, "from", err)
	}
	s.fitted.Posterior = &posterior{*p}
	s.extra.Set("transform", tree.Text(p.Transform.Kind))
	return s, nil
}

func bayesProblem(ctx context.Context, attribute string, err error) error {
	if ctx.Err() != nil {
		return err
	}
	return problem(attribute, "The fit does not suit this law", "%v", err)
}
