package stages

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// checkKS finds the runs that the filter divides.
func (x *indices) checkKS(c *checker) {
	kept, isFilter := x.lawStage().config.(*filter)
	switch {
	case x.Over == nil && !isFilter:
		c.refuse("from", "No filter to compare", "method = \"ks\" compares the runs inside a filter with those outside it.\n"+
			"Name a filter of %s in from, or in over.", x.From.address)
	case x.Over == nil:
		x.source = kept.From
		c.dependOn(x.source)
	case !isFilterOf(x.Over, x.From):
		c.refuse("over", "Not a filter of these runs", "method = \"ks\" compares the runs that a filter kept with the rest, "+
			"but %s is not a filter of %s.\nName a filter in from and remove over.", x.Over.address, x.From.address)
	}
}

// isFilterOf reports whether s holds some rows of runs, through one filter or more.
func isFilterOf(s, runs *Stage) bool {
	f, ok := s.config.(*filter)
	return ok && (f.From == runs || isFilterOf(f.From, runs))
}

// A comparison is the test of one input, inside a filter against outside.
type comparison struct {
	test                        string
	statistic, p, leastExpected float64
}

func (x *indices) ks(ctx context.Context, s *subject) error {
	all, kept := s.from.Table, s.read(x.lawStage()).Table
	if x.source != nil {
		all = s.read(x.source).Table
	}
	outside := all.rows() - kept.rows()
	if outside == 0 {
		return problem("from", "Nothing outside the filter", "%s keeps all %s, so there are none to compare them with. Narrow it.",
			x.lawStage().address, counted(all.rows(), "point"))
	}
	found := make([]comparison, len(all.X))
	err := parallel.For(ctx, len(found), func(j int) {
		if split, c := sensitivity.NewSplit(all.X[j], kept.X[j]), &found[j]; isLabelled(s.law, j) {
			c.test = chiSquareTest
			c.statistic, c.p, c.leastExpected = split.ChiSquare()
		} else {
			c.test = "ks"
			c.statistic, c.p = split.Smirnov()
		}
	})
	if err != nil {
		return err
	}
	if all.Layout.is("saltelli") {
		s.warn("The points of Saltelli's design repeat each other's values, so these p-values are too small. Filter a plain sample.")
	}
	s.result.Set("inside", tree.Integer(kept.rows()))
	s.result.Set("outside", tree.Integer(outside))
	s.writeComparisons(found, all.output(s.output))
	return nil
}

const chiSquareTest = "chi_square"

func (s *subject) writeComparisons(found []comparison, y []float64) {
	const significant, ampleCount = 1e-3, 5
	// With no fit to judge by, an output counts as predictable if some input tells on it.
	predictable := 0.0
	if slices.ContainsFunc(found, func(c comparison) bool { return c.p < significant }) {
		predictable = 0.99
	}
	layout := s.layoutUnlessConstant(isFlat(y) || isRoundingNoise(y, predictable))
	statistics, chances, tests := tree.Object(), tree.Object(), tree.Object()
	for j, name := range s.law.Inputs {
		statistics.Set(name, layout.value(found[j].statistic))
		chances.Set(name, layout.value(found[j].p))
		tests.Set(name, tree.Text(found[j].test))
		if found[j].test == chiSquareTest && found[j].leastExpected < ampleCount {
			s.warn("A label of %s is expected in fewer than %d rows on one side of the filter, so its p-value is rough.", name, ampleCount)
		}
	}
	s.result.Set("statistic", statistics)
	s.result.Set("p_value", chances)
	s.result.Set("test", tests)
}
