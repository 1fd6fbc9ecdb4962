package terminal

import (
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/cmd/tailwise/internal/view"
	"github.com/tailwise-uq/tailwise/stages/result"
)

func (s *Screen) fit(c section) []string {
	r := c.Fit()
	s.heading(c.Address, c.Output, commas(
		when(r.Solver != "" && r.Solver != "lstsq", "by "+r.Solver+when(r.Blend != nil, " ("+view.Blend(r)+")")),
		when(r.Transform != "" && r.Transform != "none", "on a "+r.Transform+" scale"),
		fact("%s principal components", r.Components, view.General), fact("ridge of dimension %s", r.Dimension, view.General),
		when(r.Degree.Defined(), fact("degree %s", r.Degree, view.General)), when(r.Terms.Defined(), fact("%s terms", r.Terms, view.General)),
		fact("chosen from %s", r.Candidates, view.General),
		fact("%s runs", r.Runs, view.General), fact("Q² %s", r.Q2, view.Score), fact("R² %s", r.R2, view.Score),
		fact("lifted to degree %s", r.LiftDegree, view.General), fact("%s lifted terms", r.LiftTerms, view.General), fact("lift loss %s", r.LiftLoss, view.Share)))
	if held := r.Validate; held.Runs.Present() {
		s.flow(span{faint, fact("  on %s held-out runs: ", held.Runs, view.General)},
			commas(fact("Q² %s", held.Q2, view.Score), fact("RMS error %s", held.RMSE, view.General), fact("worst error %s", held.Worst, view.General)), 4)
	}
	s.trials(r.Trials, c.full)
	return r.Unknown
}

// trials writes, if asked for all, a row for each candidate of an automatic choice.
func (s *Screen) trials(trials []result.Trial, full bool) {
	if !full || len(trials) == 0 {
		return
	}
	t := &table{rows: make([][]string, len(trials))}
	for j, first := range trialNumbers(trials[0]) {
		if !first.Present() {
			continue
		}
		t.header = append(t.header, first.Name+when(t.header == nil, " tried"))
		for i, trial := range trials {
			t.rows[i] = append(t.rows[i], view.Estimate(trialNumbers(trial)[j], []view.Format{view.General, view.General, view.General, view.Score}[j]))
		}
	}
	if t.header != nil {
		s.table(2, t)
	}
}

func trialNumbers(t result.Trial) result.Numbers {
	return result.Numbers{t.Dimension, t.Degree, t.Terms, t.Score}
}

func (s *Screen) subspace(c section) []string {
	const directionsPerTable = 4
	r := result.Decode[result.Subspace](c.Raw())
	s.gap()
	s.heading(c.Address, c.Output, commas(when(r.Method != "", "by "+r.Method),
		fact("dimension %s", r.Dimension, view.General), fact("degree %s", r.Degree, view.General), fact("R² %s", r.R2, view.Score)))
	list := view.ShortlistWeights(c.full, r.Directions)
	var columns []column
	for k, weights := range r.Directions {
		columns = append(columns, shares(fmt.Sprint("direction ", k+1), weights))
	}
	var tables []*table
	for some := range slices.Chunk(columns, directionsPerTable) {
		tables = append(tables, tabulate("input", list.Shown, some...))
	}
	s.ranking(list, tables...)
	s.activity(r.Activity, r.Eigenvalues, c.full)
	s.trials(r.Trials, c.full)
	s.gap()
	return r.Unknown
}
