package indices

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/givendata"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/tree"
)

// checkGivenData is for the methods that take the rows of from as they are.
func (x *indices) checkGivenData(c *stage.Checker) {
	runs := x.unfiltered()
	if !holdsRuns(runs) {
		c.Refuse("from", "Not a filter of runs", "%s is cut from a fit or a formula. Evaluate that on a sample, and filter the evaluate stage.", x.From.Address())
	} else if rows := stage.ShapeOf(x.From).Rows; !refuseUnlikeLaw(c, runs, "indices") && rows > 0 {
		c.Report(x.tooFewRows(rows, len(stage.ShapeOf(x.From).Inputs)))
	}
}

// unfiltered returns the stage that the rows of from were first cut from, or nil if they were simulated.
func (x *indices) unfiltered() *stage.Stage {
	runs := x.From
	for runs != nil && runs.Kind() == "filter" {
		runs = stage.ShapeOf(runs).Filtered
	}
	return runs
}

// tooFewRows takes the number of terms that a regression would have.
func (x *indices) tooFewRows(rows, terms int) *problem.Problem {
	const spare = 10
	if x.Method == "regression" && rows < terms+spare {
		return problem.New("from", "Too few runs", "A regression on %s needs at least %d runs, but %s has %s.\nAdd runs, or leave out inputs.",
			phrase.Counted(terms, "term"), terms+spare, x.From.Address(), phrase.Counted(rows, "run"))
	} else if x.Method != "regression" && rows < givendata.LeastRows {
		return problem.New("from", "Too few runs", "method = %q needs at least %d runs, and some hundreds to tell much, but %s has %s.\nAdd runs, or take the indices from a fit.",
			x.Method, givendata.LeastRows, x.From.Address(), phrase.Counted(rows, "run"))
	}
	return nil
}

// givenRows returns the inputs and the output, and warns of rows that are no independent draws of their law.
func (x *indices) givenRows(s *subject) ([]givendata.Input, []float64, error) {
	t := s.from.Table
	inputs, y := make([]givendata.Input, len(t.X)), t.Output(s.output)
	for j, column := range t.X {
		inputs[j] = givendata.Input{Values: column, Labelled: s.law.Labelled(j)}
	}
	if p := x.tooFewRows(len(y), givendata.Terms(inputs)); p != nil {
		return nil, nil, p
	}
	for j, column := range t.X {
		if slices.Min(column) == slices.Max(column) {
			s.Warn("%s has one value in all these runs, so its indices are undefined.", s.law.Inputs[j])
		}
	}
	s.result.Set("runs", tree.Integer(len(y)))
	if stage.ShapeOf(x.unfiltered()).Layout.Is("saltelli") {
		s.warnOfSaltelliRows()
		return inputs, y, nil
	}
	s.warnOfRepeatedRows(t.X, y)
	return inputs, y, s.warnOfUnevenRuns(s.from, t.X)
}

// warnOfRepeatedRows leaves alone the repeats that discrete inputs give by chance. Copies
// show in that one input alone tells the distinct rows apart.
func (s *subject) warnOfRepeatedRows(x [][]float64, y []float64) {
	distinct := dataset.CountDistinct(append(slices.Clone(x), y))
	if 10*distinct > 9*len(y) || len(x) < 2 {
		return
	}
	if slices.ContainsFunc(x, func(column []float64) bool { return dataset.CountDistinct([][]float64{column}) == distinct }) {
		s.Warn("Only %d of the %d runs differ, so these p-values are too small and the intervals too narrow. Remove the copies.", distinct, len(y))
	}
}

// layoutOfRows leaves the indices undefined where y is constant but for rounding.
func (s *subject) layoutOfRows(y, pValues []float64) writer {
	// With no fit to judge by, an output counts as predictable if some input tells on it.
	const significant = 0.005
	predictable := 0.0
	if slices.ContainsFunc(pValues, func(p float64) bool { return p <= significant }) {
		predictable = 0.99
	}
	return s.layoutUnlessConstant(dataset.IsConstant(y) || dataset.IsRoundingNoise(y, predictable))
}

func (s *subject) writeEstimates(w writer, key string, estimates []givendata.Estimate) {
	values, intervals := tree.Object(), tree.Object()
	for j, e := range estimates {
		ends := tree.Result{}
		if !w.undefined && !math.IsNaN(e.Lo+e.Hi) {
			ends = tree.List(tree.Number(e.Lo), tree.Number(e.Hi))
		}
		values.Set(w.inputs[j], w.value(e.Value))
		intervals.Set(w.inputs[j], ends)
	}
	s.result.Set(key, values)
	s.intervals.Set(key, intervals)
}

// field returns one part of each item.
func field[T, F any](items []T, of func(T) F) []F {
	all := make([]F, len(items))
	for i, item := range items {
		all[i] = of(item)
	}
	return all
}
