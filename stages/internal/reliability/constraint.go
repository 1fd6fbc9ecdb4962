package reliability

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// Under a constraint the scores are still those of the uncut law. A sample leaves out the points
// that break it, so the function is never evaluated there, and its weights are divided by the constraint's share.

// affordRejection makes the samples smaller where each point costs many trials.
func (s *Simulator) affordRejection() error {
	const least, mostTrials = 1 << 14, 1 << 22
	share, _, err := s.Law.FineShare()
	for s.Size > least && float64(s.Size) > mostTrials*share {
		s.Size /= 2
	}
	return err
}

// drawn returns n equally likely points of the law.
func (s *Simulator) drawn(ctx context.Context, n int) (*Sample, error) {
	if s.Law.Constraint == nil {
		return s.evaluate(ctx, s.normals(n))
	}
	z := make([][]float64, len(s.Law.Inputs))
	for block := 0; len(z[0]) < n; block++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		} else if law.Hopeless(len(z[0]), block*n) {
			return nil, s.Law.ErrNarrow()
		}
		tried := toNormal(design.Even(s.Draws.Sub(-6).Sub(block), n, len(z)))
		met, _ := s.Law.Allowed(s.space.At(tried))
		for j, column := range dataset.PickRows(tried, met) {
			z[j] = append(z[j], column...)
		}
	}
	return s.evaluate(ctx, dataset.RowRange(z, 0, n))
}

// toTry returns how many points of the uncut law leave about n, as far as memory allows.
func (s *Simulator) toTry(n int) (int, error) {
	const mostCells = 1 << 22
	if s.Law.Constraint == nil {
		return n, nil
	}
	share, _, err := s.Law.FineShare()
	for tried := n; ; tried *= 2 {
		if 2*float64(tried)*share > float64(n) || 2*tried*len(s.Law.Inputs) > mostCells {
			return tried, err
		}
	}
}

// weighCut turns weights under the uncut law, of what is left of so many points, into those under the cut one.
func (s *Simulator) weighCut(sample *Sample, tried int) error {
	if s.Law.Constraint == nil {
		return nil
	}
	share, relative, err := s.Law.FineShare()
	linalg.Scale(sample.Weight, 1/share, sample.Weight)
	// Batches of what is left cannot show the chance in how much that is.
	left := float64(max(1, len(sample.Y)))
	sample.Error = math.Hypot(relative, math.Sqrt(max(0, 1/left-1/float64(tried))))
	return err
}

// cutTarget is Target under a constraint, where an input's own law is not known far out. With
// the other inputs drawn afresh given X_i, First = (P(the point stays inside) − p) / (1 − p).
func (s *Simulator) cutTarget(ctx context.Context, inside *Sample, e Event, p float64) (t Target, err error) {
	for j := range inside.X {
		var stays, se [2]float64
		own, alone := s.space.Axes(j)
		for k, m := range []move{{own, false}, {alone, true}} {
			moved, err := s.evaluate(ctx, s.redraw(inside.Z, m, s.Draws.Sub(-3).Sub(2*j+k)))
			if err != nil {
				return t, err
			}
			stays[k], se[k] = moved.Probability(e)
		}
		t.First, t.FirstError = append(t.First, max(0, stays[0]-p)/(1-p)), append(t.FirstError, se[0]/(1-p))
		t.Total, t.TotalError = append(t.Total, min(1, (1-stays[1])/(1-p))), append(t.TotalError, se[1]/(1-p))
	}
	return t, nil
}

// A move changes scores only along a unit vector, or only across it.
type move struct {
	axis  []float64
	along bool
}

// part returns that of the scores which the move changes.
func (m move) part(z [][]float64) [][]float64 {
	part, length := dataset.NewColumns(len(z), len(z[0])), make([]float64, len(z[0]))
	linalg.Combine(length, 0, m.axis, z)
	for j, column := range part {
		if linalg.Scale(column, m.axis[j], length); !m.along {
			linalg.Combine(column, 0, []float64{-1, 1}, [][]float64{column, z[j]})
		}
	}
	return part
}

// redraw returns the scores z with the moving part drawn afresh within the constraint. Rejection does that
// exactly. A point that has too little room for it takes steps of elliptical slice sampling (Murray, Adams and MacKay, 2010).
func (s *Simulator) redraw(z [][]float64, m move, draws random.Stream) [][]float64 {
	const rejections, steps, shrinks = 16, 8, 60
	z = dataset.PickRows(z, dataset.RowsLeft(len(z[0]), 1, nil))
	left := dataset.RowsLeft(len(z[0]), 1, nil)
	for round := 0; round < rejections; round++ {
		fresh := m.part(toNormal(design.Random(draws.Sub(round), len(left), len(z))))
		left = pickRows(left, s.turn(z, left, m, fresh, slices.Repeat([]float64{math.Pi / 2}, len(left))))
		if left == nil {
			return z
		}
	}
	for step := range steps {
		draws, rows := draws.Sub(rejections+step), left
		fresh := m.part(toNormal(design.Random(draws.Sub(-1), len(rows), len(z))))
		// Each point's angle lies between two ends, which close in on 0, where it stands.
		ends := dataset.NewColumns(2, len(rows))
		for i := range rows {
			ends[1][i] = 2 * math.Pi * draws.Uniform(i)
			ends[0][i] = ends[1][i] - 2*math.Pi
		}
		for shrink := 0; shrink < shrinks && len(rows) > 0; shrink++ {
			angles, picks := make([]float64, len(rows)), draws.Sub(shrink)
			for i := range angles {
				if angles[i] = ends[0][i] + picks.Uniform(i)*(ends[1][i]-ends[0][i]); angles[i] < 0 {
					ends[0][i] = angles[i]
				} else {
					ends[1][i] = angles[i]
				}
			}
			broken := s.turn(z, rows, m, fresh, angles)
			rows, fresh, ends = pickRows(rows, broken), dataset.PickRows(fresh, broken), dataset.PickRows(ends, broken)
		}
	}
	return z
}

func pickRows(rows, places []int) (picked []int) {
	for _, at := range places {
		picked = append(picked, rows[at])
	}
	return picked
}

// turn rotates the moving part of some rows of z towards fresh by their angles, where that meets
// the constraint. It returns the places in rows of the others.
func (s *Simulator) turn(z [][]float64, rows []int, m move, fresh [][]float64, angles []float64) (broken []int) {
	tried := dataset.PickRows(z, rows)
	own := m.part(tried)
	for i, angle := range angles {
		sin, cos := math.Sincos(angle)
		for j := range tried {
			tried[j][i] += (cos-1)*own[j][i] + sin*fresh[j][i]
		}
	}
	met, broken := s.Law.Allowed(s.space.At(tried))
	for j, column := range tried {
		for _, i := range met {
			z[j][rows[i]] = column[i]
		}
	}
	return broken
}
