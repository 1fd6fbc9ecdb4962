package stage

import (
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/tailwise-uq/tailwise/stages/internal/formula"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/problem"
)

// A checkedConstraint is the scope's constraints as one, which is nil if they read no input that varies.
type checkedConstraint struct {
	*law.Constraint
	block   int
	problem *problem.Problem
}

// CheckConstraints returns the first problem of the scope's Constraints, if any, and the place
// of its block. The inputs and correlations must be valid.
//
// Deprecated: Only package hclspec needs it.
func (s *Scope) CheckConstraints() (int, *problem.Problem) {
	if len(s.Constraints) == 0 {
		return 0, nil
	}
	l := s.law()
	copula, _ := s.copula(l)
	l.Copula = copula.matrix
	c := s.constraint(l)
	return c.block, c.problem
}

// constraint checks the constraints against the scope's uncut law, once for all its stages.
func (s *Scope) constraint(uncut *law.Law) *checkedConstraint {
	if s.checked != nil {
		return s.checked
	}
	s.checked = &checkedConstraint{}
	var conditions []*formula.Expr
	for block, condition := range s.Constraints {
		varies, p := checkCondition(condition)
		if varies && p == nil {
			conditions = append(conditions, condition)
			l := *uncut
			l.Constraint = allOf(conditions)
			s.checked.Constraint, p = l.Constraint, checkShare(&l)
		}
		if p != nil {
			s.checked.block, s.checked.problem = block, p
			break
		}
	}
	return s.checked
}

// allOf joins conditions in the order of their texts, so that moving a block changes no key.
func allOf(conditions []*formula.Expr) *law.Constraint {
	conditions = slices.SortedFunc(slices.Values(conditions), func(a, b *formula.Expr) int { return strings.Compare(a.String(), b.String()) })
	all := conditions[0]
	for _, next := range conditions[1:] {
		all = &formula.Expr{Op: "&&", Args: []*formula.Expr{all, next}}
	}
	return &law.Constraint{Condition: all}
}

// checkCondition also reports whether the condition reads an input that varies.
func checkCondition(e *formula.Expr) (varies bool, _ *problem.Problem) {
	p, err := (&law.Constraint{Condition: e}).Program()
	switch _, unwritable := json.Marshal(e); {
	case err != nil:
		return false, problem.New("condition", "Invalid condition", "%v", err)
	case unwritable != nil:
		return false, problem.New("condition", "Invalid condition", "%s holds a number that is not finite. Leave that comparison out.", e)
	case p.Draws():
		return false, problem.New("condition", "Noise in a constraint", "A point must meet a constraint or break it, whenever it is tried. Declare the noise as an input.")
	case !isCondition(e):
		return false, problem.New("condition", "Not a condition", "%s is a number, but a condition is true or false. Compare it with something, as in h < K.", e)
	case len(p.Inputs) > 0:
		return true, nil
	}
	if v, err := formula.Constant(e); err != nil || v != 1 {
		return false, problem.New("condition", "Nothing meets the constraint", "With the fixed values put in, it is %s, which is false. Change them, or the condition.", e)
	}
	return false, nil
}

func isCondition(e *formula.Expr) bool {
	switch e.Op {
	case "<", "<=", ">", ">=", "==", "!=", "&&", "||", "!":
		return true
	case "?:":
		return isCondition(e.Args[1]) && isCondition(e.Args[2])
	}
	return e.Op == "" && e.Name == "" && (e.Value == 0 || e.Value == 1)
}

func checkShare(l *law.Law) *problem.Problem {
	const enough, most = 1 << 10, 1 << 18
	share, _, err := l.Share(context.Background(), enough, most)
	if err != nil {
		return problem.New("condition", "Invalid condition", "%v", err)
	} else if share >= law.LeastShare {
		return nil
	}
	return problem.New("condition", "Almost nothing meets the constraint",
		"%s holds at %.0f of %d points of the inputs' distributions, and at least 1 in %.0f must meet it.\n"+
			"Check the units, or narrow the distributions to where it holds. For an equality, such as shares that sum to 1, "+
			"leave one input out and work it out in the model.", l.ConstraintText(), share*most, most, 1/law.LeastShare)
}

// WhyDependent ends a sentence that says why the declared inputs are not independent.
func (c *Checker) WhyDependent() string {
	if c.Constrained() {
		return "a constraint"
	}
	return "correlations"
}

// Constrained reports whether a constraint cuts the declared law.
func (c *Checker) Constrained() bool {
	return c.Scope.checked != nil && c.Scope.checked.Constraint != nil
}
