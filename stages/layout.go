package stages

import (
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/design"
)

// A layout is the pattern of a table whose points are not simply draws from its
// law. A nil layout means that they are.
type layout struct {
	// Method is that of the sample.
	Method string `json:"method"`
	// Degree is that of a quadrature rule, and Order that of a Saltelli design.
	Degree int `json:"degree,omitempty"`
	Order  int `json:"order,omitempty"`
	// Levels is that of a Morris design.
	Levels int `json:"levels,omitempty"`
	// Groups are the sets of inputs that have rows of their own in a Saltelli design.
	Groups [][]int `json:"groups,omitempty"`
	// Incomplete is set once a quadrature rule has lost points.
	Incomplete bool `json:"incomplete,omitempty"`
}

func (l *layout) is(methods ...string) bool { return l != nil && slices.Contains(methods, l.Method) }

func (l *layout) isQuadrature() bool { return l.is("gauss", "smolyak") }

// block returns how many successive rows stand or fall together.
func (l *layout) block(inputs int) int {
	if l.is("saltelli") {
		return design.SaltelliBlock(inputs+len(l.Groups), l.Order == 2)
	}
	if l.is("morris") {
		return inputs + 1
	}
	return 1
}

// needDraws refuses points that are placed by a rule and so are not a picture
// of their law.
func (c *checker) needDraws(from *Stage) {
	if l := from.shape.layout; l != nil && !l.is("saltelli") {
		c.refuse("from", "Points do not follow the law",
			"The points of %s are a %q design, which is not spread like the inputs, so a %s of them would be wrong.\n"+
				"Use a sample with the default method; a fit can be evaluated on one at no cost in model runs.",
			from.address, l.Method, c.stage.Kind())
	}
}
