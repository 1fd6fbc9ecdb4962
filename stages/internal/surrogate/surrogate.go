// Package surrogate defines a fitted model, and lists the solvers that make one
// from runs.
package surrogate

import (
	"context"

	"github.com/tailwise-uq/tailwise/stages/internal/anova"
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

// A Contested surrogate knows other functions that its runs might have led to.
type Contested interface {
	Surrogate
	// Rivals returns them, weighted for the region around a value of the output, or for NaN, for all.
	Rivals(around float64) anova.Rivals
}

// A LogScaled surrogate may take the logarithms of some inputs.
type LogScaled interface {
	Surrogate
	// LogOrigin returns the value that an input must exceed, or -Inf.
	LogOrigin(input int) float64
}

// A Capability tells whether a surrogate offers what a method needs beyond its values.
type Capability func(Surrogate) bool

// IsPolynomial is the capability of an [Expansion].
func IsPolynomial(s Surrogate) bool {
	_, ok := s.(Expansion)
	return ok
}

// An Exact is a model so cheap that it stands in for itself. It is never stored.
type Exact func(ctx context.Context, x [][]float64) ([]float64, error)

// Eval implements [Surrogate].
func (e Exact) Eval(ctx context.Context, x [][]float64) ([]float64, error) { return e(ctx, x) }

// HeldOut implements [Surrogate].
func (Exact) HeldOut() (y, errs []float64) { return nil, nil }

// Bulk implements [Surrogate].
func (Exact) Bulk() []*[][]float64 { return nil }

// Suits implements [Surrogate].
func (Exact) Suits(int) bool { return true }
