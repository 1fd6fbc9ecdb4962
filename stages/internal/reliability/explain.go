package reliability

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Cause tells what puts a case in an event. Where next to none or all are in it, only the
// Probability is set.
type Cause struct {
	Probability float64
	// First and Total are the target indices, by input.
	First, Total []*anova.Index
	// Directions are as from [Simulator.Directions].
	Directions, MostLikely []float64
	Rule                   Rule
}

// Explain finds the cause of an event.
func (a Assessment) Explain(ctx context.Context, e Event) (c Cause, err error) {
	const leastPoints, ruleInputs = 10, 6
	// An event and its opposite have the same indices, and the rarer gives them more precisely.
	sample, rarer, err := a.FocusOnRarerSide(ctx, e)
	if err != nil {
		return c, err
	}
	p, se := sample.Probability(rarer)
	if c.Probability = (Question{Event: rarer}).told(p); p < Rarest/2 || p == 1 || len(sample.Rows(rarer)) < leastPoints {
		return c, nil
	}
	if c.Probability == 0 { // A tail of the fraction Rarest may come out a little below it.
		c.Probability = p
	}
	inside, err := a.Conditional(ctx, sample, rarer, a.Size/8)
	if err != nil {
		return c, err
	}
	t, err := a.Target(ctx, inside, rarer, p)
	if err != nil {
		return c, err
	}
	for j := range t.First {
		c.First = append(c.First, &anova.Index{Kind: anova.First, Value: t.First[j], SamplingError: math.Hypot(t.FirstError[j], t.First[j]*se/p)})
		c.Total = append(c.Total, &anova.Index{Kind: anova.Total, Value: t.Total[j], SamplingError: t.TotalError[j]})
	}
	if err = a.compare(ctx, sample, rarer, slices.Concat(c.First, c.Total)); err != nil {
		return c, err
	}
	if c.Directions, err = a.Directions(ctx, inside, rarer); err != nil {
		return c, err
	}
	if rarer.Outside {
		for j, d := range c.Directions {
			c.Directions[j] = 0 - d
		}
		if sample, err = a.Plain(ctx); err == nil {
			inside, err = a.Conditional(ctx, sample, e, a.Size/8)
		}
	}
	if err == nil {
		c.MostLikely, err = a.MostLikely(ctx, inside, e)
	}
	if err != nil {
		return c, err
	}
	inputs := dataset.RowsLeft(len(t.Total), 1, nil)
	slices.SortStableFunc(inputs, func(i, j int) int { return cmp.Compare(t.Total[j]+t.First[j], t.Total[i]+t.First[i]) })
	c.Rule, err = a.Rule(inside, sample, c.Probability, inputs[:min(len(inputs), ruleInputs)])
	return c, err
}

// compare fills in the FitError of the first and then the total indices: the root mean square
// gap to those of the fit's rivals, each with its own event, from the same few points.
func (a Assessment) compare(ctx context.Context, sample *Sample, e Event, indices []*anova.Index) error {
	const points = 512
	rivals := a.fit.Rivals(e.nearestEnd(sample))
	if rivals.Functions == nil {
		return nil
	}
	sample = sample.Head(rivalPoints)
	var own []float64
	for k, f := range append([]Function{a.F}, rivals.Functions...) {
		y, err := f.Eval(ctx, sample.X)
		if err != nil {
			return err
		}
		values, s := make([]float64, len(indices)), sample.With(y)
		if p, _ := s.Probability(e); p > 0 && p < 1 {
			rows := s.Rows(e)
			t, err := a.Of(f, 0).Target(ctx, s.resampled(rows, min(points, len(rows))), e, p)
			if err != nil {
				return err
			}
			values = slices.Concat(t.First, t.Total)
		}
		if k == 0 {
			own = values
			continue
		}
		linalg.Axpy(values, -1, own)
		for i, index := range indices {
			index.FitError = math.Hypot(index.FitError, math.Sqrt(rivals.Weights[k-1])*values[i])
		}
	}
	return nil
}
