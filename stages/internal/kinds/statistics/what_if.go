package statistics

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// whatIf answers the questions again for changes to each input: its spread halved and its centre
// moved either way, or for an input with a few values, each of them held fixed.
func (o subject) whatIf(ctx context.Context, questions []question, answers []reliability.Answer) (all tree.Result, err error) {
	const mostFixed = 8
	dists, err := o.Law.Dists()
	if err != nil {
		return all, err
	}
	sample, err := o.Plain(ctx)
	if err != nil {
		return all, err
	}
	all = tree.Object()
	for j, name := range o.Law.Inputs {
		if o.Law.Constrains(j) { // Its moved values would break the constraint.
			continue
		}
		try := func(to *tree.Result, key string, offset, factor float64) {
			change, r := reliability.Change{Input: j, Offset: offset, Factor: factor}, tree.Object()
			var values []float64
			if values, err = o.WhatIf(ctx, change, answers); err == nil {
				moved := change.Apply(sample.X[j])
				if slices.Min(moved) <= o.from.Fit(o.output).LogOrigin(j) {
					values = slices.Repeat([]float64{math.NaN()}, len(values)) // The fit has no value there.
				}
				write(&r, questions, func(k int) tree.Result { return tree.Number(values[k]) })
				r.Set("beyond_runs", tree.Number(o.from.ShareBeyondRuns(j, moved, nil)))
				to.Set(key, r)
			}
		}
		r := tree.Object()
		if atoms, _ := dist.Atoms(dists[j]); atoms != nil && (len(atoms) <= mostFixed || o.Law.Labelled(j)) {
			fixed := tree.Object()
			for _, v := range atoms {
				key := phrase.Exact(v)
				if o.Law.Labelled(j) {
					key = o.Law.Marginals[j].Labels[int(v)]
				}
				try(&fixed, key, v, 0)
			}
			r.Set("fixed", fixed)
		} else {
			mean, sd := dists[j].Moments()
			if o.Law.Rows != nil {
				mean, sd = bayes.MeanAndSD(o.Law.Rows[j])
			}
			r.Set("step", tree.Number(sd/2))
			try(&r, "tighter", mean/2, 0.5)
			try(&r, "lower", -sd/2, 1)
			try(&r, "higher", sd/2, 1)
		}
		if err != nil {
			return all, err
		}
		all.Set(name, r)
	}
	return all, nil
}
