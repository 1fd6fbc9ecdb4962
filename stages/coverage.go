package stages

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
)

// A coverage compares runs with the law that they stand for. Q² and the
// intervals come from the runs, so they are blind to where there are none.
type coverage struct {
	*job
	law *law.Law
	x   [][]float64
}

// judge warns of the first input that the runs do not explore. A polynomial of
// the degree is to be fitted to them; 0 stands for none, or for a projection.
func (c coverage) judge(degree int) error {
	if c.law.Rows != nil || c.law.Tail != nil {
		return nil
	}
	dists, err := c.law.Dists()
	for k, d := range dists {
		if atoms, _ := dist.Atoms(d); atoms != nil {
			if c.missesValue(k, atoms) {
				break
			}
		} else if degree > 0 && (c.tooFewValues(k, degree) || c.tooNarrow(k, d)) {
			break
		}
	}
	return err
}

// missesValue lets numbers be skipped, as a fit runs through them, but not labels.
func (c coverage) missesValue(k int, atoms []float64) bool {
	if c.law.Marginals[k].Labels == nil && len(atoms) > 2 && slices.Min(c.x[k]) < slices.Max(c.x[k]) {
		return false
	}
	missed := slices.IndexFunc(atoms, func(v float64) bool { return !slices.Contains(c.x[k], v) })
	if missed >= 0 {
		c.warn("No run has %s, so its effect is unknown and the indices leave it out. Add runs with that value.", describeValue(c.law, k, atoms[missed]))
	}
	return missed >= 0
}

func (c coverage) tooFewValues(k, degree int) bool {
	values := distinctUpTo(c.x[k], degree+1)
	if values == nil || len(c.x[k]) < 2*len(values) {
		return false
	}
	c.warn("%s is continuous, but has only %s in these runs. Degree %d passes through any such values, so Q² and the intervals "+
		"cannot show what happens elsewhere. Add runs at other values, or declare it discrete.", c.law.Inputs[k], counted(len(values), "value"), degree)
	return true
}

// tooNarrow allows for chance: n draws span under a share s with probability below n·sⁿ⁻¹.
func (c coverage) tooNarrow(k int, d dist.Dist) bool {
	const enough, chance = 0.7, 1e-6
	lo, hi, n := slices.Min(c.x[k]), slices.Max(c.x[k]), float64(len(c.x[k]))
	share := d.CDF(hi) - d.CDF(lo)
	if share >= enough || n*math.Pow(share, n-1) >= chance {
		return false
	}
	c.warn("The runs have %s from %.6g to %.6g, which is only %.0f%% of its law, so the fit extrapolates to the rest and Q² cannot check that. "+
		"Check the units, add runs, or narrow the distribution.", c.law.Inputs[k], lo, hi, 100*share)
	return true
}

// distinctUpTo returns a column's sorted values, or nil if there are more than most.
func distinctUpTo(column []float64, most int) []float64 {
	var values []float64
	for _, v := range column {
		if at, found := slices.BinarySearch(values, v); !found {
			if values = slices.Insert(values, at, v); len(values) > most {
				return nil
			}
		}
	}
	return values
}

func describeValue(l *law.Law, k int, v float64) string {
	return describePoint(&law.Law{Inputs: l.Inputs[k : k+1], Marginals: l.Marginals[k : k+1]}, [][]float64{{v}}, 0)
}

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
