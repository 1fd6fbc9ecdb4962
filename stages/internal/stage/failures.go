package stage

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// mostTrials bounds the runs that Failures keeps, and so the cost of mapping them.
const mostTrials = 2000

// Failures tells where a model failed, in runs whose failed points were dropped.
type Failures struct {
	// Failed counts the points that failed, of all those Tried.
	Failed int `json:"failed"`
	Tried  int `json:"tried"`
	// Trials is a sample of the points in random order: a column for each input,
	// then one that is 1 where the model failed and 0 where it worked.
	Trials [][]float64 `json:"-"`
}

// SampleTrials returns the Trials of the points x, of which some rows failed.
func SampleTrials(x [][]float64, failed []int) [][]float64 {
	outcomes := make([]float64, len(x[0]))
	for _, row := range failed {
		outcomes[row] = 1
	}
	return sampleRows(append(slices.Clone(x), outcomes), mostTrials)
}

// sampleRows returns up to so many rows, in a random order that is fixed.
func sampleRows(columns [][]float64, most int) [][]float64 {
	n := len(columns[0])
	return dataset.PickRows(columns, random.Fixed("rows").Choose(n, min(n, most)))
}

// Sample returns the inputs of the Trials, and the rows that failed.
func (f *Failures) Sample() (x [][]float64, failed []int) {
	d := len(f.Trials) - 1
	for row, outcome := range f.Trials[d] {
		if outcome == 1 {
			failed = append(failed, row)
		}
	}
	return f.Trials[:d:d], failed
}

// JoinFailures returns the failures of several tables of runs, or nil if they have none.
func (j *Job) JoinFailures(from []*Stage) *Failures {
	if !slices.ContainsFunc(from, func(s *Stage) bool { return j.Read(s).Failures != nil }) {
		return nil
	}
	all := &Failures{Trials: make([][]float64, len(j.Read(from[0]).Law.Inputs)+1)}
	for i, s := range from {
		f := j.Read(s).Failures
		if t := j.Read(s).RunsOf(nil); f == nil {
			f = &Failures{Tried: t.Rows(), Trials: SampleTrials(t.X, nil)}
		}
		all.Failed, all.Tried = all.Failed+f.Failed, all.Tried+f.Tried
		more := f.Trials
		if i > 0 {
			more = dataset.PickRows(more, dataset.RowsNotIn(more, all.Trials))
		}
		for k, column := range more {
			all.Trials[k] = append(all.Trials[k], column...)
		}
	}
	all.Trials = sampleRows(all.Trials, mostTrials)
	return all
}
