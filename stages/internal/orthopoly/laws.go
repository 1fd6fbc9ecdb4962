package orthopoly

import (
	"fmt"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
)

const (
	// largestCoefficient leaves room to square a coefficient and divide it by a small pivot.
	largestCoefficient = 1e75
	// farWeight marks the outermost nodes of a discretised law, next to the tail that it leaves out.
	farWeight = 1e-280
)

// For returns the family of a law, up to degree. It fails where the law's tail
// is so heavy that float64 cannot hold the recurrence that far.
func For(d dist.Dist, degree int) (Family, error) {
	if degree < 0 {
		return Family{}, fmt.Errorf("A polynomial cannot have degree %d. Give a degree of 0 or more.", degree)
	}
	if values, weights := dist.Atoms(d); values != nil {
		return FromPoints(values, weights, degree), nil
	}
	var f Family
	f.Shift, f.Scale = d.Moments()
	held := degree
	if term := closedForm(d.Spec()); term != nil {
		f.A, f.B = term.upTo(degree)
	} else {
		nodes, weights := dist.Discretize(d, degree)
		f.A, f.B = lanczos(nodes, weights, f.Shift, f.Scale, degree)
		held = f.degreeClearOfTail(nodes, weights)
	}
	if held = min(held, f.degreeInRange()); held < degree {
		return Family{}, fmt.Errorf("Polynomials of degree %d are beyond 64-bit numbers for this %s distribution, whose tail is too long. "+
			"Lower the degree to %d or less, truncate the distribution, or make its logarithm the input.", degree, d.Spec().Family, held)
	}
	return f, nil
}

// degreeInRange is the highest degree whose coefficients are all usable.
func (f Family) degreeInRange() int {
	for k, b := range f.B {
		if !(b > 0 && b < largestCoefficient && math.Abs(f.A[k+1]) < largestCoefficient) {
			return k
		}
	}
	return f.Degree()
}

// degreeClearOfTail is the highest degree whose polynomial has no weight to
// speak of at the rule's outermost nodes, and hence none beyond them.
func (f Family) degreeClearOfTail(nodes, weights []float64) int {
	held := f.Degree()
	psi := make([]float64, held+1)
	for i, w := range weights {
		if w > farWeight {
			continue
		}
		f.Eval(nodes[i], psi[:held+1])
		for k := 1; k <= held; k++ {
			if !(math.Abs(psi[k])*math.Sqrt(w) < 1e-8) {
				held = k - 1
			}
		}
	}
	return held
}
