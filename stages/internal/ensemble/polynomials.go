package ensemble

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// enterPolynomials enters one of any degree and, where it has rivals, a line, which noise cannot mislead.
func enterPolynomials(ctx context.Context, c *contest) error {
	options := []bayes.Options{{Transform: c.Transform, Degree: c.Degree}}
	if c.Family == "" {
		line := bayes.Options{Transform: bayes.None, Degree: 1}
		if c.Transform == bayes.Log {
			line.Transform = bayes.Log
		}
		options = append(options, line)
	}
	var entrants []*candidate
	for _, o := range options {
		entrants = append(entrants, &candidate{whole: func(ctx context.Context) (*Member, error) { return c.regress(ctx, c.all, o) }})
	}
	return c.fitFolds(ctx, entrants, func(entrant, fold int) (*Member, error) {
		o := options[entrant]
		o.Rough = true
		return c.regress(ctx, c.training[fold], o)
	})
}

func (c *contest) regress(ctx context.Context, r runs, o bayes.Options) (*Member, error) {
	m := &Member{Family: Polynomial, Scalar: c.Family == Polynomial && !o.Rough}
	if dataset.IsConstant(r.y) {
		families, err := c.law.Families(1)
		m.Features, m.Transform = warped(make(bayes.Warps, len(r.x))), bayes.Transform{Kind: bayes.None, Origin: r.y[0]}
		m.Cores = []Core{new(pce.Constant(families, 0))}
		return m, err
	}
	model, err := bayes.Fit(ctx, c.law, r.x, r.y, o)
	if err != nil {
		return nil, err
	}
	m.Features, m.Transform, m.Cores = warped(model.Warps), model.Transform, []Core{new(model.Mean())}
	return m, nil
}

func warped(warps bayes.Warps) (fs Features) {
	for j, w := range warps {
		fs = append(fs, Feature{Input: j, Warp: w, Factor: 1})
	}
	return fs
}
