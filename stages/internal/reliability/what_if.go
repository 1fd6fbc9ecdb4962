package reliability

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
)

// A Change turns one input x into Offset + Factor·x. Its ranks, and so its correlations, stay.
type Change struct {
	Input          int
	Offset, Factor float64
}

// Apply returns the changed values of the input.
func (c Change) Apply(values []float64) []float64 {
	changed := make([]float64, len(values))
	linalg.Combine(changed, c.Offset, []float64{c.Factor}, [][]float64{values})
	return changed
}

// changed is a function of inputs of which one is changed first.
type changed struct {
	Function
	Change
}

func (c changed) Eval(ctx context.Context, x [][]float64) ([]float64, error) {
	x = slices.Clone(x)
	x[c.Input] = c.Apply(x[c.Input])
	return c.Function.Eval(ctx, x)
}

// WhatIf returns the answers under a change, with NaN where the function has no values then.
// It reuses each answer's points, so that little noise comes between the two figures, and
// simulates afresh only if the change moves the tail away from them.
func (a Assessment) WhatIf(ctx context.Context, c Change, answers []Answer) ([]float64, error) {
	const mostCells, enough = 1 << 17, 0.08
	size := dataset.RowsWithin(1<<15, rivalPoints, len(a.Law.Inputs), mostCells)
	f, values, moved := changed{a.F, c}, make([]float64, len(answers)), map[*Sample]*Sample{}
	for k, answer := range answers {
		q, head := answer.asked, answer.sample.Head(size)
		if moved[answer.sample] == nil {
			y, err := f.Eval(ctx, head.X)
			if values[k] = math.NaN(); err != nil || slices.ContainsFunc(y, math.IsNaN) {
				continue
			}
			moved[answer.sample] = head.With(y)
		}
		all, _ := q.read(answer.sample)
		before, _ := q.read(head)
		after, relative := q.read(moved[answer.sample])
		switch {
		case head.Z == nil && q.Level > 0:
			after = orderStatistics(moved[answer.sample].Y, q.Level).Value
		case head.Z == nil:
		case !(relative < enough) || q.Level == 0 && before == 0:
			sample, asked, err := a.Of(f, size).sample(ctx, Question{Event{Above: q.Above, Below: q.Below}, q.Level})
			if values[k] = math.NaN(); err != nil {
				continue
			}
			q = asked
			after, _ = q.read(sample)
		case q.Level > 0:
			after += all - before
		default:
			after *= all / before
		}
		if values[k] = after; q.Level == 0 {
			values[k] = q.told(after)
		}
	}
	return values, ctx.Err()
}
