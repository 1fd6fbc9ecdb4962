package ensemble

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/kriging"
)

// enterKriging enters it on the scales that suited the networks, or else on all. It
// has rivals only on runs few enough for its cost.
func enterKriging(ctx context.Context, c *contest) error {
	scalings, err := c.scalings()
	if err != nil || c.Family == "" && len(c.y) > kriging.MostRuns/4 {
		return err
	}
	if best := c.bestOf(Network); best != nil {
		scalings = []Scales{best.folds[0].Scales}
	}
	fit := func(ctx context.Context, m Scales, r runs, start kriging.Kernel) (*Member, kriging.Kernel, error) {
		process, kernel, err := kriging.Fit(ctx, m.Features.of(r.x), m.Transform.Latents(r.y), start)
		return &Member{Family: Kriging, Scales: m, Cores: []Core{process}}, kernel, err
	}
	var entrants []*candidate
	kernels := make([]kriging.Kernel, len(scalings))
	for i, m := range scalings {
		entrants = append(entrants, &candidate{whole: func(ctx context.Context) (*Member, error) {
			whole, _, err := fit(ctx, m, c.runs, kernels[i])
			return whole, err
		}})
	}
	return c.fitFolds(ctx, entrants, func(i, fold int) (*Member, error) {
		m, kernel, err := fit(ctx, scalings[i], c.training[fold], nil)
		if fold == 0 {
			kernels[i] = kernel
		}
		return m, err
	})
}

// bestOf returns the family's candidate with the least error overall, or nil.
func (c *contest) bestOf(family string) (best *candidate) {
	for _, e := range c.candidates {
		if e.folds[0].Family == family && (best == nil || c.miss(e) < c.miss(best)) {
			best = e
		}
	}
	return best
}
