package stages

import (
	"fmt"

	"github.com/tailwise-uq/tailwise/stages/internal/orthopoly"
	"github.com/tailwise-uq/tailwise/stages/internal/pce"
)

// A basisSize is a least-squares problem, for checking against the runs that
// there are and the memory that it would take.
type basisSize struct {
	degree int
	set    func(degree int) pce.IndexSet
	// variables are what the polynomial is in, each called noun.
	variables shape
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

func continuous(n int) shape { return shape{inputs: make([]string, n), levels: make([]int, n)} }

// shapeOf returns the shape of inputs whose families are known.
func shapeOf(inputs []string, families []orthopoly.Family) shape {
	s := shape{inputs: inputs}
	for _, degree := range pce.Caps(families) {
		s.levels = append(s.levels, degree+1)
	}
	return s
}

func (b basisSize) terms(degree int) float64 {
	set, caps := b.set(degree), b.variables.caps(degree)
	set.Unordered = b.unordered
	for j, all := range b.unordered {
		if all {
			caps[j] = max(caps[j], b.variables.levels[j]-1)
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
func (b basisSize) check(rows int) *Problem {
	terms := b.terms(b.degree)
	has := fmt.Sprintf("Degree %d in %s has %.10g terms", b.degree, counted(len(b.variables.inputs), b.noun), terms)
	if b.unknowns > 0 {
		has += fmt.Sprintf(" and the directions have %d unknowns more", b.unknowns)
	}
	switch needed := terms + float64(b.unknowns); {
	case terms > float64(b.limit()):
		return problem("degree", "Basis too large", "%s, and the limit is %d.\nUse %s.", has, b.limit(), b.waysOut(rows))
	case rows > 0 && needed > float64(rows) && !b.anyRows:
		more := fmt.Sprintf("more runs (%.0f would do well)", 2*needed)
		return problem("degree", "Too few runs for this fit", "%s, but %s has %s.\nUse %s.",
			has, b.source, counted(rows, "point"), b.waysOut(rows, more))
	case needed*float64(rows) > maxMatrixCells:
		return problem("degree", "Fit too large", "%s, which on %d points makes a matrix above the limit of %d numbers.\n"+
			"Use a lower degree, or at most %.0f points.", has, rows, maxMatrixCells, maxMatrixCells/needed-1)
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
	return either(ways)
}
