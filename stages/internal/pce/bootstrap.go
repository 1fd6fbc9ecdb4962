package pce

import (
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// BootstrapDraws is how many alternatives a least-squares fit has.
const BootstrapDraws = 24

// LeftOut returns r_i/(1 − h_i) times scale: the error at each run of the fit
// made without it. It is NaN where the run alone determines a coefficient.
func LeftOut(residual, leverage []float64, scale float64) []float64 {
	out := make([]float64, len(residual))
	for i, r := range residual {
		if out[i] = math.NaN(); 1-leverage[i] > leastFreedom {
			out[i] = r / (1 - leverage[i]) * scale
		}
	}
	return out
}

// Wild returns draws lo to hi of the wild bootstrap (Wu, 1986), at most 64 in
// all: the errors with random signs, and 0 for NaN. Each run keeps the size of
// its own error, which matters since a fit misses most at the edges.
func Wild(errs []float64, lo, hi int) linalg.Matrix {
	signs, draws := random.New(0, 0, "wild bootstrap"), linalg.New(len(errs), hi-lo)
	for i, e := range errs {
		if math.IsNaN(e) {
			continue
		}
		bits := signs.Bits(i) >> lo
		for k := range hi - lo {
			draws.Set(i, k, e*float64(int(bits>>k&1)*2-1))
		}
	}
	return draws
}

// bootstrap refits on the fitted values plus each wild draw of the left-out errors.
//
// They are scaled by (1 − h)^¼. A power of ½ is unbiased if all errors are alike, and
// too small at the edges; 0 overstates several times where terms are nearly as many as runs.
func (f Fit) bootstrap(leverage []float64, solve func(linalg.Matrix) linalg.Matrix) []Poly {
	const mostCells = 1 << 22
	errs := make([]float64, len(leverage))
	for i, h := range leverage {
		errs[i] = f.LeftOut[i] * math.Sqrt(math.Sqrt(1-h))
	}
	var others []Poly
	step := max(1, mostCells/len(f.LeftOut))
	for lo := 0; lo < BootstrapDraws; lo += step {
		change := solve(Wild(errs, lo, min(lo+step, BootstrapDraws)))
		for k := range change.Cols {
			linalg.Axpy(change.Col(k), 1, f.Poly.Coef)
			others = append(others, Poly{Basis: f.Poly.Basis, Coef: change.Col(k)})
		}
	}
	return others
}
