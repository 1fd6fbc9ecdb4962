package ridge

import (
	"context"
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A Function is the ridge polynomial Profile(Mᵀz).
type Function struct {
	Subspace Subspace `json:"subspace"`
	Profile  pce.Poly `json:"profile"`
}

// Eval returns the function at the points x. It works block by block.
func (f Function) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	y := make([]float64, len(x[0]))
	nested := pce.Nest(f.Profile.Terms, f.Profile.Coef)
	type scratch struct {
		z      []float64
		u      [][]float64
		values *pce.Values
		work   *pce.Work
	}
	err := parallel.Blocks(ctx, len(y), pce.BlockSize,
		func() scratch {
			u := columns(linalg.New(pce.BlockSize, len(f.Subspace.Directions)))
			return scratch{make([]float64, pce.BlockSize), u, f.Profile.NewValues(pce.BlockSize), &pce.Work{}}
		},
		func(s scratch, _, lo, hi int) {
			f.Subspace.project(s.u, s.z[:hi-lo], x, lo)
			s.values.Fill(s.u, 0, hi-lo)
			nested.Eval(y[lo:hi], s.values, s.work)
		})
	return y, err
}

// Fit finds the profile by least squares, in polynomials that are orthonormal
// on each coordinate of the runs.
//
// tuned says that s was found from these same runs. Leaving a run out would then
// move the directions too, so Q² takes its leverages from the linearised model:
// the profile's columns beside the derivatives with respect to the directions.
func Fit(ctx context.Context, s Subspace, set pce.IndexSet, x [][]float64, y []float64, tuned bool) (Function, pce.Fit, error) {
	if err := checkRuns(x, y, s.Shift, s.Scale); err != nil {
		return Function{}, pce.Fit{}, err
	}
	if terms := set.Count(caps(len(s.Directions), set)); terms > float64(len(y)) {
		return Function{}, pce.Fit{}, fmt.Errorf("Degree %d in %d directions has %.0f terms, but there are %d runs. "+
			"Lower the degree or the dimension, or add runs.", set.Degree, len(s.Directions), terms, len(y))
	}
	u := s.Project(x)
	families := make([]orthopoly.Family, len(u))
	for k := range u {
		families[k] = orthopoly.FromPoints(u[k], nil, set.Degree)
	}
	fits, err := pce.LeastSquares(ctx, pce.NewBasis(families, set), u, [][]float64{y})
	if err != nil {
		return Function{}, pce.Fit{}, err
	}
	f, fit := Function{Subspace: s, Profile: fits[0].Poly}, fits[0]
	if !tuned {
		return f, fit, nil
	}
	l, err := f.linearised(ctx, set, x, y)
	if err == nil {
		err = l.rescore(ctx, &fit)
	}
	return f, fit, err
}

// A linearised ridge is the least-squares problem in the profile's coefficients
// and the directions' angles together, near a fit.
type linearised struct {
	*model
	design linalg.Matrix
	both   *linalg.Solution
	output pce.Scaled
}

func (f Function) linearised(ctx context.Context, set pce.IndexSet, x [][]float64, y []float64) (l linearised, err error) {
	s := f.Subspace
	l.output, l.design = pce.Scale(y), f.Profile.Matrix(s.Project(x))
	l.model = newModel(runs{z: s.centred(x), y: l.output.Values}, len(s.Directions), set)
	l.solve(newFrame(len(x), s.Directions))
	l.differentiate()
	l.both, err = linalg.LeastSquares(ctx, func() linalg.Matrix {
		return linalg.FromColumns(append(columns(l.design), columns(l.jacobian)...))
	}, vector(l.output.Values))
	return l, err
}

// rescore makes the fit's Q² and left-out errors count the directions' freedom.
func (l linearised) rescore(ctx context.Context, fit *pce.Fit) error {
	alone, err := linalg.LeastSquares(ctx, l.design.Clone, vector(l.output.Values))
	if err != nil {
		return err
	}
	_, fit.Q2 = l.output.Scores(alone.Residual.Col(0), l.both.Leverage)
	fit.LeftOut = pce.LeftOut(alone.Residual.Col(0), l.both.Leverage, l.output.Scale)
	return nil
}

// Alternatives returns count ridges that the runs of fit might as well have given:
// a wild bootstrap, in which tuned directions move as the linearised model says
// and the profile is fitted again. count is at most pce.BootstrapDraws.
func (f Function) Alternatives(ctx context.Context, fit pce.Fit, set pce.IndexSet, x [][]float64, y []float64, tuned bool, count int) ([]Function, error) {
	others := make([]Function, count)
	if !tuned || pce.Scale(y).Scale == 0 {
		for k := range others {
			others[k] = Function{Subspace: f.Subspace, Profile: fit.Others[k]}
		}
		return others, nil
	}
	l, err := f.linearised(ctx, set, x, y)
	if err != nil {
		return nil, err
	}
	fitted, err := f.Eval(ctx, x)
	if err != nil {
		return nil, err
	}
	noise := pce.Wild(fit.LeftOut, 0, count)
	steps := l.both.Solve(noise)
	for k := range others {
		step := steps.Col(k)[l.design.Cols:]
		linalg.Scale(step, 1/l.output.Scale, step)
		moved := f.Subspace
		moved.Directions = slices.Clone(columns(l.turned(l.frame, step))[:l.dimension])
		linalg.Axpy(noise.Col(k), 1, fitted)
		if others[k], _, err = Fit(ctx, moved, set, x, noise.Col(k), false); err != nil {
			return nil, err
		}
	}
	return others, nil
}
