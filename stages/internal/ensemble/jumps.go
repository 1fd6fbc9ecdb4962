package ensemble

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/kriging"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/regime"
)

// enterJump looks for a jump that the smooth candidates miss, on the scales that show it
// best. If one predicts best, it stands alone: a blend with smooth fits would blur it.
func enterJump(ctx context.Context, c *contest) error {
	const mostInputs, starts, mostMisfit = 30, 6, 0.01
	risk := c.risk(slices.MinFunc(c.candidates, c.byMiss), -1)
	if len(c.x) > mostInputs || len(c.y) > kriging.MostRuns/2 || slices.Max(risk[:]) < jumpRisk {
		return nil
	}
	scalings, err := c.scalings()
	if err != nil {
		return err
	}
	var scales *Scales
	whole := regime.Sides{Misfit: mostMisfit}
	for _, s := range scalings {
		sides, err := regime.Find(ctx, s.Features.of(c.x), s.Transform.Latents(c.y), starts)
		if err != nil {
			return err
		}
		if sides.Misfit < whole.Misfit {
			scales, whole = &s, sides
		}
	}
	if scales == nil {
		return nil
	}
	fit := func(ctx context.Context, r runs, sides regime.Sides) (*Member, error) {
		jump, err := regime.Fit(ctx, scales.Features.of(r.x), scales.Transform.Latents(r.y), sides)
		return &Member{Family: Jump, Scales: *scales, Cores: []Core{jump}}, err
	}
	entrant := &candidate{}
	entrant.whole = func(ctx context.Context) (*Member, error) {
		m, err := fit(ctx, c.runs, whole)
		// Leaving out runs seldom moves a boundary, so it has rivals of its own.
		for k := 0; k < folds && err == nil; k++ {
			moved := m.Cores[0].(*regime.Jump).Moved(scales.Features.of(c.x), random.Fixed("boundaries").Sub(k))
			entrant.others = append(entrant.others, &Member{Family: Jump, Scales: *scales, Cores: []Core{moved}})
		}
		return m, err
	}
	err = c.fitFolds(ctx, []*candidate{entrant}, func(_, fold int) (*Member, error) {
		r := c.training[fold]
		sides, err := regime.Find(ctx, scales.Features.of(r.x), scales.Transform.Latents(r.y), 2*starts)
		if err != nil {
			return nil, err
		}
		return fit(ctx, r, sides)
	})
	if err == nil && slices.MinFunc(c.candidates, c.byMiss) == entrant {
		c.candidates = append([]*candidate{entrant}, slices.DeleteFunc(slices.Clone(c.plain), func(e *candidate) bool { return c.isBeaten(e, -1) })...)
	}
	return err
}
