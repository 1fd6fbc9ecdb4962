package reliability

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/rank"
)

// common is the least probability that a plain sample serves well.
const common = 0.04

// Focus returns a sample that is dense in and around an event. If that is rarer than
// Rarest, the sample is dense where the function comes nearest to it.
func (s *Simulator) Focus(ctx context.Context, e Event) (*Sample, error) {
	return s.focus(ctx, e.Depth, 0, Rarest/30)
}

// FocusOnRarerSide is Focus on an event or, if nearly every case is in it, on its opposite. It returns which.
func (s *Simulator) FocusOnRarerSide(ctx context.Context, e Event) (*Sample, Event, error) {
	sample, err := s.Focus(ctx, e)
	if err != nil {
		return nil, e, err
	}
	if p, _ := sample.Probability(e); p > 1-common {
		e.Outside = true
		sample, err = s.Focus(ctx, e)
	}
	return sample, e, err
}

// FocusOnTail is Focus for the highest or the lowest share of the outputs.
func (s *Simulator) FocusOnTail(ctx context.Context, fraction float64, top bool) (*Sample, error) {
	return s.focus(ctx, Beyond(0, top).Depth, math.Inf(1), fraction)
}

// focus aims at the depths above goal, or if those are rarer than least, at that share of the greatest.
// Subset simulation finds the region, and importance sampling around what it found measures it.
func (s *Simulator) focus(ctx context.Context, depth func(float64) float64, goal, least float64) (*Sample, error) {
	if s.Law.Rows != nil || least >= common {
		return s.Plain(ctx)
	}
	inside, level, p, err := s.descend(ctx, depth, goal, least)
	if err != nil || p >= common {
		plain, fault := s.Plain(ctx)
		return plain, cmp.Or(err, fault)
	}
	// The chains may have shared out the region's pieces badly, which a first sample corrects.
	pilot, err := s.sampleAround(ctx, inside, s.Size/8)
	if err != nil {
		return nil, err
	}
	weights, hits := slices.Clone(pilot.Weight), 0
	for i, v := range pilot.Y {
		if depth(v) > level {
			hits++
		} else {
			weights[i] = 0
		}
	}
	if hits >= len(weights)/32 {
		for j, column := range dataset.PickRows(pilot.Z, Resample(weights, len(inside[0]))) {
			inside[j] = append(inside[j], column...)
		}
	}
	return s.sampleAround(ctx, inside, s.Size)
}

// descend is subset simulation (Au and Beck, 2001). It returns the scores of points whose
// depth is above level, and about how likely that is.
func (s *Simulator) descend(ctx context.Context, depth func(float64) float64, goal, least float64) (inside [][]float64, level, p float64, err error) {
	const kept = 0.25
	n := max(1<<10, s.Size/32)
	walkers, err := s.evaluate(ctx, s.normals(n))
	level, p = math.Inf(-1), 1
	for step, round := 0.6, 0; err == nil; round++ {
		depths := make([]float64, n)
		for i, v := range walkers.Y {
			depths[i] = depth(v)
		}
		share := max(kept, least/p)
		next := min(goal, rank.Select(slices.Clone(depths), max(0, n-1-int(share*float64(n)))))
		var rows []int
		for i, d := range depths {
			if d > next {
				rows = append(rows, i)
			}
		}
		if rows == nil { // The function is flat from here on.
			return walkers.Z, level, p, nil
		}
		level, p = next, p*float64(len(rows))/float64(n)
		if next == goal || share > kept || p <= least {
			return dataset.PickRows(walkers.Z, rows), level, p, nil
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

func (s *Sample) pick(rows []int) *Sample {
	return &Sample{dataset.PickRows(s.Z, rows), dataset.PickRows(s.X, rows), dataset.Pick(s.Y, rows), slices.Repeat([]float64{1 / float64(len(rows))}, len(rows))}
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
		for i, v := range tried.Y {
			if !inside(v) {
				continue
			}
			walkers.Y[i], taken = v, taken+1
			for j := range z {
				walkers.Z[j][i], walkers.X[j][i] = z[j][i], tried.X[j][i]
			}
		}
		step = min(1, step*math.Exp(2*(taken/float64(n)-wanted)))
	}
	return step, nil
}

// Conditional returns up to n equally likely points of an event, from a sample that is dense in it.
func (s *Simulator) Conditional(ctx context.Context, sample *Sample, e Event, n int) (*Sample, error) {
	rows := sample.Rows(e)
	weights := dataset.Pick(sample.Weight, rows)
	if slices.Min(weights) == slices.Max(weights) {
		if sample.Z != nil { // Only quasi-random points may be cut short.
			rows = rows[:min(len(rows), n)]
		}
		return sample.pick(rows), nil
	}
	picked := Resample(weights, n)
	for i, at := range picked {
		picked[i] = rows[at]
	}
	// A few moves part the points that were picked more than once.
	walkers := sample.pick(picked)
	_, err := s.walk(ctx, walkers, func(v float64) bool { return e.Depth(v) > 0 }, 0.35, 3, s.Draws.Sub(-1))
	return walkers, err
}
