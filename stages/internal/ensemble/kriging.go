package ensemble

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/kriging"
)

// Kriging costs the cube of the runs, so it is tuned on some and conditioned on not many more.
const (
	krigingTuneRows = 400
	// MostKrigingRuns is how many runs kriging uses. It has rivals only up to a quarter of that.
	MostKrigingRuns = 4000
)

// enterKriging enters it on the scales that suited the networks, or else on all.
func enterKriging(ctx context.Context, c *contest) error {
	scalings, err := c.scalings()
	if err != nil || c.Family == "" && len(c.y) > MostKrigingRuns/4 {
		return err
	}
	if best := c.bestOf(Network); best != nil {
		scalings = []Scales{best.folds[0].Scales}
	}
	fit := func(ctx context.Context, m Scales, r runs, start kriging.Kernel, evaluations int) (*Member, kriging.Kernel, error) {
		n := min(len(r.y), MostKrigingRuns)
		x, y := m.Features.of(dataset.RowRange(r.x, 0, n)), m.Transform.Latents(r.y[:n])
		n = min(n, krigingTuneRows)
		kernel, err := start.Tune(ctx, dataset.RowRange(x, 0, n), y[:n], evaluations, 1)
		if err != nil {
			return nil, nil, err
		}
		process, err := kernel.Condition(x, y)
		return &Member{Family: Kriging, Scales: m, Cores: []Core{process}}, kernel, err
	}
	var entrants []*candidate
	kernels := make([]kriging.Kernel, len(scalings))
	for i, m := range scalings {
		entrants = append(entrants, &candidate{whole: func(ctx context.Context) (*Member, error) {
			whole, _, err := fit(ctx, m, c.runs, kernels[i], 20)
			return whole, err
		}})
	}
	return c.fitFolds(ctx, entrants, func(i, fold int) (*Member, error) {
		m, kernel, err := fit(ctx, scalings[i], c.training[fold], kriging.Start(len(scalings[i].Features)), 20)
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
