// Package sparse fits polynomials with more candidate terms than runs, by
// choosing the few terms that the runs support. Points are given as a column
// per input.
package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tailwise-uq/tailwise/stages/internal/linalg"
	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/random"
)

// A Search says where to look for terms.
type Search struct {
	Families []orthopoly.Family
	// Set gives the candidates of a degree, which include those of lower degrees.
	Set func(degree int) pce.IndexSet
	// Degree is the highest degree to try.
	Degree int
	// Stream deals the runs into folds.
	Stream random.Stream
	// Tolerance is the root mean square residual that BPDN allows, as a share of
	// the output's standard deviation. If 0, cross-validation chooses it.
	Tolerance float64
}

// A Trial is the best polynomial found at one degree.
type Trial struct {
	// Terms counts the constant too.
	Degree, Terms int
	// Score is 1 minus the corrected leave-one-out error. It ranks trials, but
	// flatters them, as the same runs chose their terms.
	Score float64
}

// A Fit is a polynomial of the chosen terms only, in the order of pce.Compare.
//
// Its Q2 comes from a five-fold cross-validation that chooses the terms afresh
// in each fold, at the chosen degree or tolerance. It is NaN below ten runs.
type Fit struct {
	pce.Fit
	// Degree is that of the chosen candidate set, or 0 for a constant output.
	Degree int
	// Trials is empty for BPDN and for a constant output.
	Trials []Trial
}

func (s Search) basis(degree int) pce.Basis { return pce.NewBasis(s.Families, s.Set(degree)) }

func (s Search) check(x [][]float64, y []float64) error {
	switch {
	case s.Degree < 1:
		return fmt.Errorf("a sparse fit needs a degree of at least 1, not %d", s.Degree)
	case s.Tolerance < 0 || !linalg.Finite(s.Tolerance):
		return fmt.Errorf("the tolerance is %g; use a share of the output's standard deviation, such as 0.01", s.Tolerance)
	case len(y) < 3:
		return fmt.Errorf("a sparse fit needs at least 3 runs, not %d; add runs", len(y))
	}
	for i, v := range y {
		if !linalg.Finite(v) {
			return fmt.Errorf("the output of run %d is %g; correct or remove that run", i+1, v)
		}
	}
	for j, column := range x {
		for i, v := range column {
			if !linalg.Finite(v) {
				return fmt.Errorf("input %d of run %d is %g; correct or remove that run", j+1, i+1, v)
			}
		}
	}
	if !linalg.Finite(pce.Scale(y).Scale) {
		return errors.New("the range of the output is too large to represent; rescale it")
	}
	return nil
}

// fit checks the runs, and passes them to solve unless the output is constant.
func (s Search) fit(ctx context.Context, x [][]float64, y []float64, solve func(runs) (Fit, error)) (Fit, error) {
	if err := errors.Join(ctx.Err(), s.check(x, y)); err != nil {
		return Fit{}, err
	}
	if pce.Scale(y).Scale == 0 {
		return Fit{Fit: pce.Fit{Poly: pce.Constant(s.Families, y[0]), R2: math.NaN(), Q2: math.NaN(), Condition: 1}}, nil
	}
	return solve(newRuns(x, y))
}
