package reliability

import (
	"context"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

// descend is subset simulation (Au and Beck, 2001). It returns points whose
// depth is above level, and about how likely that is.
func (s *Simulator) descend(ctx context.Context, depth func(float64) float64, goal, least float64) (walkers *Sample, level, p float64, err error) {
	const kept = 0.25
	n := max(1<<10, s.Size/32)
	walkers, err = s.drawn(ctx, n)
	level, p = math.Inf(-1), 1
	for step, round := 0.6, 0; err == nil; round++ {
		depths := make([]float64, n)
		for i, v := range walkers.Y {
			depths[i] = depth(v)
		}
		share := max(kept, least/p)
		next := min(goal, rank.Select(depths, max(0, n-1-int(share*float64(n)))))
		rows := walkers.deeper(depth, next)
		if rows != nil {
			p *= float64(len(rows)) / float64(n)
		} else if beyond, chance := s.scout(ctx, depth, next, n); chance > 0 { // The function is flat here, but not everywhere.
			walkers, rows, p, share = beyond, beyond.deeper(depth, next), min(chance, p/float64(n)), kept
		} else {
			return walkers, level, p, nil
		}
		if level = next; next == goal || share > kept || p <= least {
			return walkers.pick(rows), level, p, nil
		}
		seeds := make([]int, n)
		for i := range seeds {
			seeds[i] = rows[i%len(rows)]
		}
		walkers = walkers.pick(seeds)
		step, err = s.walk(ctx, walkers, func(v float64) bool { return depth(v) > level }, step, 3, s.Draws.Sub(round))
	}
	return nil, 0, 0, err
}

// scout looks for depths above a level among points that are spread far wider than the law. It returns
// n about equally likely points there and roughly their probability, or 0 if it finds none.
func (s *Simulator) scout(ctx context.Context, depth func(float64) float64, level float64, n int) (*Sample, float64) {
	const wider, moves = 2.5, 6
	z := s.normals(s.Size / 8)
	for _, column := range z {
		linalg.Scale(column, wider, column)
	}
	wide, err := s.evaluate(ctx, z)
	if err != nil { // A formula need have no value so far out.
		return nil, 0
	}
	rows := wide.deeper(depth, level)
	SquaredDistances(wide.Weight, wide.Z, make([]float64, len(z)))
	for i, square := range wide.Weight {
		wide.Weight[i] = math.Exp(float64(len(z))*math.Log(wider)-square/2*(1-1/(wider*wider))) / float64(len(z[0]))
	}
	err = s.weighCut(wide, len(z[0]))
	p := linalg.Sum(dataset.Pick(wide.Weight, rows))
	if err != nil || !(p > 0) {
		return nil, 0
	}
	walkers := wide.resampled(rows, max(1, n))
	if _, err = s.walk(ctx, walkers, func(v float64) bool { return depth(v) > level }, 0.35, moves, s.Draws.Sub(-5)); err != nil {
		return nil, 0
	}
	return walkers, p
}

// walk moves each point some times, in a way that keeps the law within a region as it is:
// z becomes √(1 − step²) z + step ε if that stays inside (Papaioannou et al., MCMC algorithms
// for subset simulation, 2015). It returns the step that would be taken about as often as not.
func (s *Simulator) walk(ctx context.Context, walkers *Sample, inside func(float64) bool, step float64, moves int, draws random.Stream) (float64, error) {
	const wanted = 0.4
	n := len(walkers.Y)
	for move := range moves {
		z := toNormal(design.Random(draws.Sub(move), n, len(walkers.Z)))
		for j, column := range z {
			linalg.Combine(column, 0, []float64{step, math.Sqrt(1 - step*step)}, [][]float64{column, walkers.Z[j]})
		}
		tried, err := s.evaluate(ctx, z)
		if err != nil {
			return 0, err
		}
		taken := 0.0
		for k, v := range tried.Y {
			if !inside(v) {
				continue
			}
			i := k
			if tried.tried != nil {
				i = tried.tried[k]
			}
			walkers.Y[i], taken = v, taken+1
			for j := range z {
				walkers.Z[j][i], walkers.X[j][i] = z[j][i], tried.X[j][k]
			}
		}
		step = min(1, step*math.Exp(2*(taken/float64(n)-wanted)))
	}
	return step, nil
}
