package indices

import (
	"context"
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// checkHSICOfRuns finds the runs that a filter divides, and refuses runs that are no picture of their law.
func (x *indices) checkHSICOfRuns(c *stage.Checker) {
	runs := x.From
	if x.Over == nil && x.From.Kind() == "filter" {
		if runs = stage.ShapeOf(x.From).Filtered; !holdsRuns(runs) {
			c.Refuse("from", "Not a filter of runs", "%s is cut from a fit or a formula. Name that in from, and the filter in over.", x.From.Address())
			return
		}
		x.source = runs
		c.DependOn(runs)
	}
	switch shape := stage.ShapeOf(runs); {
	case x.Over != nil && !isFilterOf(x.Over, runs):
		c.Refuse("over", "Not a filter of these runs", "Runs cannot be moved to another distribution, and %s is not a filter of %s.\n%s", x.Over.Address(), runs.Address(), fitInstead)
	case refuseUnlikeLaw(c, runs, "HSIC"):
	case shape.Rows > 0:
		c.Report(tooFewForHSIC(runs, shape.Rows))
	}
}

const fitInstead = "Fit these runs, and take the indices from the fit."

// refuseUnlikeLaw refuses runs that are by design not spread like the inputs, and reports whether it did.
func refuseUnlikeLaw(c *stage.Checker, runs *stage.Stage, measure string) bool {
	switch shape := stage.ShapeOf(runs); {
	case shape.Layout != nil && !shape.Layout.Is("saltelli"):
		c.Refuse("from", "Points do not follow the distribution", "The points of %s are a %q design, which is not spread like the inputs, so their %s would be wrong.\n%s",
			runs.Address(), shape.Layout.Method, measure, fitInstead)
	case wasProposed(runs):
		c.Refuse("from", "Points do not follow the distribution", "The points of %s were chosen to improve a fit, and are not spread like the inputs, so their %s would be wrong.\n%s",
			runs.Address(), measure, fitInstead)
	default:
		return false
	}
	return true
}

func holdsRuns(s *stage.Stage) bool {
	return s != nil && slices.Contains([]string{"evaluate", "filter", "table"}, s.Kind())
}

// wasProposed reports whether a stage's points were chosen in the light of earlier runs.
func wasProposed(s *stage.Stage) bool {
	if s.Kind() == "propose" {
		return len(s.Upstream()) > 0
	}
	return holdsRuns(s) && slices.ContainsFunc(s.Upstream(), wasProposed)
}

func tooFewForHSIC(runs *stage.Stage, rows int) *problem.Problem {
	if rows >= stage.LeastTailRows {
		return nil
	}
	return problem.New("from", "Too few runs", "HSIC needs at least %d runs, and about 100 to tell much, but %s has %s.",
		stage.LeastTailRows, runs.Address(), phrase.Counted(rows, "run"))
}

func (x *indices) hsicOfRuns(ctx context.Context, s *subject) error {
	most, d, runs := s.affordableRows(1<<16), len(s.law.Inputs), x.From
	if x.source != nil {
		runs = x.source
	}
	all := s.Read(runs)
	if p := tooFewForHSIC(runs, all.Table.Rows()); p != nil {
		return p
	}
	// The output is the last column.
	columnsOf := func(t *dataset.Table) [][]float64 { return append(slices.Clone(t.X), t.Output(s.output)) }
	write := func(form hsicForm, columns [][]float64) error {
		if !s.varies(form, columns[d]) {
			s.writeHSIC(form, nil, hsicDoubt{})
			return nil
		}
		found, err := s.hsicOf(ctx, plainPairing(columns[:d], columns[d]))
		s.writeHSIC(form, found, hsicDoubt{})
		return err
	}
	some := thinned(columnsOf(all.Table), most)
	if err := s.warnOfUnevenRuns(all, some[:d]); err != nil {
		return err
	}
	s.result.Set("points", tree.Integer(len(some[d])))
	if x.Over == nil && x.source == nil {
		if s.law.Tail != nil {
			return write(conditionalHSIC, some)
		}
		return write(globalHSIC, some)
	}
	kept := columnsOf(s.Read(x.lawStage()).Table)
	inside, n := thinned(kept, most), float64(all.Table.Rows())
	s.result.Set("tail_points", tree.Integer(len(inside[d])))
	if err := write(globalHSIC, some); err != nil {
		return err
	}
	switch outside := dataset.PickRows(some, dataset.RowsNotIn(some, kept)); {
	case s.law.Tail.Output != s.output:
	case len(outside[d]) < 2 || isFlat(some[d]):
		s.withoutTarget()
	default:
		p := float64(len(kept[d])) / n
		found, err := s.hsicOf(ctx, eventPairing(inside[:d], outside[:d], p, math.Sqrt(p*(1-p)/n)))
		if err != nil {
			return err
		}
		s.writeHSIC(targetHSIC, found, hsicDoubt{})
	}
	return write(conditionalHSIC, inside)
}

// warnOfUnevenRuns warns where x, which is some of the runs, is not independent draws of their law.
func (s *subject) warnOfUnevenRuns(runs *stage.Body, x [][]float64) error {
	const chance, notable = 1e-4, 0.1
	if runs.Table.Layout.Is("saltelli") {
		s.warnOfSaltelliRows()
		return nil
	}
	if runs.Law.Rows != nil || runs.Law.Tail != nil {
		return nil
	}
	cdfs, err := runs.Law.CDFs()
	if err != nil {
		return err
	}
	// By the inequality of Dvoretzky, Kiefer and Wolfowitz, draws stray this far only by that chance.
	n := float64(len(x[0]))
	allowed := max(notable, math.Sqrt(math.Log(2*float64(len(x))/chance)/(2*n)))
	for j, cdf := range cdfs {
		if runs.Law.Marginals[j].Order != nil {
			continue
		}
		for i, v := range slices.Sorted(slices.Values(x[j])) {
			if float64(i+1)/n-cdf(v) > allowed || cdf(math.Nextafter(v, math.Inf(-1)))-float64(i)/n > allowed {
				s.Warn("The runs are not spread like the distribution of %s, so these indices hold only for the runs. "+
					"Fit the runs, and take the indices from the fit.", runs.Law.Inputs[j])
				return nil
			}
		}
	}
	return nil
}

func (s *subject) warnOfSaltelliRows() {
	s.Warn("The points of Saltelli's design repeat each other's values, so these p-values are too small and the intervals too narrow. Use a plain sample.")
}
