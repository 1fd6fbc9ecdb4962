package fitting

import (
	"fmt"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
	"github.com/tailwise-uq/tailwise/stages/internal/phrase"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
	"github.com/tailwise-uq/tailwise/stages/internal/stage"
	"github.com/tailwise-uq/tailwise/stages/internal/surrogate"
)

// Limits that turn a slip of the finger into a refusal rather than a machine out of memory.
const (
	maxDenseTerms    = 20_000  // terms of one least-squares problem
	maxSparseTerms   = 200_000 // candidates of a sparse solver, or terms of a projection
	defaultLiftTerms = 200_000
)

// A basisSize is a least-squares problem, for checking against the runs that
// there are and the memory that it would take.
type basisSize struct {
	degree int
	set    func(degree int) pce.IndexSet
	// variables are what the polynomial is in, each called noun.
	variables stage.Shape
	noun      string
	// unordered, unless nil, marks the variables that have more than two labels.
	unordered []bool
	// unknowns counts what is solved for besides the coefficients.
	unknowns int
	// anyRows is set for a solver that needs no row for each term.
	anyRows bool
	// source names where the runs come from.
	source string
	// alternatives are ways out besides a lower degree and more runs.
	alternatives []string
}

func continuous(n int) stage.Shape {
	return stage.Shape{Inputs: make([]string, n), Levels: make([]int, n)}
}

// shapeOf returns the shape of inputs whose families are known.
func shapeOf(inputs []string, families []orthopoly.Family) stage.Shape {
	s := stage.Shape{Inputs: inputs}
	for _, degree := range pce.Caps(families) {
		s.Levels = append(s.Levels, degree+1)
	}
	return s
}

func (b basisSize) terms(degree int) float64 {
	set, caps := b.set(degree), b.variables.Caps(degree)
	set.Unordered = b.unordered
	for j, all := range b.unordered {
		if all {
			caps[j] = max(caps[j], b.variables.Levels[j]-1)
		}
	}
	return set.Count(caps)
}

func (b basisSize) limit() int {
	if b.anyRows {
		return maxSparseTerms
	}
	return maxDenseTerms
}

// check returns the problem with solving on so many rows; 0 means not yet known.
func (b basisSize) check(rows int) *problem.Problem {
	terms := b.terms(b.degree)
	has := fmt.Sprintf("Degree %d in %s has %.10g terms", b.degree, phrase.Counted(len(b.variables.Inputs), b.noun), terms)
	if b.unknowns > 0 {
		has += fmt.Sprintf(" and the directions have %d unknowns more", b.unknowns)
	}
	switch needed := terms + float64(b.unknowns); {
	case terms > float64(b.limit()):
		return problem.New("degree", "Basis too large", "%s, and the limit is %d.\nUse %s.", has, b.limit(), b.waysOut(rows))
	case rows > 0 && needed > float64(rows) && !b.anyRows:
		more := fmt.Sprintf("more runs (%.0f would do well)", 2*needed)
		return problem.New("degree", "Too few runs for this fit", "%s, but %s has %s.\nUse %s.",
			has, b.source, phrase.Counted(rows, "point"), b.waysOut(rows, more))
	case needed*float64(rows) > surrogate.MaxMatrixCells:
		return problem.New("degree", "Fit too large", "%s, which on %d points makes a matrix above the limit of %d numbers.\n"+
			"Use a lower degree, or at most %.0f points.", has, rows, surrogate.MaxMatrixCells, surrogate.MaxMatrixCells/needed-1)
	}
	return nil
}

func (b basisSize) waysOut(rows int, more ...string) string {
	var ways []string
	room := float64(b.limit())
	if rows > 0 && !b.anyRows {
		room = min(room, float64(rows-b.unknowns-1))
	}
	for degree := b.degree - 1; degree >= 1; degree-- {
		if terms := b.terms(degree); terms <= room {
			ways = append(ways, fmt.Sprintf("degree = %d (%.0f terms)", degree, terms))
			break
		}
	}
	ways = append(append(ways, b.alternatives...), more...)
	if len(ways) == 0 {
		return "fewer " + b.noun + "s"
	}
	return phrase.Either(ways)
}
