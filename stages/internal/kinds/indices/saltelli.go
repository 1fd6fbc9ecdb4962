package indices

import (
	"context"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

func (x *indices) checkMonteCarlo(c *stage.Checker) {
	const mostInputsWithPairs = 200
	switch design := stage.ShapeOf(x.From).Layout; {
	case design.Is("morris"):
		c.Refuse("from", "These runs are a Morris design", "The runs of %s are Morris trajectories, which give no Sobol' indices.\n"+
			`Set method = "morris" in this block.`, x.From.Address())
	case !design.Is("saltelli"):
		c.Refuse("from", "These runs need a fit", "Indices come straight from runs only where the sample has method = \"saltelli\", "+
			"and that of %s does not.\nAdd a fit stage on these runs, and take the indices from the fit.", x.From.Address())
	case !c.Given("order") && len(stage.ShapeOf(x.From).Inputs) > mostInputsWithPairs:
		x.Order = 1
	case !c.Given("order"):
		x.Order = design.Order
	case x.Order > design.Order:
		c.Refuse("order", "Order too high", "The design of %s gives indices up to order %d. Lower order, or take the indices from a fit.",
			x.From.Address(), design.Order)
	case x.Order == 2 && len(stage.ShapeOf(x.From).Inputs) > mostInputsWithPairs:
		c.Refuse("order", "Too many pairs", "Monte Carlo indices of pairs are limited to %d inputs. Use order = 1.", mostInputsWithPairs)
	}
}

func (x *indices) monteCarlo(ctx context.Context, s *subject) error {
	y, inputs := s.from.Table.Output(s.output), s.law.Inputs
	blocks := sensitivity.PickFreeze{Inputs: len(inputs), Mirrored: s.from.Table.Layout.Order == 2, Pairs: x.Order == 2}
	ofInputs, ofGroups := design.SplitGroups(y, len(inputs), len(s.from.Table.Layout.Groups), blocks.Mirrored)
	found, err := blocks.Estimate(ctx, ofInputs, random.Fixed("bootstrap"))
	if err != nil {
		return err
	}
	// With no fit to judge by, the first-order indices tell how predictable it is.
	additive := 0.0
	for _, e := range found.First {
		additive += e.Value
	}
	if dataset.IsConstant(y) || dataset.IsRoundingNoise(y, additive) {
		found.SD = 0
	}
	s.result.Set("estimator", tree.Text("saltelli"))
	s.result.Set("runs", tree.Integer(len(y)))
	layout, intervals := s.writeSpread(found.Mean, found.SD, x.Order), tree.Object()
	write := func(order string, names []string, estimates []sensitivity.Estimate) {
		values, ranges := layout.estimates(names, withinUnit(estimates))
		s.result.Set(order, values)
		intervals.Set(order, ranges)
	}
	write("first", inputs, found.First)
	write("total", inputs, found.Total)
	if blocks.Pairs {
		var pairs []string
		for i := range inputs {
			for k := i + 1; k < len(inputs); k++ {
				pairs = append(pairs, layout.key([]int{i, k}))
			}
		}
		write("second", pairs, found.Second)
	}
	if x.groups.Names != nil {
		blocks = sensitivity.PickFreeze{Inputs: len(x.groups.Joint()), Mirrored: blocks.Mirrored}
		joint, err := blocks.Estimate(ctx, ofGroups, random.Fixed("bootstrap"))
		if err != nil {
			return err
		}
		values, ranges := layout.sampledGroups(x.groups, found, joint)
		s.result.Set("groups", values)
		intervals.Set("groups", ranges)
	}
	if s.result.Set("interval", intervals); layout.undefined {
		return nil
	}
	s.warnOfWideTotals(withinUnit(found.Total), "Raise the sample's n, or take the indices from a fit.")
	return x.warnOfNoise(s, ofInputs, found.SD)
}

// warnOfNoise warns where y, whose standard deviation is sd, is random. Each run then has
// its own draw, which the design takes for the effect of whichever input moved.
func (x *indices) warnOfNoise(s *subject, y []float64, sd float64) error {
	const negligible = 0.005 // share of the variance
	const wayOut = "Take the indices from a fit, which averages the noise out, or hand a program its seed as an input, so that the noise gets an index of its own."
	if s.ValueFault(s.output) != "" {
		return nil // What looks like noise has been named.
	}
	dists, err := s.law.Dists()
	if err != nil {
		return err
	}
	runs := s.from.Table
	moves, discrete := make([][]float64, len(dists)), make([]bool, len(dists))
	for j, d := range dists {
		values, _ := dist.Atoms(d)
		discrete[j] = values != nil
		for row, block := 0, runs.Layout.Block(len(dists)); row < runs.Rows(); row += block {
			moves[j] = append(moves[j], math.Abs(d.CDF(runs.X[j][row])-d.CDF(runs.X[j][row+1])))
		}
	}
	declared := stage.ShapeOf(x.From).Draws
	noise, hidden := sensitivity.PickFreeze{Inputs: len(dists), Mirrored: runs.Layout.Order == 2}.Noise(y, moves, discrete, declared)
	if share := min(1, (noise/sd)*(noise/sd)); share > negligible {
		s.Warn("%s has noise with a standard deviation of about %.2g, which is %.0f%% of its variance. "+
			"Every total includes that noise, so each is about %.2f too high. %s", s.output, noise, 100*share, share, wayOut)
	} else if declared && (hidden/sd)*(hidden/sd) > negligible {
		s.Warn("The model has noise, and every total includes what there is of it in %s. The sample is too small to tell its size. %s", s.output, wayOut)
	}
	return nil
}

// withinUnit cuts intervals to [0, 1], where an index must lie. They still hold
// their estimates, which sampling can put outside.
func withinUnit(estimates []sensitivity.Estimate) []sensitivity.Estimate {
	cut := make([]sensitivity.Estimate, len(estimates))
	for i, e := range estimates {
		cut[i] = sensitivity.Estimate{Value: e.Value, Lo: min(max(e.Lo, 0), e.Value, 1), Hi: max(min(e.Hi, 1), e.Value, 0)}
	}
	return cut
}

// sampledGroups returns the groups' indices and their intervals, from those of single
// inputs and those of the joint groups.
func (l writer) sampledGroups(g stage.Grouping, single, joint sensitivity.Sampled) (values, intervals tree.Result) {
	values, intervals = tree.Object(), tree.Object()
	write := func(order string, single, joint []sensitivity.Estimate) {
		estimates := make([]sensitivity.Estimate, len(g.Members))
		for k, group := range g.Members {
			if estimates[k] = single[group[0]]; len(group) > 1 {
				estimates[k], joint = joint[0], joint[1:]
			}
		}
		v, ranges := l.estimates(g.Names, withinUnit(estimates))
		values.Set(order, v)
		intervals.Set(order, ranges)
	}
	write("first", single.First, joint.First)
	write("total", single.Total, joint.Total)
	return values, intervals
}
