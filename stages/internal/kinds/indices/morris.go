package indices

import (
	"context"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

func (x *indices) checkMorris(c *stage.Checker) {
	if !stage.ShapeOf(x.From).Layout.Is("morris") {
		c.Refuse("from", "Not a Morris design", "Elementary effects need runs on a sample with method = \"morris\", and those of %s are not.\n"+
			"Evaluate such a sample, or add a fit stage on these runs and take Sobol' indices from the fit.", x.From.Address())
	}
}

func (*indices) morris(_ context.Context, s *subject) error {
	runs, inputs := s.from.Table, s.law.Inputs
	axes, err := dataset.MorrisAxes(s.law, runs.Layout)
	if err != nil {
		return err
	}
	y := runs.Output(s.output)
	effects := sensitivity.ElementaryEffects(runs.X, y, func(j int, from, to float64) float64 { return axes[j].Step(from, to) })
	layout := s.layoutUnlessConstant(dataset.IsConstant(y) || dataset.IsRoundingNoise(y, steadiness(effects)))
	if len(effects[0]) == 1 {
		s.Warn("Only one trajectory is left, so sigma and the intervals are undefined. Raise the sample's n.")
	}
	mu, muStar, sigma, intervals := tree.Object(), tree.Object(), tree.Object(), tree.Object()
	for j, name := range inputs {
		if !layout.undefined && !axes[j].Discrete {
			s.warnOfAlias(name, sensitivity.AliasedShare(runs.X[j], y, effects[j], len(inputs)))
		}
		found := s.screen(j, effects[j])
		mu.Set(name, layout.value(found.Mu))
		muStar.Set(name, layout.value(found.MuStar.Value))
		sigma.Set(name, layout.value(found.Sigma))
		intervals.Set(name, layout.interval(found.MuStar))
	}
	s.result.Set("trajectories", tree.Integer(len(effects[0])))
	s.result.Set("runs", tree.Integer(len(y)))
	s.result.Set("mu", mu)
	s.result.Set("mu_star", muStar)
	s.result.Set("sigma", sigma)
	s.writeIntervals("mu_star", intervals)
	return nil
}

func (s *subject) warnOfAlias(input string, share float64) {
	if share > 0 {
		s.Warn("The effects of %s are too small for its importance: its value explains about %.0f%% of the variance of %s between trajectories. "+
			"The step aliases: it spans about a period of %[3]s, so both ends give much the same value. Do not screen %[1]s out; set a smaller step in the sample.",
			input, 100*share, s.output)
	}
}

// screen keeps the order of an input's labels, which means nothing, out of its result.
func (s *subject) screen(input int, effects []float64) sensitivity.Screening {
	if len(s.law.Marginals[input].Labels) <= 2 {
		return sensitivity.Screen(effects)
	}
	s.Warn("The labels of %s have no order, so its effects have no sign: mu is undefined, and sigma is that of their sizes.", s.law.Inputs[input])
	for i, e := range effects {
		effects[i] = math.Abs(e)
	}
	found := sensitivity.Screen(effects)
	found.Mu = math.NaN()
	return found
}

// steadiness is the share of the effects' energy that lies in their means. With
// no fit to judge by, it tells how predictable the output is.
func steadiness(effects [][]float64) float64 {
	var ofMeans, all float64
	for _, e := range effects {
		ofMeans, all = math.Hypot(ofMeans, linalg.Sum(e)/math.Sqrt(float64(len(e)))), math.Hypot(all, linalg.Norm(e))
	}
	return (ofMeans / all) * (ofMeans / all)
}
