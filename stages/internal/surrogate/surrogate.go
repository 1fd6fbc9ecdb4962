// Package surrogate defines a fitted model, and lists the solvers that make one
// from runs.
package surrogate

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/bayes"
)

// A Surrogate stands in for one output of a model. It is stored as its JSON and
// its Bulk.
type Surrogate interface {
	// Eval returns the output at the points x, which have a column per input.
	Eval(ctx context.Context, x [][]float64) ([]float64, error)
	// HeldOut returns the output at each run, and the error there of a fit made
	// without that run, or NaN. Both are nil where no run can be left out.
	HeldOut() (y, errs []float64)
	// Bulk returns the groups of columns that are too large for JSON. Those of a
	// group are equally long.
	Bulk() []*[][]float64
	// Suits reports whether what was decoded is whole, and takes so many inputs.
	Suits(inputs int) bool
}

// An Expansion is a Surrogate that can be written as a polynomial.
type Expansion interface {
	Surrogate
	// Expand returns the polynomial, in the basis that is orthonormal for the
	// marginals of the fit's law.
	Expand() *Polynomial
}

// An Analyser is a Surrogate that takes its own Sobol' indices. For a tail it reads
// the pool that the tail was filtered from.
type Analyser interface {
	Surrogate
	Sobol(context.Context, bayes.Region) (bayes.Analysis, error)
}

// A Capability is what a method needs of a surrogate beyond its values.
type Capability struct {
	// Name completes "needs a fit that is".
	Name string
	Has  func(Surrogate) bool
}

// IsPolynomial is the capability of an [Expansion].
var IsPolynomial = &Capability{"a polynomial", func(s Surrogate) bool { _, ok := s.(Expansion); return ok }}
