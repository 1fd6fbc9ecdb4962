package density

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// Conflict returns nil if the d×d correlation matrix is positive definite.
// Otherwise it returns, in order, a set of rows whose own matrix is not, and from
// which none can be left out. It is a smallest such set, unless there are too
// many sets of some smaller size to try.
func Conflict(copula []float64, d int) []int {
	const mostSets = 200_000
	sound := func(set []int) bool {
		_, err := Cholesky(submatrix(copula, d, set), len(set))
		return err == nil
	}
	var linked []int
	for i := range d {
		if row := copula[i*d : (i+1)*d]; slices.ContainsFunc(slices.Concat(row[:i], row[i+1:]), func(r float64) bool { return r != 0 }) {
			linked = append(linked, i)
		}
	}
	if sound(linked) {
		return nil
	}
	set := linked
	for i := len(set) - 1; i >= 0; i-- {
		if fewer := slices.Concat(set[:i], set[i+1:]); !sound(fewer) {
			set = fewer
		}
	}
	for size := 3; size < len(set) && combin.GeneralizedBinomial(float64(len(linked)), float64(size)) <= mostSets; size++ {
		for sets := combin.NewCombinationGenerator(len(linked), size); sets.Next(); {
			trial := sets.Combination(nil)
			for k, place := range trial {
				trial[k] = linked[place]
			}
			if !sound(trial) {
				return trial
			}
		}
	}
	return set
}

// Room returns the open interval in which entry (i, j) would end a Conflict that
// holds both rows. Given the set's other rows, it is the part of the entry that
// they explain, plus or minus the product of the two residual deviations.
func Room(copula []float64, d int, conflict []int, i, j int) (lo, hi float64) {
	rest := slices.DeleteFunc(slices.Clone(conflict), func(k int) bool { return k == i || k == j })
	n := len(rest)
	// Every proper subset of a conflict is positive definite, up to rounding.
	a, errA := Cholesky(submatrix(copula, d, slices.Concat(rest, []int{i})), n+1)
	b, errB := Cholesky(submatrix(copula, d, slices.Concat(rest, []int{j})), n+1)
	if errA != nil || errB != nil {
		return 0, 0
	}
	centre, reach := dot(a[n][:n], b[n]), a[n][n]*b[n][n]
	return math.Max(centre-reach, -1), math.Min(centre+reach, 1)
}

func submatrix(matrix []float64, d int, set []int) []float64 {
	sub := make([]float64, 0, len(set)*len(set))
	for _, i := range set {
		for _, j := range set {
			sub = append(sub, matrix[i*d+j])
		}
	}
	return sub
}
