package ensemble

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// enterPolynomials enters one of any degree and, where it has rivals, a line.
func enterPolynomials(ctx context.Context, c *contest) error {
	options := []bayes.Options{{Transform: c.Transform, Degree: c.Degree}}
	if c.Family == "" {
		options = append(options, bayes.Options{Transform: bayes.None, Degree: 1})
		if c.Transform == bayes.Log {
			options[1].Transform = bayes.Log
		}
	}
	var entrants []*candidate
	for _, o := range options {
		entrants = append(entrants, &candidate{whole: func(ctx context.Context) (*Member, error) { return c.regress(ctx, c.all, o) }})
	}
	c.plain = append(c.plain, entrants[1:]...)
	return c.fitFolds(ctx, entrants, func(entrant, fold int) (*Member, error) {
		o := options[entrant]
		o.Rough = true
		return c.regress(ctx, c.training[fold], o)
	})
}

// enterMean enters the runs' mean, which is the best fit to pure noise.
func enterMean(ctx context.Context, c *contest) error {
	entrant := &candidate{whole: func(context.Context) (*Member, error) { return c.mean(c.all) }}
	c.plain = append(c.plain, entrant)
	return c.fitFolds(ctx, []*candidate{entrant}, func(_, fold int) (*Member, error) { return c.mean(c.training[fold]) })
}

func (c *contest) mean(r runs) (*Member, error) {
	families, err := c.law.Families(1)
	mean, _ := bayes.MeanAndSD(r.y)
	scales := Scales{warped(make(bayes.Warps, len(r.x))), bayes.Transform{Kind: bayes.None, Origin: mean}}
	return &Member{Family: Polynomial, Scales: scales, Cores: []Core{new(pce.Constant(families, 0))}}, err
}

func (c *contest) regress(ctx context.Context, r runs, o bayes.Options) (*Member, error) {
	if dataset.IsConstant(r.y) {
		return c.mean(r)
	}
	model, err := bayes.Fit(ctx, c.law, r.x, r.y, o)
	if err != nil {
		return nil, err
	}
	scales := Scales{warped(model.Warps), model.Transform}
	return &Member{Family: Polynomial, Scales: scales, Cores: []Core{new(model.Mean())}, Scalar: c.Family == Polynomial && !o.Rough}, nil
}

func warped(warps bayes.Warps) (fs Features) {
	for j, w := range warps {
		fs = append(fs, Feature{Input: j, Warp: w.Warp, Origin: w.Origin, Factor: 1})
	}
	return fs
}
