package stage

import (
	"cmp"
	"slices"

	"github.com/tailwise-uq/tailwise/stages/internal/dist"
	"github.com/tailwise-uq/tailwise/stages/internal/formula"
	"github.com/tailwise-uq/tailwise/stages/internal/law"
	"github.com/tailwise-uq/tailwise/stages/internal/sensitivity"
)

// MaxInputs is the most inputs that a study can have.
const MaxInputs = 2000

// An Input is one uncertain input of a study.
type Input struct {
	Name                     string
	Distribution             dist.Spec
	Unit, Description, Group string
	// DrawnAs, if set, stands for Name in the order in which a sample draws the inputs.
	DrawnAs string
}

// A Scope is what a study declares for all of its stages.
type Scope struct {
	Inputs []Input
	// Fixed are the inputs that have a value in place of a distribution.
	Fixed []FixedInput
	// Correlations together make one Gaussian copula.
	Correlations []Correlation
	// Constraints are conditions on the inputs. The law is cut to where all of them hold.
	Constraints []*formula.Expr
	// Dir is the folder that the study's paths are relative to.
	Dir string
	// Memo may be nil.
	Memo Memo
	// Invalid is set where an input, a correlation or a constraint has an error that is reported already.
	Invalid bool

	checked *checkedConstraint
}

// law returns the inputs' joint law. Inputs are sorted by name, so that moving
// an input block changes no point and costs no model run.
func (s *Scope) law() *law.Law {
	inputs := slices.SortedFunc(slices.Values(s.Inputs), func(a, b Input) int { return cmp.Compare(a.Name, b.Name) })
	l := &law.Law{}
	for _, input := range inputs {
		l.Inputs = append(l.Inputs, input.Name)
		l.Marginals = append(l.Marginals, input.Distribution)
	}
	return l
}

// InputLaw returns the law of the study's inputs and the shape of points drawn
// from it, or nil where there is a problem.
func (c *Checker) InputLaw() (*law.Law, Shape) {
	switch n := len(c.Scope.Inputs); {
	case c.Scope.Invalid:
		c.Stage.invalid = true
		return nil, Shape{}
	case n == 0 && len(c.Scope.Fixed) > 0:
		c.Refuse("", "Every input is fixed", "There is nothing to sample. Give at least one input a distribution in place of its value.")
		return nil, Shape{}
	case n == 0:
		c.Refuse("", "No inputs", "There is nothing to sample. Declare each input, as in\n"+
			"input \"x\" { distribution = uniform(0, 1) }")
		return nil, Shape{}
	case n > MaxInputs:
		c.Refuse("", "Too many inputs", "The study has %d inputs, and the limit is %d.", n, MaxInputs)
		return nil, Shape{}
	}
	l := c.Scope.law()
	dists, err := l.Dists()
	if err != nil {
		c.Refuse("", "Invalid distribution", "%v", err)
		return nil, Shape{}
	}
	copula, problems := c.Scope.copula(l)
	for block := range c.Scope.Correlations {
		if p := problems[block]; p != nil {
			c.Refuse("", p.Summary, "%s", p.Detail)
			return nil, Shape{}
		}
	}
	l.Copula = copula.matrix
	cut := c.Scope.constraint(l)
	if p := cut.problem; p != nil {
		c.Refuse("", p.Summary, "%s", p.Detail)
		return nil, Shape{}
	}
	l.Constraint = cut.Constraint
	s := Shape{Inputs: l.Inputs, Dependent: !l.Independent()}
	for _, d := range dists {
		values, _ := dist.Atoms(d)
		s.Levels, s.Unordered = append(s.Levels, len(values)), append(s.Unordered, d.Spec().Unordered())
	}
	return l, s
}

// LawLines returns the key lines of a declared law.
func LawLines(l *law.Law) []KeyLine {
	var lines []KeyLine
	for j, name := range l.Inputs {
		lines = append(lines, KeyLine{Label: "input." + name, Value: l.Marginals[j].String()})
	}
	if l.Constraint != nil {
		lines = append(lines, KeyLine{Label: "constraint", Value: l.Constraint.Condition.String()})
	}
	return append(lines, copulaLines(l)...)
}

// InputOrder names a study's inputs in the order to show them in: that of the
// input blocks or, with none, that of the tables' columns.
func InputOrder(inputs []Input, all []*Stage) []string {
	var names []string
	for _, input := range inputs {
		names = append(names, input.Name)
	}
	for _, s := range all {
		for _, name := range s.shape.File.Order {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// A Memo remembers what checking found in large tables, so that a cached run need
// not parse them. Keys do not cover the code that parses: a Memo must give back
// only what the same build of tailwise kept.
type Memo interface {
	// Recall returns what was kept under key, or nil.
	Recall(key string) []byte
	Keep(key string, value []byte)
}

// A Grouping is the inputs' groups, in order of their first members. An input
// with no group stands for itself. It is empty where no input has a group.
type Grouping struct {
	Names   []string
	Members sensitivity.Groups
}

// Grouping returns the declared groups of inputs, which are sorted names.
func (c *Checker) Grouping(inputs []string) Grouping {
	declared := map[string]string{}
	for _, input := range c.Scope.Inputs {
		declared[input.Name] = input.Group
	}
	var g Grouping
	if !slices.ContainsFunc(inputs, func(name string) bool { return declared[name] != "" }) {
		return g
	}
	for j, input := range inputs {
		name := cmp.Or(declared[input], input)
		k := slices.Index(g.Names, name)
		if k < 0 {
			k, g.Names, g.Members = len(g.Names), append(g.Names, name), append(g.Members, nil)
		}
		g.Members[k] = append(g.Members[k], j)
	}
	for k, name := range g.Names {
		if len(g.Members[k]) > 1 && slices.Contains(inputs, name) && declared[name] == "" {
			c.Refuse("", "A group has an input's name", "The input %s has no group, so it stands for itself, but a group is called %[1]q too.\n"+
				"Rename the group, or put the input in it.", name)
		}
	}
	return g
}

// Joint returns the groups of two or more inputs.
func (g Grouping) Joint() (groups [][]int) {
	for _, group := range g.Members {
		if len(group) > 1 {
			groups = append(groups, group)
		}
	}
	return groups
}

// DrawOrder returns the inputs' names in the order in which a sample draws them.
func DrawOrder(inputs []Input) (names []string) {
	for _, input := range slices.SortedFunc(slices.Values(inputs), func(a, b Input) int {
		return cmp.Or(cmp.Compare(cmp.Or(a.DrawnAs, a.Name), cmp.Or(b.DrawnAs, b.Name)), cmp.Compare(a.Name, b.Name))
	}) {
		names = append(names, input.Name)
	}
	return names
}
