package stages

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

func (x *indices) checkMonteCarlo(c *checker) {
	const mostInputsWithPairs = 200
	switch design := x.From.shape.layout; {
	case !design.is("saltelli"):
		c.refuse("from", "These runs need a fit", "Indices come straight from runs only where the sample has method = \"saltelli\", "+
			"and that of %s does not.\nAdd a fit stage on these runs, and take the indices from the fit.", x.From.address)
	case !c.given("order") && len(x.From.shape.inputs) > mostInputsWithPairs:
		x.Order = 1
	case !c.given("order"):
		x.Order = design.Order
	case x.Order > design.Order:
		c.refuse("order", "Order too high", "The design of %s gives indices up to order %d. Lower order, or take the indices from a fit.",
			x.From.address, design.Order)
	case x.Order == 2 && len(x.From.shape.inputs) > mostInputsWithPairs:
		c.refuse("order", "Too many pairs", "Monte Carlo indices of pairs are limited to %d inputs. Use order = 1.", mostInputsWithPairs)
	}
}

func (x *indices) monteCarlo(ctx context.Context, s *subject) error {
	y, inputs := s.from.Table.output(s.output), s.law.Inputs
	design := sensitivity.PickFreeze{Inputs: len(inputs), Mirrored: s.from.Table.Layout.Order == 2, Pairs: x.Order == 2}
	found, err := design.Estimate(ctx, y, fixedStream("bootstrap"))
	if err != nil {
		return err
	}
	// With no fit to judge by, the first-order indices tell how predictable it is.
	additive := 0.0
	for _, e := range found.First {
		additive += e.Value
	}
	if isFlat(y) || isRoundingNoise(y, additive) {
		found.SD = 0
	}
	s.result.set("estimator", text("saltelli"))
	s.result.set("runs", integer(len(y)))
	layout, intervals := s.writeSpread(found.Mean, found.SD, x.Order), object()
	write := func(order string, names []string, estimates []sensitivity.Estimate) {
		values, ranges := object(), object()
		for i, e := range estimates {
			values.set(names[i], layout.value(e.Value))
			ranges.set(names[i], layout.interval(e))
		}
		s.result.set(order, values)
		intervals.set(order, ranges)
	}
	write("first", inputs, found.First)
	write("total", inputs, found.Total)
	if design.Pairs {
		var pairs []string
		for i := range inputs {
			for k := i + 1; k < len(inputs); k++ {
				pairs = append(pairs, layout.key([]int{i, k}))
			}
		}
		write("second", pairs, found.Second)
	}
	s.result.set("interval", intervals)
	return nil
}
