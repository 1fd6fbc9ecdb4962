package surrogate

import (
	"context"
	"errors"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A Posterior is a Bayesian polynomial, in warped inputs and a transformed output.
type Posterior struct {
	bayes.Posterior
	// nearest is a least-squares copy in the plain inputs and output.
	nearest pce.Poly
}

// Expand implements [Expansion].
func (p *Posterior) Expand() *Polynomial { return &Polynomial{Poly: p.nearest} }

// Bulk implements [Surrogate].
func (p *Posterior) Bulk() []*[][]float64 { return []*[][]float64{&p.Deviations, &p.Checks} }

// Suits implements [Surrogate].
func (p *Posterior) Suits(inputs int) bool {
	return p.Expand().Suits(inputs) && p.Posterior.Suits(inputs)
}

func regress(ctx context.Context, t Training, o Options, y []float64) (Solution, error) {
	if dataset.IsConstant(y) {
		return polynomialSolution(pce.Fit{Poly: pce.Constant(t.Families, y[0])}, 0, y), nil
	}
	model, err := bayes.Fit(ctx, t.Law, t.Runs.X, y, bayes.Options{Transform: o.Transform, Degree: o.Degree})
	if errors.Is(err, bayes.ErrSign) {
		return Solution{}, problem.New("transform", "No logarithm", "The output runs from %.6g to %.6g, and a logarithm needs it to keep clear of zero.\n"+
			`Remove transform: "auto" also tries shifted logarithms.`, slices.Min(y), slices.Max(y))
	}
	if err != nil {
		return Solution{}, Unsuited(ctx, "from", err)
	}
	p := &Posterior{Posterior: *model.Posterior()}
	points, err := t.Law.Points(ctx, law.IntegrationPoints/2)
	if err != nil {
		return Solution{}, err
	}
	if p.nearest, err = p.Polynomial(ctx, t.Law, points); err != nil {
		return Solution{}, Unsuited(ctx, "from", err)
	}
	s := Solution{Surrogate: p, Quality: pce.Fit{Poly: p.Mean}, Degree: p.Mean.TotalDegree(), Extra: tree.Object()}
	s.Quality.R2, s.Quality.Q2 = p.Scores()
	s.Extra.Set("transform", tree.Text(p.Transform.Kind))
	return s, nil
}

// Unsuited blames an attribute for a fit that failed, unless it was cancelled.
func Unsuited(ctx context.Context, attribute string, err error) error {
	if ctx.Err() != nil {
		return err
	}
	return problem.New(attribute, "The fit does not suit this law", "%v", err)
}
