package surrogate

import (
	"context"
	"errors"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/ensemble"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// A Blend is one or more families of functions, weighted by how well they predict runs held out.
type Blend struct{ *ensemble.Ensemble }

func newBlend() Surrogate { return &Blend{&ensemble.Ensemble{}} }

// HeldOut implements [Surrogate].
func (b *Blend) HeldOut() (y, errs []float64) { return b.Runs[0], b.Runs[1] }

// Bulk implements [Surrogate].
func (b *Blend) Bulk() []*[][]float64 { return []*[][]float64{&b.Runs} }

// Rivals implements [Contested].
func (b *Blend) Rivals(around float64) (r anova.Rivals) {
	members, weights := b.Ensemble.Rivals(around)
	for _, m := range members {
		r.Functions = append(r.Functions, m)
	}
	r.Weights = weights
	return r
}

// blendOf fits one family, or for "", whichever suit the runs.
func blendOf(family string) func(context.Context, Training, Options) ([]Solution, error) {
	return EachOutput(func(ctx context.Context, t Training, o Options, y []float64) (Solution, error) {
		if dataset.IsConstant(y) {
			return polynomialSolution(pce.Fit{Poly: pce.Constant(t.Families, y[0])}, 0, y), nil
		}
		e, err := ensemble.Fit(ctx, t.Law, t.Runs.X, y, ensemble.Options{Family: family, Transform: o.Transform, Degree: o.Degree, Quick: o.Quick})
		if errors.Is(err, bayes.ErrSign) {
			return Solution{}, problem.New("transform", "No logarithm", "The output runs from %.6g to %.6g, and a logarithm needs it to keep clear of zero.\n"+
				`Remove transform: "auto" also tries shifted logarithms.`, slices.Min(y), slices.Max(y))
		}
		if err != nil {
			return Solution{}, Unsuited(ctx, "from", err)
		}
		miss, err := e.Eval(ctx, t.Runs.X)
		linalg.Axpy(miss, -1, y)
		s := Solution{Surrogate: &Blend{e}, Extra: tree.Object()}
		s.Quality.R2, s.Quality.Q2 = dataset.Explained(y, miss), dataset.Explained(e.Runs[0], e.Runs[1])
		if p := e.Polynomial(); p != nil {
			s.Quality.Poly, s.Degree = *p, p.TotalDegree()
		}
		s.Extra.Set("transform", tree.Text(e.Parts[0].Whole.Transform.Kind))
		if family == "" {
			s.Extra.Set("blend", shares(e))
		}
		return s, err
	})
}

// shares gives each family's weight in each region of the output's range.
func shares(e *ensemble.Ensemble) tree.Result {
	r, families := tree.Object(), ensemble.Families()
	for region, name := range []string{ensemble.Bottom: "bottom", ensemble.Middle: "middle", ensemble.Top: "top"} {
		weights := make([]float64, len(families))
		for _, p := range e.Parts {
			weights[slices.Index(families, p.Rivals[0].Family)] += p.Share[region]
		}
		r.Set(name, tree.Named(families, weights))
	}
	return r
}

// Unsuited blames an attribute for a fit that failed, unless it was cancelled.
func Unsuited(ctx context.Context, attribute string, err error) error {
	if ctx.Err() != nil {
		return err
	}
	return problem.New(attribute, "The fit does not suit this distribution", "%v", err)
}

// IsQuick reports whether the fit was made in the short contest, so that what is taken from it should be quick too.
func (f *Fit) IsQuick() bool {
	b, isBlend := f.Surrogate.(*Blend)
	return isBlend && b.Quick
}
