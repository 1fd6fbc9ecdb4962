package reliability

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// MostLikely returns the point of an event that is nearest to the inputs' medians in normal
// scores: the design point of structural reliability. Of rows, it is the nearest to their mean ranks.
func (s *Simulator) MostLikely(ctx context.Context, inside *Sample, e Event) ([]float64, error) {
	z := inside.Z
	if z == nil {
		margins, err := s.margins()
		if err != nil {
			return nil, err
		}
		half := 0.5 / float64(len(s.Law.Rows[0]))
		inside = inside.pick(dataset.RowsLeft(min(len(inside.Y), 1024), 1, nil))
		z = dataset.NewColumns(len(margins), len(inside.Y))
		for j, m := range margins {
			for i, v := range inside.X[j] {
				z[j][i] = dist.NormalQuantile(m.cdf(v) - half)
			}
		}
	}
	distances := make([]float64, len(inside.Y))
	SquaredDistances(distances, z, make([]float64, len(z)))
	nearest := floats.MinIdx(distances)
	if inside.Z == nil {
		return dataset.Row(inside.X, nearest), nil
	}
	best, err := s.approach(ctx, dataset.Row(z, nearest), e)
	return dataset.Row(s.space.At(slices.Collect(slices.Chunk(best, 1))), 0), err
}

// approach moves a point of the event towards the origin. Each round tries the step of Hasofer,
// Lind, Rackwitz and Fiessler at several lengths, and random steps, which a kink or a jump needs.
func (s *Simulator) approach(ctx context.Context, best []float64, e Event) ([]float64, error) {
	const rounds, tries, h, shrink = 40, 128, 1e-3, 0.87
	d, reach := len(best), 0.5
	for round := range rounds {
		probes := dataset.NewColumns(d, 1+d)
		for j, column := range probes {
			linalg.Combine(column, best[j], nil, nil)
			column[1+j] += h
		}
		near, err := s.evaluate(ctx, probes)
		if err != nil {
			return best, ctx.Err() // A formula may have no value just there.
		}
		slope, depth := make([]float64, d), 0.0
		if len(near.Y) == 1+d { // At the edge of a constraint, only the random steps are left.
			depth = e.Depth(near.Y[0])
			for j := range slope {
				slope[j] = (e.Depth(near.Y[1+j]) - depth) / h
			}
		}
		if size := linalg.Dot(slope, slope); size > 0 && !math.IsInf(size, 0) {
			linalg.Scale(slope, (linalg.Dot(slope, best)-depth)/size, slope)
		}
		z := toNormal(design.Random(s.Draws.Sub(-4).Sub(round), tries, d))
		for j, column := range z {
			for i := range tries / 2 {
				// Eight lengths of the step, each pushed out by eight small amounts; and a random step.
				column[i] = (best[j] + math.Ldexp(slope[j]-best[j], -i%8)) * (1 + math.Ldexp(0.02, -2*(i/8)))
				column[tries/2+i] = (1-reach/8)*best[j] + reach*column[tries/2+i]/math.Sqrt(float64(d))
			}
			column[tries-1] = 0
		}
		tried, err := s.evaluate(ctx, z)
		if err != nil {
			return best, ctx.Err()
		}
		for _, i := range tried.Rows(e) {
			if point := dataset.Row(tried.Z, i); linalg.Norm(point) < linalg.Norm(best) {
				best = point
			}
		}
		reach *= shrink
	}
	return best, nil
}
