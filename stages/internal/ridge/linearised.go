package ridge

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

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
