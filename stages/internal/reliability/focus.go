package reliability

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

const (
	// common is the least probability that a plain sample serves well.
	common = 0.04
	// enoughHits is the fewest points in a region that measure it at all.
	enoughHits = 50
)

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
func (s *Simulator) focus(ctx context.Context, depth func(float64) float64, goal, least float64) (*Sample, error) {
	if s.Law.Rows != nil || least >= common {
		return s.Plain(ctx)
	}
	sample, err := s.search(ctx, depth, goal, least)
	if sample != nil && err == nil {
		return sample, nil
	}
	// A formula may have no value far out. A tail that plain points hold does not need one there.
	plain, fault := s.Plain(ctx)
	if fault == nil && max(least*float64(len(plain.Y)), float64(len(plain.deeper(depth, goal)))) >= enoughHits {
		return plain, nil
	}
	return plain, cmp.Or(err, fault)
}

// search finds a rare region by subset simulation, and measures it by importance sampling around
// what it found. It returns nil for a region that is common.
func (s *Simulator) search(ctx context.Context, depth func(float64) float64, goal, least float64) (*Sample, error) {
	const notable, ofChains = 0.02, 0.2 // a share of the probability; the relative error of subset simulation
	walkers, level, p, err := s.descend(ctx, depth, goal, least)
	if err != nil || p >= common {
		return nil, err
	}
	inside := slices.Clone(walkers.Z)
	add := func(z [][]float64) {
		for j, column := range z {
			inside[j] = slices.Concat(inside[j], column)
		}
	}
	// The chains follow the slope, which may lead away from a branch that rises late.
	if others, share := s.scout(ctx, depth, level, len(walkers.Y)/4); share > notable*p {
		add(others.Z)
	}
	// They may also have shared out the region's pieces badly, which a first sample corrects.
	pilot, err := s.sampleAround(ctx, inside, s.Size/8)
	if err != nil {
		return nil, err
	}
	if rows := pilot.deeper(depth, level); len(rows) >= max(1, len(pilot.Y)/32) {
		add(pilot.resampled(rows, len(inside[0])).Z)
	}
	sample, err := s.sampleAround(ctx, inside, s.Size)
	if err == nil && (level == goal || s.Law.Constraint != nil) && len(sample.deeper(depth, level)) < enoughHits {
		// The region is too thin to be hit by chance, so only the chains have seen it.
		linalg.Scale(walkers.Weight, p, walkers.Weight)
		walkers.Error = ofChains
		return walkers, nil
	}
	return sample, err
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
	// A few moves part the points that were picked more than once.
	walkers := sample.resampled(rows, n)
	_, err := s.walk(ctx, walkers, func(v float64) bool { return e.Depth(v) > 0 }, 0.35, 3, s.Draws.Sub(-1))
	return walkers, err
}
