package sparse

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// minStepsWithoutGain is the least number of steps that a path may go without improving.
const minStepsWithoutGain = 64

// A grower adds one column to a fit, and reports whether it found one.
type grower func(context.Context) (bool, error)

// A proposer starts a path on an empty fit.
type proposer func(context.Context, *active) (grower, error)

func leastAngle(ctx context.Context, s *active) (grower, error) {
	path, err := newAnglePath(ctx, s)
	if err != nil {
		return nil, err
	}
	return path.grow, nil
}

func matchingPursuit(_ context.Context, s *active) (grower, error) {
	correlation := make([]float64, s.a.Cols)
	return func(ctx context.Context) (bool, error) {
		if err := s.correlate(ctx, correlation, s.residual); err != nil {
			return false, err
		}
		for ctx.Err() == nil {
			if j := s.strongest(correlation); j < 0 || s.add(j) {
				return j >= 0, nil
			}
		}
		return false, ctx.Err()
	}, nil
}

// A choice is the best step of a path.
type choice struct {
	basis pce.Basis
	loss  float64 // the corrected leave-one-out error
	exact bool
}

// chooseTerms follows a path while a run is left to spare and the best step is
// not far behind.
func chooseTerms(ctx context.Context, p *problem, propose proposer) (choice, error) {
	s, leftOut := newActive(p), newLeaveOut(p)
	grow, err := propose(ctx, s)
	if err != nil {
		return choice{}, err
	}
	n := len(p.y)
	best, least := 0, 0.0
	for k := 1; k <= n-2 && k <= best+max(minStepsWithoutGain, best/2) && !s.exact(); k++ {
		grown, err := grow(ctx)
		if err != nil {
			return choice{}, err
		}
		if !grown {
			break
		}
		loss := leftOut.update(s)
		if s.exact() {
			// With enough candidates, nearly n of them fit anything to rounding.
			if columns := s.needed(); len(columns) <= n/2 || p.a.Cols < n {
				return choice{basis: p.subset(columns), loss: loss, exact: true}, nil
			}
		}
		if k == 1 || loss < least {
			best, least = k, loss
		}
	}
	if best == 0 {
		least = constantLoss(n)
	}
	return choice{basis: p.subset(s.columns[:best]), loss: least}, nil
}

// constantLoss is the corrected leave-one-out error of the mean of n runs.
func constantLoss(runs int) float64 {
	n := float64(max(runs, 2))
	return square(n/(n-1)) * (n + 1) / (n - 1)
}

// leaveOut follows the corrected leave-one-out error of a growing fit,
//
//	Σ(r_i/(1−h_i))²/Σ(y_i−ȳ)² × n/(n−P) × (1 + tr (ΨᵀΨ)⁻¹),
//
// where Ψ holds the P chosen terms, the constant among them, on n runs, r is the
// residual and h the leverage (Blatman and Sudret, 2011).
type leaveOut struct {
	leverage, missed []float64
	trace            float64
}

func newLeaveOut(p *problem) *leaveOut {
	n := len(p.y)
	share := 1 / float64(n)
	return &leaveOut{leverage: slices.Repeat([]float64{share}, n), missed: slices.Clone(p.y), trace: share}
}

// update takes in the newest column of s and returns the error. It needs P < n.
func (l *leaveOut) update(s *active) float64 {
	k := len(s.columns) - 1
	linalg.AddProduct(l.leverage, s.q[k], s.q[k])
	for i, h := range l.leverage {
		// A run that alone determines a term is predicted as it was without that term.
		if 1-h > 1e-10 {
			l.missed[i] = s.residual[i] / (1 - h)
		}
	}
	constant := 0.0
	for i, v := range s.inverseColumn(k) {
		j := s.columns[i]
		l.trace += square(v * s.scale[j])
		constant += float64(v * s.scale[j] * s.mean[j])
	}
	l.trace += square(constant)
	n := float64(len(s.y))
	return linalg.Dot(l.missed, l.missed) / linalg.Dot(s.y, s.y) * n / (n - float64(k+2)) * (1 + l.trace)
}
