package stage

import (
	"math"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dataset"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
)

// An exploration compares runs with the law that they stand for. Q² and the
// intervals come from the runs, so they are blind to where there are none.
type exploration struct {
	*Job
	law *law.Law
	x   [][]float64
}

// CheckCoverage gives a caveat for the first input that the runs x do not explore. A polynomial
// of the degree is to be fitted to them; 0 stands for none, or for a projection.
func (j *Job) CheckCoverage(l *law.Law, x [][]float64, degree int) error {
	e := exploration{j, l, x}
	if e.law.Rows != nil || e.law.Tail != nil {
		return nil
	}
	cdfs, err := l.CDFs()
	if err != nil {
		return err
	}
	dists, err := e.law.Dists()
	for k, d := range dists {
		if atoms, _ := dist.Atoms(d); atoms != nil {
			if left, _ := l.CutValues(k); left != nil { // CDFs had any error.
				atoms = slices.Compact(slices.Clone(left))
			}
			if e.missesValue(k, atoms) {
				break
			}
		} else if degree > 0 && (e.tooFewValues(k, degree) || e.tooNarrow(k, cdfs[k])) {
			break
		}
	}
	return err
}

// missesValue warns of a discrete value that no run has. An input of three or more
// numbers need only vary, as a fit interpolates between them.
func (e exploration) missesValue(k int, atoms []float64) bool {
	if e.law.Marginals[k].Labels == nil && len(atoms) > 2 && slices.Min(e.x[k]) < slices.Max(e.x[k]) {
		return false
	}
	missed := slices.IndexFunc(atoms, func(v float64) bool { return !slices.Contains(e.x[k], v) })
	if missed >= 0 {
		e.Caveat("No run has %s, so its effect is unknown and the indices leave it out. Add runs with that value.", dataset.DescribeValue(e.law, k, atoms[missed]))
	}
	return missed >= 0
}

func (e exploration) tooFewValues(k, degree int) bool {
	values := dataset.DistinctUpTo(e.x[k], degree+1)
	if values == nil || len(e.x[k]) < 2*len(values) {
		return false
	}
	e.Caveat("%s is continuous, but has only %s in these runs. Degree %d passes through any such values, so Q² and the intervals "+
		"cannot show what happens elsewhere. Add runs at other values, or declare it discrete.", e.law.Inputs[k], phrase.Counted(len(values), "value"), degree)
	return true
}

// tooNarrow warns of runs that span too little of a law, beyond what chance explains:
// n draws span under a share s with probability below n·sⁿ⁻¹.
func (e exploration) tooNarrow(k int, cdf func(float64) float64) bool {
	const enough, chance = 0.7, 1e-6
	lo, hi, n := slices.Min(e.x[k]), slices.Max(e.x[k]), float64(len(e.x[k]))
	share := cdf(hi) - cdf(lo)
	if share >= enough || n*math.Pow(share, n-1) >= chance {
		return false
	}
	e.Caveat("The runs have %s from %.6g to %.6g, which is only %.0f%% of its distribution, so the fit extrapolates to the rest and Q² cannot check that. "+
		"Check the units, add runs, or narrow the distribution.", e.law.Inputs[k], lo, hi, 100*share)
	return true
}
