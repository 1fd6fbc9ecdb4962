package ridge

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

const (
	exactShare   = 1e-26 // of the output's variance, below which residuals are rounding
	leastGain    = 1e-6  // relative fall of the cost that is worth another iteration
	firstDamping = 1e-2
	mostDamping  = 1e8
)

// A descent is the Levenberg-Marquardt iteration from one start. It holds little,
// so that many can wait their turn in a race.
type descent struct {
	frame         linalg.Matrix
	cost, damping float64
	done          bool // no step improves the fit
	exact         bool // to rounding
}

func newDescent(d int, directions [][]float64) *descent {
	return &descent{frame: newFrame(d, directions), damping: firstDamping}
}

// advance takes up to the given number of steps, and leaves m solved at s.frame.
func (s *descent) advance(ctx context.Context, m *model, steps int) {
	s.cost = m.solve(s.frame)
	exact := exactShare * linalg.Dot(m.y, m.y)
	for ; !s.done && ctx.Err() == nil; steps-- {
		switch {
		case s.cost <= exact:
			s.done, s.exact = true, true
		case len(m.moves) == 0:
			s.done = true
		case steps == 0:
			return
		default:
			s.step(m)
		}
	}
}

// step raises the damping until the cost falls. The damping then follows how well
// the linear model foretold the fall.
func (s *descent) step(m *model) {
	normal, downhill := m.linearize()
	for growth := 4.0; s.damping < mostDamping; growth *= 2 {
		step := slices.Clone(downhill)
		solveFactored(dampedCholesky(normal, s.damping), vector(step))
		frame := m.turned(s.frame, step)
		cost := m.solve(frame)
		gain := s.cost - cost
		if !(gain > 0) {
			s.damping *= growth
			continue
		}
		// An undamped step on a linear model would gain stepᵀJᵀr, and a damped one more.
		switch foretold := linalg.Dot(step, downhill); {
		case gain < leastGain*cost && gain < 1.5*foretold:
			s.done = true
		case gain > 0.75*foretold:
			s.damping = max(s.damping/8, 1e-14)
		case gain < 0.25*foretold:
			s.damping *= 3
		}
		s.frame, s.cost = frame, cost
		return
	}
	s.done = true
	m.solve(s.frame)
}
