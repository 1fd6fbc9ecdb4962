package dist

import (
	"errors"
	"fmt"
	"math"
)

const (
	// mostListed is the longest range of whole numbers that is a discrete law. Stages treat
	// a longer one as continuous, but draw only whole numbers from it.
	mostListed = 1024
	// mostWhole leaves float64 the halves between whole numbers.
	mostWhole = 1e15
)

// newInteger has each whole number from lo to hi equally likely.
func newInteger(p []float64) (law, error) {
	lo, hi := p[0], p[1]
	switch {
	case lo != math.Floor(lo) || hi != math.Floor(hi):
		return nil, errors.New("has a bound that is not a whole number. Round it, or use uniform(lo, hi).")
	case max(-lo, hi) > mostWhole:
		return nil, fmt.Errorf("has a bound beyond ±%s, where 64-bit numbers lose their last digits. Use a smaller range.", number(mostWhole))
	case lo > hi:
		return nil, ordered(lo, hi)
	case hi-lo >= mostListed:
		return &integers{lo, hi}, nil
	}
	values := make([]float64, int(hi-lo)+1)
	for i := range values {
		values[i] = lo + float64(i)
	}
	return onAtoms(values, orEqual(nil, len(values))), nil
}

// integers is a range of whole numbers that is too long to list.
type integers struct{ lo, hi float64 }

func (d *integers) count() float64            { return d.hi - d.lo + 1 }
func (d *integers) Support() (lo, hi float64) { return d.lo, d.hi }
func (d *integers) CDF(x float64) float64     { return clamp((math.Floor(x)-d.lo+1)/d.count(), 0, 1) }

func (d *integers) Moments() (mean, sd float64) {
	return (d.lo + d.hi) / 2, math.Sqrt((square(d.count()) - 1) / 12)
}

func (d *integers) Quantile(p float64) float64 {
	k := math.Ceil(p * d.count())
	if (k-1)/d.count() >= p { // The product was rounded up past a whole number.
		k--
	}
	return clamp(d.lo+k-1, d.lo, d.hi)
}

func (d *integers) restrict(lo, hi float64) (law, error) {
	if math.Ceil(lo) > hi {
		return nil, errNoMass
	}
	return newInteger([]float64{math.Ceil(lo), math.Floor(hi)})
}

// rule is Gauss's for the law, from the recurrence of the discrete Chebyshev polynomials.
// Its nodes are not whole numbers.
func (d *integers) rule(degree int) (nodes, weights []float64) {
	n := min(degree+2, mostListed)
	links := make([]float64, n) // the Jacobi matrix beside its diagonal of zeros, from links[1]
	for i := 1; i < n; i++ {
		k := float64(i)
		links[i] = k / 2 * math.Sqrt((1-square(k/d.count()))/affine(-1, 4, square(k)))
	}
	for i := range n {
		u := jacobiEigenvalue(links, i)
		// The weight is Christoffel's: 1/Σ ψ_k(u)².
		sum, value, before := 1.0, 1.0, 0.0
		for k := 1; k < n; k++ {
			value, before = affine(float64(u*value), -links[k-1], before)/links[k], value
			sum += square(value)
		}
		nodes, weights = append(nodes, affine(float64((d.lo+d.hi)/2), d.count(), u)), append(weights, 1/sum)
	}
	return nodes, weights
}

// jacobiEigenvalue bisects (-1/2, 1/2) for eigenvalue i, counting those below a point by the
// negative pivots. A library's solver would give other grids on other processors.
func jacobiEigenvalue(links []float64, i int) (u float64) {
	for step := 0.25; step > 0x1p-60; step = float64(step / 2) {
		below, pivot := 0, 1.0
		for _, link := range links {
			if pivot = -u - link*link/pivot; math.Signbit(pivot) {
				below++
			}
		}
		if below > i {
			u -= step
		} else {
			u += step
		}
	}
	return u
}

// rounded is a law of many whole numbers, given by a density that is rounded to the nearest.
// Its moments and its rule are those of the density.
type rounded struct{ law }

func (d rounded) Quantile(p float64) float64 { return math.Round(d.law.Quantile(p)) + 0 } // -0 + 0 is 0
func (d rounded) CDF(x float64) float64      { return d.law.CDF(math.Floor(x) + 0.5) }

func (d rounded) Support() (lo, hi float64) {
	lo, hi = d.law.Support()
	return math.Round(lo), math.Round(hi)
}

func (d rounded) restrict(lo, hi float64) (law, error) {
	from, to := d.law.Support()
	l, err := d.law.restrict(max(from, math.Ceil(lo)), min(to, math.Floor(hi)))
	return rounded{l}, err
}

// Whole reports whether the law has only whole numbers, but too many of them for Atoms to list.
func Whole(d Dist) bool {
	switch d.(*described).law.(type) {
	case *integers, rounded:
		return true
	}
	return false
}
