package stages

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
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
	return distinctUpTo(values, most)
}

// strangers returns the rows of x with a discrete value that a tail lacks, and one such value.
func strangers(l *law.Law, x [][]float64, most int) (rows []int, example string) {
	for k := range x {
		values := tailValues(l, k, most)
		for i := 0; values != nil && i < len(x[k]); i++ {
			if _, found := slices.BinarySearch(values, x[k][i]); !found {
				if rows = append(rows, i); example == "" {
					example = describeValue(l, k, x[k][i])
				}
			}
		}
	}
	slices.Sort(rows)
	return slices.Compact(rows), example
}

// withoutStrangers leaves out the runs that a tail's basis cannot fit, as they would spoil the rest.
func (t *training) withoutStrangers(j *job, most int) {
	if rows, example := strangers(t.law, t.runs.X, most); rows != nil {
		j.warn("The fit leaves out %s with a value that does not occur in this tail, such as %s.", counted(len(rows), "run"), example)
		t.runs = t.runs.pick(survivors(t.runs.rows(), 1, rows))
	}
}

// judgeReach warns where the fit of a tail is used at discrete values that it never saw.
func (j *job) judgeReach(fit *body, x [][]float64) {
	degree := 1
	for _, f := range fit.Fits {
		degree = max(degree, slices.Max(f.Poly.Degrees())+1)
	}
	if rows, example := strangers(fit.Law, x, degree); rows != nil {
		j.warn("This fit was made in a tail where %s does not occur, so it knows nothing of %d of these %s. Use a fit to runs over all the inputs.",
			example, len(rows), counted(len(x[0]), "point"))
	}
}
