package density

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

// RankCopula returns the d×d correlation matrix, row by row, of the Gaussian
// copula that has the columns' Spearman correlations r: 2 sin(πr/6). Ties
// weaken r, so for a column with many the mid-ranks' own law is matched as in
// PearsonCopula. Constant columns are uncorrelated with the rest, and the result
// is positive definite. The columns must be finite and of one length.
func RankCopula(cols [][]float64) []float64 {
	uniform := expandQuantile(func(p float64) float64 { return p })
	scores := make([][]float64, len(cols))
	laws := make([]expansion, len(cols))
	tied := make([]bool, len(cols))
	for j, col := range cols {
		ranks, varianceLost := midRanks(col)
		laws[j], tied[j] = uniform, varianceLost > 1e-4
		if tied[j] {
			atoms := frequencies(slices.Sorted(slices.Values(ranks)))
			laws[j] = expandAtoms(atoms.Values, atoms.Weights)
		}
		scores[j] = standardise(ranks)
	}
	return assemble(scores, func(i, j int, r float64) float64 {
		if tied[i] || tied[j] {
			return matchCorrelation(laws[i], laws[j], r)
		}
		return 2 * math.Sin(math.Pi*r/6)
	})
}

// PearsonCopula is like RankCopula, but returns the copula under which the
// marginals have the columns' Pearson correlations (the Nataf model), or come as
// near to them as they can.
func PearsonCopula(cols [][]float64, marginals []dist.Dist) []float64 {
	scores := make([][]float64, len(cols))
	laws := make([]expansion, len(cols))
	for j, col := range cols {
		scores[j] = standardise(slices.Clone(col))
		laws[j] = expandLaw(marginals[j])
	}
	return assemble(scores, func(i, j int, r float64) float64 {
		return matchCorrelation(laws[i], laws[j], r)
	})
}

// standardise centres x in place and scales it to length 1. A constant gives nil.
func standardise(x []float64) []float64 {
	if len(x) == 0 || slices.Min(x) == slices.Max(x) {
		return nil
	}
	floats.AddConst(-x[0], x) // so that a large offset cannot blur the mean
	floats.AddConst(-stat.Mean(x, nil), x)
	floats.Scale(1/floats.Norm(x, 2), x)
	return x
}

// assemble builds the copula from the correlation r of each pair of scores.
func assemble(scores [][]float64, convert func(i, j int, r float64) float64) []float64 {
	d := len(scores)
	copula := make([]float64, d*d)
	for i, a := range scores {
		copula[i*d+i] = 1
		for j, b := range scores[:i] {
			if a != nil && b != nil {
				rho := convert(i, j, floats.Dot(a, b))
				copula[i*d+j], copula[j*d+i] = rho, rho
			}
		}
	}
	repair(copula, d)
	return copula
}

// repair makes a matrix that was matched pair by pair positive definite: it
// raises the eigenvalues below a floor, then restores the unit diagonal.
func repair(copula []float64, d int) {
	const floor = 1e-8
	if d < 2 {
		return
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(d, copula), true) {
		panic("density: a copula needs finite columns")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	raised := mat.NewSymDense(d, slices.Clone(copula))
	for k, value := range eigen.Values(nil) {
		if value < floor {
			raised.SymRankOne(raised, floor-value, vectors.ColView(k))
		}
	}
	for i := range d {
		for j := range i {
			if copula[i*d+j] != 0 || math.Abs(raised.At(i, j)) > 1e-14 { // keep exact zeros free of rounding
				rho := raised.At(i, j) / math.Sqrt(raised.At(i, i)*raised.At(j, j))
				copula[i*d+j], copula[j*d+i] = rho, rho
			}
		}
	}
}
