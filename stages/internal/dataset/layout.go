package dataset

import (
	"fmt"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/quadrature"
)

// A Layout is the pattern of a table whose points are not simply draws from its
// law. A nil layout means that they are.
type Layout struct {
	// Method is that of the sample.
	Method string `json:"method"`
	// Degree is that of a quadrature rule, and Order that of a Saltelli design.
	Degree int `json:"degree,omitempty"`
	Order  int `json:"order,omitempty"`
	// Levels is that of a Morris design, and Step how many of them a move crosses, or 0 for half.
	Levels int `json:"levels,omitempty"`
	Step   int `json:"step,omitempty"`
	// Groups are the sets of inputs that have rows of their own in a Saltelli design.
	Groups [][]int `json:"groups,omitempty"`
	// Incomplete is set once a quadrature rule has lost points.
	Incomplete bool `json:"incomplete,omitempty"`
}

// Is reports whether the design is by one of the methods.
func (l *Layout) Is(methods ...string) bool { return l != nil && slices.Contains(methods, l.Method) }

// IsQuadrature reports whether the points are a grid.
func (l *Layout) IsQuadrature() bool { return l.Is("gauss", "smolyak") }

// WithPointsLost returns the layout once some blocks have been dropped.
func (l *Layout) WithPointsLost() *Layout {
	if l.IsQuadrature() {
		return &Layout{Method: l.Method, Degree: l.Degree, Incomplete: true}
	}
	return l
}

// Block returns how many successive rows stand or fall together.
func (l *Layout) Block(inputs int) int {
	if l.Is("saltelli") {
		return design.SaltelliBlock(inputs+len(l.Groups), l.Order == 2)
	}
	if l.Is("morris") {
		return inputs + 1
	}
	return 1
}

// Rule returns the quadrature rule of a grid.
func (l *Layout) Rule() quadrature.Rule {
	return quadrature.Rule{Sparse: l.Method == "smolyak", Degree: l.Degree}
}

// GridAxes returns what a quadrature rule of some degree needs of each input.
func GridAxes(l *law.Law, degree int) ([]quadrature.Axis, error) {
	families, err := l.Basis("degree", degree)
	if err != nil {
		return nil, err
	}
	dists, err := l.Dists()
	axes := make([]quadrature.Axis, len(dists))
	for i, d := range dists {
		if dist.Whole(d) {
			return nil, fmt.Errorf("%s has too many whole numbers for a quadrature grid to hold them all, and Gauss nodes would lie between them. "+
				"Use another method, or a continuous distribution such as uniform(lo, hi).", l.Inputs[i])
		}
		axes[i].Family = families[i]
		axes[i].Atoms, axes[i].Weights = dist.Atoms(d)
	}
	return axes, err
}
