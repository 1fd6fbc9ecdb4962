package stage

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
	"github.com/tailwise-uq/tailwise/stages/internal/reliability"
)

const (
	// LeastTailRows is the fewest rows that describe a law at all.
	LeastTailRows = 10
	// AmplyTailRows is the fewest that keep the standard error of an index below about 0.05.
	AmplyTailRows = 200

	// DefaultFraction is the size of a tail unless one is given.
	DefaultFraction = 0.05
	// LeastPoolFraction is the rarest tail that a pool of plain draws holds. A rarer one is simulated.
	LeastPoolFraction = 0.001
)

// tailValues returns the values that a discrete input keeps in a tail, or nil if
// it is not discrete or keeps more than most numbers. The tail's basis has
// no terms for any other value.
func tailValues(l *law.Law, k, most int) []float64 {
	if l.Tail == nil {
		return nil
	}
	d, err := dist.New(l.Marginals[k])
	if err != nil {
		return nil
	}
	values, _ := dist.Atoms(d)
	if values != nil && l.Rows != nil {
		values = l.Rows[k]
	}
	if l.Marginals[k].Labels != nil {
		most = len(values)
	}
	return dataset.DistinctUpTo(values, most)
}

// unseenLevels returns the rows of x with a discrete value that a tail lacks, and one such value.
func unseenLevels(l *law.Law, x [][]float64, most int) (rows []int, example string) {
	for k := range x {
		values := tailValues(l, k, most)
		for i := 0; values != nil && i < len(x[k]); i++ {
			if _, found := slices.BinarySearch(values, x[k][i]); !found {
				if rows = append(rows, i); example == "" {
					example = dataset.DescribeValue(l, k, x[k][i])
				}
			}
		}
	}
	slices.Sort(rows)
	return slices.Compact(rows), example
}

// DropUnseenLevels leaves out the runs that a tail's basis cannot fit, as they would spoil the rest.
func (j *Job) DropUnseenLevels(l *law.Law, runs *dataset.Table, most int) *dataset.Table {
	rows, example := unseenLevels(l, runs.X, most)
	if rows == nil {
		return runs
	}
	j.Warn("The fit leaves out %s with a value that does not occur in this tail, such as %s.", phrase.Counted(len(rows), "run"), example)
	return runs.Pick(dataset.RowsLeft(runs.Rows(), 1, rows))
}

// WarnOfUnseenLevels warns where the fit of a tail is used at discrete values that it never saw.
func (j *Job) WarnOfUnseenLevels(fit *Body, x [][]float64) {
	degree := 1
	for _, f := range fit.Fits {
		if p := f.Polynomial(); p != nil {
			degree = max(degree, slices.Max(p.Degrees())+1)
		}
	}
	if rows, example := unseenLevels(fit.Law, x, degree); rows != nil {
		j.Warn("This fit was made in a tail where %s does not occur, so it knows nothing of %d of these %s. Use a fit to runs over all the inputs.",
			example, len(rows), phrase.Counted(len(x[0]), "point"))
	}
}

// CheckTailFraction refuses a tail that is too rare to simulate, or that is no tail.
func (c *Checker) CheckTailFraction(attribute string, fraction float64) {
	if fraction < reliability.Rarest || fraction > 0.5 {
		c.Refuse(attribute, "Value out of range", "A tail's fraction must lie between 1e-9 and 0.5, but this is %s. Write 5%% as 0.05.", phrase.Exact(fraction))
	}
}

// CheckQuantiles refuses levels that are no probabilities, or too near 0 or 1 to simulate.
func (c *Checker) CheckQuantiles(levels []float64) {
	for _, level := range levels {
		if level < reliability.Rarest || level > 1-reliability.Rarest {
			c.Refuse("quantiles", "Value out of range", "A quantile must lie between 1e-9 and 1 − 1e-9, but this is %s. Write 99%% as 0.99.", phrase.Exact(level))
		}
	}
}

// Witnesses returns a fixed sample of a tail's rows, which its density keeps. It is
// large enough to include some of the rare rows that lie far outside the tail.
func Witnesses(x [][]float64) [][]float64 {
	const most = 2048
	return dataset.PickRows(x, random.Fixed("witnesses").Choose(len(x[0]), min(len(x[0]), most)))
}

// Smoothed returns the density beside a table's law, and warns if that strays from the rows.
func (j *Job) Smoothed(l *law.Law) *law.Law {
	if l.Rows != nil {
		j.Caveat("This needs new points, which come from a density that strays from the table's rows, so a fit only extrapolates to many of them. " +
			`Set law = "rows" in the table to keep to its rows, or declare the inputs.`)
	}
	return l.Smooth
}
