package indices

import (
	"context"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/parallel"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// checkKS finds the runs that the filter divides.
func (x *indices) checkKS(c *stage.Checker) {
	filtered := stage.ShapeOf(x.lawStage()).Filtered
	switch {
	case x.lawStage().Kind() == "filter" && filtered == nil:
		c.Refuse("from", "No runs to compare", "method = \"ks\" compares the runs inside a filter with those outside it, but %s simulates only those inside.\n"+
			"Use method = \"target\" on the fit, or filter an evaluate stage.", x.lawStage().Address())
	case x.Over == nil && filtered == nil:
		c.Refuse("from", "No filter to compare", "method = \"ks\" compares the runs inside a filter with those outside it.\n"+
			"Name a filter of %s in from, or in over.", x.From.Address())
	case x.Over == nil:
		x.source = filtered
		c.DependOn(x.source)
	case !isFilterOf(x.Over, x.From):
		c.Refuse("over", "Not a filter of these runs", "method = \"ks\" compares the runs that a filter kept with the rest, "+
			"but %s is not a filter of %s.\nName a filter in from and remove over.", x.Over.Address(), x.From.Address())
	}
}

// isFilterOf reports whether s holds some rows of runs, through one filter or more.
func isFilterOf(s, runs *stage.Stage) bool {
	from := stage.ShapeOf(s).Filtered
	return from != nil && (from == runs || isFilterOf(from, runs))
}

// A comparison is the test of one input, inside a filter against outside.
type comparison struct {
	test                        string
	statistic, p, leastExpected float64
}

func (x *indices) ks(ctx context.Context, s *subject) error {
	all, kept := s.from.Table, s.Read(x.lawStage()).Table
	if x.source != nil {
		all = s.Read(x.source).Table
	}
	outside := all.Rows() - kept.Rows()
	if outside == 0 {
		return problem.New("from", "Nothing outside the filter", "%s keeps all %s, so there are none to compare them with. Narrow it.",
			x.lawStage().Address(), phrase.Counted(all.Rows(), "point"))
	}
	found := make([]comparison, len(all.X))
	err := parallel.For(ctx, len(found), func(j int) {
		if split, c := sensitivity.NewSplit(all.X[j], kept.X[j]), &found[j]; s.law.Labelled(j) {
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
	if all.Layout.Is("saltelli") {
		s.Warn("The points of Saltelli's design repeat each other's values, so these p-values are too small. Filter a plain sample.")
	}
	s.result.Set("inside", tree.Integer(kept.Rows()))
	s.result.Set("outside", tree.Integer(outside))
	s.writeComparisons(found, all.Output(s.output))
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
	layout := s.layoutUnlessConstant(dataset.IsConstant(y) || dataset.IsRoundingNoise(y, predictable))
	statistics, chances, tests := tree.Object(), tree.Object(), tree.Object()
	for j, name := range s.law.Inputs {
		statistics.Set(name, layout.value(found[j].statistic))
		chances.Set(name, layout.value(found[j].p))
		tests.Set(name, tree.Text(found[j].test))
		if found[j].test == chiSquareTest && found[j].leastExpected < ampleCount {
			s.Warn("A label of %s is expected in fewer than %d rows on one side of the filter, so its p-value is rough.", name, ampleCount)
		}
	}
	s.result.Set("statistic", statistics)
	s.result.Set("p_value", chances)
	s.result.Set("test", tests)
}
